import assert from "node:assert/strict";
import { task } from "../rig/index.js";

const PASSWORD = "three unrelated words & 1";

task("log in, when there is a password", async ({ user, daemon }) => {
  assert.deepEqual(await user.misfits(), []);
  await user.type("Password", "a guess\n");
  await user.sees(/wrong password/i);
  await user.type("Password", PASSWORD);
  await user.press("Log in");
  await user.sees("Play");
  await daemon.send("/patch/load", "wind/flute");
  await user.sees(/flute/i);
}, { prepare: (daemon) => (daemon.config.password = PASSWORD) });

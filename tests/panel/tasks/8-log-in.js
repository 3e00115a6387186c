import assert from "node:assert/strict";
import { task } from "../rig/index.js";

const PASSWORD = "three unrelated words & 1";

task("log in, when there is a password", async ({ user, daemon, page }) => {
  assert.deepEqual(await user.misfits(), []);
  await user.type("Password", "a guess\n");
  await user.sees(/wrong password/i);
  await user.type("Password", PASSWORD);
  await user.press("Log in");
  await user.arrives();
  await user.holdKeys(["a"], () => daemon.voices(1));

  await user.open("Set-up");
  await user.press("Log out");
  await user.sees("Password");
  assert.equal(await page.evaluate(async () => (await fetch("/files/scenes")).status), 401);
}, { prepare: (daemon) => (daemon.config.password = PASSWORD) });

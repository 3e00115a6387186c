// The steps of docs/first-steps.md, in its own order and words.
import assert from "node:assert/strict";
import { task, until } from "../rig/index.js";

task("the manual's first ten minutes work as they are written", async ({ user, daemon }) => {
  await user.open("Play");
  await user.holdKeys(["a"], async () => {
    await daemon.voices(1);
    assert.ok((await daemon.listen(0.3)).rms > 0.005);
  });
  await user.sees("Listen");

  await user.press("Browse patches");
  await user.type("Search patches", "supersaw");
  await user.press("cloud/supersaw");
  await daemon.becomes("/patch/name", "cloud/supersaw");
  await user.keys("Escape");
  await user.seesNo("Search patches");

  await user.open("Design");
  const spread = await daemon.get("/cloud/spread");
  await user.drag("Cloud spread", 0, -100);
  await daemon.becomes("/cloud/spread", (value) => value > 0.2);
  await user.keys("Control+z");
  await daemon.becomes("/cloud/spread", spread, 1e-6);
  await user.type("Loudness attack value", "800\n");
  await daemon.becomes("/env/1/attack", 0.8, 1e-6);
  await user.press("Filter 1 on");
  await daemon.becomes("/filter/1/type", "lowpass");
  await user.dragOnto("LFO 1 modulator", "Filter 1 cutoff");
  const slots = async () => JSON.parse(await daemon.get("/patch/json")).mod;
  await until(async () => (await slots()).some((slot) => slot.source === "lfo/1" && slot.target === "filter/1/cutoff" && slot.amount > 0), "the route");

  await user.keys("Control+s");
  await user.type("Name", "mine/first");
  await user.press("Save");
  await daemon.becomes("/patch/name", "mine/first");

  await user.press("MIDI learn");
  await user.press({ css: '[data-target="filter/1/cutoff"]' });
  await user.settle();
  await daemon.send("/midi", 0xb0, 40, 127);
  await user.sees(/follows CC 40/);

  await daemon.stop();
  await daemon.start();
  await daemon.becomes("/patch/name", "mine/first");
  await daemon.becomes("/env/1/attack", 0.8, 1e-6);
}, { only: "desktop" });

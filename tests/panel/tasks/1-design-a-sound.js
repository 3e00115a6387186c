import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { hertzOf, task, until } from "../rig/index.js";

const CUTOFF = { css: '[data-target="filter/1/cutoff"]' };

task("a sound is made from init, undone in part, and saved", async ({ user, daemon }) => {
  await user.press("Browse patches");
  await user.press("Init");
  await daemon.becomes("/patch/name", "init");

  await user.press("Wind");
  await user.press("Wind on");
  await daemon.becomes("/wind/level", 0.5);

  await user.drag(["Loudness", { css: '[data-corner="decay"]' }], 30, 30);
  await daemon.becomes("/env/1/sustain", (level) => level > 0.4 && level < 0.9);
  await daemon.becomes("/env/1/decay", (seconds) => seconds > 0.2);
  await user.drag("Loudness release", 20, 0);
  await daemon.becomes("/env/1/release", (seconds) => seconds > 0.2);

  await user.press("Filter 1 on");
  await user.dragOnto("LFO 1 modulator", "Filter 1 cutoff");
  await daemon.becomes("/mod/1/target", "filter/1/cutoff");
  assert.equal(await daemon.get("/mod/1/source"), "lfo/1");
  await user.sees("LFO 1 to Filter 1 cutoff depth", "0.25");

  // The cutoff swings from 355 Hz to 11 kHz, which opens and closes on the tenth harmonic.
  await daemon.send("/note/on", 60, 100);
  const dots = new Set();
  await until(async () => dots.add(await user.read(CUTOFF, (node) => node.querySelector(".dot").getAttribute("d"))).size > 3, "the dot to move");
  assert.match(await user.read(CUTOFF, (node) => node.querySelector(".ring").getAttribute("d")), /^M.*A/);
  const cycle = await daemon.listen(1 / (await daemon.get("/lfo/1/rate")) + 0.05);
  const levels = cycle.pieces(0.025).map((piece) => piece.level(10 * hertzOf(60)));
  assert.ok(Math.max(...levels) > 20 * Math.min(...levels), `the filter does not sweep: ${levels}`);
  await daemon.send("/note/off", 60);

  await user.press("Reverb on");
  await daemon.becomes("/reverb/mix", 0.3);

  await user.press("Undo");
  await daemon.becomes("/reverb/mix", 0);
  assert.equal(await daemon.get("/mod/1/target"), "filter/1/cutoff");
  await user.press("Undo");
  await daemon.becomes("/mod/1/target", "none");
  assert.deepEqual([await daemon.get("/mod/1/source"), await daemon.get("/mod/1/amount"), await daemon.get("/filter/1/type")], ["none", 0, "lowpass"]);
  await user.seesNo("LFO 1 to Filter 1 cutoff depth");

  const saved = () => JSON.parse(readFileSync(`${daemon.folder}/patches/mine/dusk.json`));
  await user.sees("Browse patches", /edited/);
  await user.press("Save patch");
  await user.type("Name", "mine/dusk");
  await user.type("Tags", "evening, ");
  await user.press("pad");
  await user.press("Save");
  await user.sees("Saved as mine/dusk.");
  assert.deepEqual([saved().name, saved().tags, saved().wind.level], ["dusk", ["evening", "pad"], 0.5]);
  assert.equal(await daemon.get("/patch/modified"), 0);

  await user.type("Wind level value", "0.75\n");
  await user.press("Save patch");
  await user.press("Save");
  await user.confirm(/Replace mine\/dusk\?/, "Cancel");
  await user.seesNo("Replace");
  assert.equal(saved().wind.level, 0.5);
  await user.press("Save");
  await user.confirm(/Replace mine\/dusk\?/, "Replace");
  await until(() => saved().wind.level === 0.75, "the file to change");
});

task("a modulator is routed by two presses, and its route is edited and removed", async ({ user, daemon }) => {
  await daemon.send("/patch/init");
  await user.open("Design");
  await user.press("Wheel modulator");
  await user.press("Cloud spread");
  await daemon.becomes("/mod/1/target", "cloud/spread");
  assert.deepEqual([await daemon.get("/mod/1/source"), await daemon.get("/cloud/spread")], ["wheel", 0]);

  await user.type("Wheel to Cloud spread depth value", "-50%\n");
  await daemon.becomes("/mod/1/amount", -0.5);
  await user.choose("Wheel to Cloud spread via", "velocity");
  await daemon.becomes("/mod/1/via", "velocity");
  await user.press("Remove Wheel to Cloud spread");
  await daemon.becomes("/mod/1/target", "none");

  await user.openMenu("Cloud width");
  await user.sees(/Spreads the nine across the stereo field/);
  await user.choose("Add a modulator", "Env 2");
  await daemon.becomes("/mod/1/target", "cloud/width");
  assert.equal(await daemon.get("/mod/1/source"), "env/2");
});

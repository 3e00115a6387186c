import assert from "node:assert/strict";
import { hertzOf, task, until, wavOf } from "../rig/index.js";

/** A train of pulsarets has only the note's harmonics, so the file holds one of those. */
const TONE = 5 * hertzOf(60);
const FILE = { "my tone.wav": wavOf(1, (time) => 0.5 * Math.sin(2 * Math.PI * TONE * time)) };

task("drop in a WAV, play it as grains and as a pulsaret, and put a patch on a kit's pad", async ({ user, daemon }) => {
  async function hearMiddleC() {
    await daemon.becomes("/sounds/status", (json) => JSON.parse(json).sounds.some((each) => each.name === "my tone" && each.state === "ready"));
    const sound = await user.holdKeys(["a"], () => daemon.voices(1).then(() => daemon.listen(0.5)));
    await daemon.voices(0);
    return sound;
  }
  await daemon.send("/patch/json", "{}");
  await user.drop({ css: "nav" }, FILE);
  await user.press("Play as grains");
  const grains = await hearMiddleC();
  assert.ok(grains.rms > 0.003 && Math.abs(grains.strongest(200, 1500) - TONE) < 20, `${grains.rms} at ${grains.strongest(200, 1500)} Hz`);

  await daemon.send("/patch/json", "{}");
  await user.open("Set-up");
  await user.press("Use my tone in the patch");
  await user.press("Play as a pulsaret");
  await daemon.becomes("/pulsar/1/sound", "my tone");
  await daemon.becomes("/pulsar/1/formant", 48000 / 2048);
  const pulsarets = await hearMiddleC();
  assert.ok(pulsarets.rms > 0.003 && Math.abs(pulsarets.strongest(200, 1500) - TONE) < 2, `${pulsarets.rms} at ${pulsarets.strongest(200, 1500)} Hz`);

  await user.open("Mix");
  await user.press("Put a patch on D2");
  await user.type("Search patches", "wind/flute\n");
  await user.press("wind/flute");
  await daemon.becomes("/zone/count", 1);
  await until(async () => String(await daemon.list("/zone/1/keys")) === "38,38");
  await user.type(["Kit", "Pitch value"], "A4\n");
  await daemon.becomes("/zone/1/key", 69);
  const pad = await user.hold("Pad 1", () => daemon.voices(1).then(() => daemon.listen(0.5)));
  assert.ok(pad.rms > 0.003 && Math.abs(pad.strongest(300, 600) - hertzOf(69)) < 5);

  await user.press("Edit in Design");
  await user.type("Filter 1 cutoff value", "3 kHz\n");
  await daemon.becomes("/zone/1/patch/filter/1/cutoff", 3000, 0.1);
  assert.notEqual(await daemon.get("/filter/1/cutoff"), 3000);
});

import assert from "node:assert/strict";
import { task, until } from "../rig/index.js";
import { onJack } from "../rig/jack.js";

const KNOBS = "surface:knobs (jack)";
const VOLUME = "/part/1/setup/volume";

task("choose the sound card, see a MIDI light, learn a knob with pickup, and cancel a learn without loss", async ({ user, daemon }) => {
  /** Returns once the daemon has counted it. */
  async function turn(controller, value) {
    const heard = async () => (await daemon.list("/midi/inputs")).find(([name]) => name === KNOBS)[2];
    const before = await heard();
    await daemon.jack("move", [0xb0, controller, value]);
    await until(async () => (await heard()) > before);
  }
  async function offerVolume() {
    await user.open("Mix");
    if (!(await user.has("MIDI learn"))) await user.press("More");
    await user.press("MIDI learn");
    await user.press(["Part 1", { css: ".fader" }]);
  }

  await user.open("Set-up");
  await user.press(["Sound card", "usb"]);
  await until(async () => String(await daemon.jack("peers", "rumore:out_1")) === "usb:playback (#1)");
  await user.sees(["Sound card", { css: '[aria-checked="true"]' }], /^usb/);

  // The light is brief, so the page notes that it came on.
  await until(async () => (await daemon.jack("peers", "surface:knobs")).length > 0);
  const dark = await user.read([KNOBS, "Activity"], (light) => {
    new MutationObserver(() => (window.glow ??= getComputedStyle(light).backgroundColor)).observe(light, { attributes: true });
    return getComputedStyle(light).backgroundColor;
  });
  await turn(3, 0);
  await user.sees([KNOBS, "1 message"]);
  assert.notEqual(await user.read([KNOBS, "Activity"], () => window.glow), dark);
  assert.ok(await user.page.evaluate(() => window.glow));

  await offerVolume();
  await user.choose("Learning mode", "Pickup");
  await user.settle();
  await turn(40, 10);
  await user.sees(/follows CC 40/);
  await turn(40, 20);
  assert.equal(await daemon.get(VOLUME), 0);
  await turn(40, 127);
  await daemon.becomes(VOLUME, 12);
  await user.sees(["Part 1", "Volume"], "12 dB");

  const learned = await daemon.list("/midi/map");
  await offerVolume();
  await (user.touch ? user.press("Cancel") : user.keys("Escape"));
  await user.settle();
  await turn(41, 0);
  assert.deepEqual(await daemon.list("/midi/map"), learned);
  await turn(40, 0);
  await daemon.becomes(VOLUME, -60);

  await user.open("Set-up");
  await user.sees(["Learned controls", "Part 1 · Volume", "CC 40, channel 1 · pickup"]);
  await user.press(`Listen to ${KNOBS}`);
  await until(async () => (await daemon.jack("peers", "surface:knobs")).length === 0);
  await daemon.jack("unplug", "surface");
  await user.seesNo(KNOBS);
}, { prepare: onJack });

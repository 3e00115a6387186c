import { hertzOf, task, until } from "../rig/index.js";

const key = (number) => ({ css: `[data-key="${number}"]` });
const FRONT = [0.5, 0.9];

task("the keys, wheels, pedal, macros and pad all reach the sound", async ({ user, daemon }) => {
  const route = { source: "wheel", target: "voice/tune", amount: 0.125 };
  await daemon.send("/patch/json", JSON.stringify({ format: 2, cloud: { level: 0.5, wave: "sine", spread: 0, phase: "reset" }, macro_names: ["Air"], mod: [route] }));
  const reaches = (number) => until(async () => Math.abs((await daemon.listen()).strongest(200, 600) - hertzOf(number)) < 3, `the pitch of key ${number}`);
  await user.press("Sustain");
  await user.press(key(60), { at: FRONT });
  await reaches(60);
  await user.drag("Wheel", 0, -200);
  await reaches(72);
  await user.press("Bend");
  await user.holdKeys(["ArrowUp"], () => reaches(74));
  await reaches(72);
  await user.press("Sustain");
  await daemon.voices(0);

  await daemon.send("/midi", 0x90, 64, 100);
  await user.sees({ css: '[data-key="64"].down' });

  await user.drag(["Macros", "Air"], 60, 0);
  await daemon.becomes("/macro/1", 0.3);
  await user.press("XY pad", { at: [0.75, 0.5] });
  await daemon.becomes("/macro/1", 0.75, 0.02);
  await daemon.becomes("/macro/2", 0.5, 0.02);
});

task("the arpeggiator and the sequencer are set in Play, and a part that is off says so", async ({ user, daemon }) => {
  await user.choose("Arpeggiator mode", "up");
  await daemon.becomes("/arp/mode", "up");
  await user.press("Sequencer");
  await user.drag("Sequencer step 2 key", 18, 0);
  await daemon.becomes("/seq/step/2/key", 72);
  await user.press("Sequencer step 3 velocity", { at: [0.5, 0.5] });
  await daemon.becomes("/seq/step/3/velocity", 64, 4);

  await user.choose("Part", "2");
  await user.press(key(62), { at: FRONT });
  await user.press("Turn it on");
  await daemon.becomes("/part/2/setup/enabled", 1);
});

task("the meter and the scope move, Listen plays, and closing the tab lets go", async ({ user, daemon, page }) => {
  await daemon.send("/patch/init");
  await page.evaluate(() => {
    const { start } = AudioBufferSourceNode.prototype;
    AudioBufferSourceNode.prototype.start = function (when) {
      window.loudest = Math.max(window.loudest ?? 0, ...this.buffer.getChannelData(0));
      start.call(this, when);
    };
  });
  await user.press("Listen");
  await page.keyboard.down("a");
  await until(async () => (await user.read("Left level", (node) => Number(node.getAttribute("aria-valuenow")))) > 40, "the meter");
  await until(() => page.evaluate(() => window.loudest > 0.02), "the browser to play");
  // Silence draws a line across the middle, so only a wave reaches the top rows.
  await until(() => user.read("Scope", (canvas) => canvas.getContext("2d").getImageData(0, 0, canvas.width, canvas.height / 3).data.some(Boolean)), "a wave");
  await page.goto("about:blank");
  await daemon.voices(0);
}, { only: "desktop,tablet" });

import assert from "node:assert/strict";
import { task, until, wavOf } from "../rig/index.js";
import { JUST_SCALE } from "../rig/show.js";

task("a learned knob gets a range, a stage button is learned, and both are forgotten", async ({ user, daemon }) => {
  const name = "Part 1 · Filter 1 cutoff";
  for (const message of [["/midi/learn", "/filter/1/cutoff"], ["/midi", 0xb0, 40, 64]]) await daemon.send(...message);
  await user.open("Set-up");
  await user.press(`Change ${name}`);
  await user.type("From", "4k");
  await user.type("To", "200 Hz\n");
  await user.settle();
  await daemon.send("/midi", 0xb0, 40, 0);
  await daemon.becomes("/filter/1/cutoff", 4000, 0.1);
  await user.sees([name, "CC 40, channel 1 · absolute · 4 kHz to 200 Hz"]);

  await user.press("Learn a button for Panic");
  await user.settle();
  await daemon.send("/midi", 0xb1, 80, 127);
  await user.sees(["Stage buttons", "CC 80, channel 2"]);
  await user.press("Forget the button for Panic");
  await user.press(`Forget ${name}`);
  await until(async () => (await daemon.list("/midi/map")).length === 0);
});

task("the buffer is chosen, files come and go, and what is wrong is said", async ({ user, daemon, page }) => {
  await daemon.send("/patch/json", JSON.stringify({ format: 2, atomic: { level: 1, mode: "grains", sound: "rain" } }));
  await user.open("Set-up");
  await user.choose("Buffer", /^512 frames/);
  await daemon.becomes("/audio/buffer", 512);
  await user.sees(["Check-up", "Data folder"]);

  await user.sees(["Sounds", { css: ".problem" }], /rain/);
  const rain = wavOf(20, (time) => 0.5 * Math.sin(3000 * time));
  await user.upload("Add a sound", { "rain.wav": rain });
  await user.sees(["Sounds", /^In use: recording of 20 s/]);
  assert.ok((await user.download("Download rain")).bytes.equals(rain));
  await page.evaluate(() => {
    const { play } = HTMLMediaElement.prototype;
    HTMLMediaElement.prototype.play = function () {
      return play.call((window.player = this));
    };
  });
  await user.press("Hear rain in this browser");
  await until(() => page.evaluate(() => window.player?.duration === 20));
  assert.equal((await user.download("TouchOSC")).name, "rumore.tosc");

  await user.upload("Load Scala file", { "broken.scl": "A scale\n3\n3/2\nloud\n" });
  await user.sees({ css: ".notice.problem" }, /broken\.scl/);
  await user.upload("Load Scala file", { "just.scl": JUST_SCALE, "white.kbm": "0\n0\n127\n60\n69\n432\n12\n" });
  await daemon.becomes("/tuning/kbm", "white");
  await user.type("Tuning reference value", "442\n");
  await daemon.becomes("/tuning/reference", 442);
  await user.choose("Keyboard map", "From middle C");
  await daemon.becomes("/tuning/kbm", "");
  await daemon.becomes("/tuning/scl", "just");
  assert.equal(await daemon.get("/tuning/reference"), 442);
});

import assert from "node:assert/strict";
import { hertzOf, task } from "../rig/index.js";

task("the computer's keys play straight after any control, and leave it alone", async ({ user, daemon }) => {
  await daemon.send("/patch/init");
  await daemon.send("/env/1/release", 0.01);
  await user.open("Design");
  const uses = [
    ["/filter/1/type", "lowpass", () => user.choose("Filter 1 type", "lowpass")],
    ["/env/1/attack", 0.2, () => user.type("Loudness attack value", "200\n")],
    ["/cloud/filter", 1, () => user.press("Cloud filter")],
    ["/cloud/pan", (pan) => pan > 0.1, () => user.drag("Cloud pan", 30, 0)],
  ];
  await user.sees("Loudness attack value", /^\d ms$/);
  for (const [address, wanted, use] of uses) {
    await use();
    await daemon.becomes(address, wanted);
    const before = await daemon.get("/patch/json");
    // H is also the first letter of highpass.
    await user.holdKeys(["h"], async () => {
      await daemon.voices(1);
      assert.ok(Math.abs((await daemon.listen()).strongest(200, 600) - hertzOf(69)) < 3);
    });
    await daemon.voices(0);
    assert.equal(await daemon.get("/patch/json"), before);
  }
  await user.sees("Loudness attack value", "200 ms");
});

task("typed values are read as they are meant", async ({ user, daemon }) => {
  await daemon.send("/patch/init");
  await user.open("Design");
  const cases = [
    ["Loudness decay", "/env/1/decay", [["1,5 s", 1.5], ["2", 2], ["200", 0.2], ["30", 0.03]]],
    ["Filter 1 cutoff", "/filter/1/cutoff", [["3", 3000], ["800", 800], ["2.5k", 2500], ["A3", 220], ["50%", 632.456]]],
    ["Cloud level", "/cloud/level", [["25%", 0.25], ["80", 0.8]]],
  ];
  for (const [name, address, typings] of cases) {
    for (const [text, value] of typings) {
      await user.type(`${name} value`, `${text}\n`);
      await daemon.becomes(address, value, value * 1e-5);
    }
  }
  await user.type("Cloud level value", "loud\n");
  await user.sees(/“loud” is no value for Cloud level/);
  await user.sees("Cloud level value", "0.8");

  await user.press("Cloud level value");
  await user.press("Cloud level value");
  assert.equal(await user.read("Cloud level value", (node) => node.selectionEnd - node.selectionStart), 3);
});

task("a knob takes a drag, a fine drag, the wheel, keys and a reset", async ({ user, daemon, page }) => {
  await daemon.send("/patch/init");
  await user.open("Design");
  await user.drag("Cloud pan", 0, -50);
  await daemon.becomes("/cloud/pan", 0.5);
  await user.holdKeys(["Shift"], () => user.drag("Cloud pan", 0, 50));
  await daemon.becomes("/cloud/pan", 0.45);
  await user.press("Cloud pan");
  const { x, y } = await user.reach("Cloud pan");
  await page.mouse.move(x, y); // in Firefox the wheel turns where the last move ended
  await page.mouse.wheel({ deltaY: 120 });
  await daemon.becomes("/cloud/pan", 0.41);
  await user.keys("End");
  await daemon.becomes("/cloud/pan", 1);
  await user.keys("-", ".", "3", "Enter");
  await daemon.becomes("/cloud/pan", -0.3);
  await user.press("Cloud pan", { count: 2 });
  await daemon.becomes("/cloud/pan", 0);
  await user.keys("Control+z");
  await daemon.becomes("/cloud/pan", (pan) => pan !== 0);
}, { only: "desktop" });

task("a scroll that starts on a knob does not turn it", async ({ user, daemon }) => {
  await daemon.send("/patch/init");
  await user.open("Design");
  await user.drag("Cloud pan", 3, -90);
  await user.drag("Cloud width", 40, 0);
  await daemon.becomes("/cloud/width", 0.2);
  assert.equal(await daemon.get("/cloud/pan"), 0);
}, { only: "phone,landscape,tablet" });

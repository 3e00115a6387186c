import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { hertzOf, task, until } from "../rig/index.js";

task("make a split, play both halves, save it as a scene, and put it in a set list", async ({ user, daemon }) => {
  for (const message of [["/patch/init"], ["/patch/tags", "bass"], ["/patch/save", "mine/low"], ["/patch/favourite", "mine/low", 1], ["/patch/init"]]) {
    await daemon.send(...message);
  }
  await daemon.send("/scene/save", "intro");
  await user.open("Mix");
  await user.press("Split");
  await daemon.becomes("/part/2/setup/enabled", 1);
  const bass = "mine/low";
  assert.equal(await daemon.get("/part/2/patch/name"), bass);
  assert.deepEqual([await daemon.get("/part/2/setup/key_high"), await daemon.get("/part/1/setup/key_low")], [59, 60]);

  // Dragging one side of the split point takes the other along.
  const { width } = await user.reach(["Splits and layers", { css: ".map-keys" }]);
  await user.drag("Part 1 lowest key", (2 * width) / 88, 0);
  await daemon.becomes("/part/1/setup/key_low", 62);
  await daemon.becomes("/part/2/setup/key_high", 61);

  // With the parts panned apart, the side that a note is on tells which part played it.
  await user.type(["Part 1", "Pan value"], "1\n");
  await user.type(["Part 2", "Pan value"], "-1\n");
  await daemon.becomes("/part/2/setup/pan", -1);
  if (await user.has("Show the keys")) await user.press("Show the keys");
  for (const [key, part, loud, quiet] of [[60, "Part 2", "left", "right"], [62, "Part 1", "right", "left"]]) {
    await user.hold({ css: `[data-key="${key}"]` }, async () => {
      await daemon.voices(1);
      const sound = await daemon.listen();
      assert.ok(Math.max(...sound[loud]) > 0.01 && Math.max(...sound[quiet]) < 0.001);
      assert.ok(Math.abs(sound.strongest(200, 350) - hertzOf(key)) < 2);
      await until(() => user.read([part, "Level"], (meter) => meter.getAttribute("aria-valuenow") > 20));
    }, { at: [0.5, 0.85] });
    await daemon.voices(0);
  }

  const before = await daemon.get("/part/1/patch/name");
  await daemon.send("/midi", 0xc0, 5);
  await daemon.becomes("/part/1/patch/name", (name) => name !== before);
  assert.equal(await daemon.get("/part/2/patch/name"), bass);

  // The name that is offered is taken, so it asks, and saying no leaves that scene alone.
  const intro = readFileSync(`${daemon.folder}/scenes/intro.json`, "utf8");
  await user.press("Save scene");
  await user.press("Save");
  await user.confirm(/Replace the scene intro/, "Cancel");
  await user.type("Name", "two hands\n");
  await user.press("Add two hands to the set list");
  await user.press("Add intro to the set list");
  await user.dragOnto({ css: '[title="Drag intro"]' }, { css: '[title="Drag two hands"]' });
  await until(async () => String(await daemon.list("/setlist")) === "intro,two hands");
  assert.equal(readFileSync(`${daemon.folder}/scenes/intro.json`, "utf8"), intro);

  await user.press(["Set list", "Load intro"]);
  await daemon.becomes("/part/2/setup/enabled", 0);
  await user.seesNo(["Part 2", "Patch"]);
  await user.press(["Set list", "Next scene"]);
  await daemon.becomes("/setlist/position", 2);
  await user.sees(["Part 2", "Patch"], bass);
  await user.sees("Part 2 highest key", "C♯4");
  assert.equal(await daemon.get("/part/2/setup/program_change"), 0);
});

import assert from "node:assert/strict";
import { existsSync } from "node:fs";
import { task, until } from "../rig/index.js";

const FIRST = { css: ".patch-row:first-child" };

task("a warm pad is found, made a favourite and exported, and a patch is deleted and restored", async ({ user, daemon }) => {
  const info = async (name) => JSON.parse(await daemon.get("/patch/info", name));
  await daemon.send("/patch/save", "mine/old");

  await user.press("Browse patches");
  await user.type("Search patches", "Warm PAD\n");
  await user.sees(FIRST, /pad.*warm|warm.*pad/);
  await user.press(FIRST);
  const name = await daemon.becomes("/patch/name", (loaded) => loaded !== "mine/old");
  const { tags, description } = await info(name);
  assert.ok(tags.includes("warm") && tags.includes("pad"), `${name} has the tags ${tags}`);
  await user.sees({ css: ".details p" }, description);

  await user.press("Favourite");
  await until(async () => (await info(name)).favourite, "the favourite");
  const archive = await user.download("Export");
  assert.equal(archive.name, `${name.split("/").at(-1)}.zip`);
  assert.ok(archive.bytes.includes(`patches/${name}.json`));

  await user.type("Search patches", "");
  await user.keys("Enter");
  await user.press("Favourites");
  await until(async () => (await user.read("Patches found", (node) => node.querySelectorAll(".patch-row").length)) === 1, "one favourite");

  const file = `${daemon.folder}/patches/mine/old.json`;
  await user.press("Mine");
  await user.press(["Patches found", "mine/old"]);
  await user.press("Delete");
  await until(() => !existsSync(file), "the file to go");
  await user.seesNo(["Patches found", "mine/old"]);
  await user.press("Trash");
  await user.press("Restore mine/old");
  await until(() => existsSync(file), "the file to come back");
});

task("the arrow keys audition, and edits that a load replaces can be brought back", async ({ user, daemon }) => {
  await daemon.send("/patch/load", "wind/brass");
  await daemon.send("/wind/pan", 0.5);
  await user.sees("Browse patches", /edited/);
  await user.press("Browse patches");
  await user.sees(["Patches found", "wind/brass"]);
  await user.keys("ArrowDown");
  await daemon.becomes("/patch/name", "wind/brass-section");
  await user.holdKeys(["a"], () => daemon.voices(1));
  await user.press("Bring them back");
  await daemon.becomes("/patch/name", "wind/brass");
  assert.equal(await daemon.get("/wind/pan"), 0.5);
});

task("a patch that is dropped on the page is loaded, and its words stay text", async ({ user, daemon, page }) => {
  const markup = "<img src=x onerror=alert(1)>";
  const patch = { format: 2, name: markup, description: markup, author: markup, tags: [markup], macro_names: [markup], cloud: { level: 0.25 },
    mod: [{ source: "macro/1", target: "cloud/spread", amount: 0.5 }] };
  const images = () => page.evaluate(() => document.querySelectorAll("img").length);
  await user.sees("Macros");
  await user.drop("Patch", { "<b>odd.json": JSON.stringify(patch) });
  await daemon.becomes("/patch/name", "<b>odd");
  await user.sees({ css: ".patch-sign .sign" }, markup);
  await user.sees(["Macros", markup]);
  assert.equal(await images(), 0);
  await user.open("Design");
  await user.sees(`${markup} to Cloud spread depth`);
  await user.press("Browse patches");
  await user.sees({ css: ".details h3" }, markup);
  assert.equal(await images(), 0);
});

import assert from "node:assert/strict";
import { existsSync } from "node:fs";
import { task, until } from "../rig/index.js";

const MARKUP = '<b>"1" & #2';

task("a scene is renamed, exported, learned, deleted and restored, and its name stays text", async ({ user, daemon }) => {
  const saved = () => existsSync(`${daemon.folder}/scenes/${MARKUP}.json`);
  async function more(name, action) {
    await user.press(`More for ${name}`);
    return action === "Export" ? user.download(action) : user.press(action);
  }
  for (const message of [["/scene/save", "one"], ["/scene/save", "two"], ["/setlist", "one", "two"]]) await daemon.send(...message);
  await user.open("Mix");
  await more("one", "Rename");
  await user.type("Name", `${MARKUP}\n`);
  await user.press(`Move ${MARKUP} down`);
  await until(async () => String(await daemon.list("/setlist")) === `two,${MARKUP}`);
  assert.ok((await more(MARKUP, "Export")).bytes.includes(`scenes/${MARKUP}.json`));

  await more(MARKUP, "Learn a MIDI button");
  await user.settle();
  await daemon.send("/midi", 0x90, 36, 100);
  await user.sees(/follows note 36/);
  await daemon.becomes("/scene/name", MARKUP);

  await more(MARKUP, "Delete");
  await user.sees(["Set list", "missing"]);
  assert.ok(!saved());
  await user.press("Deleted scenes");
  await user.press(`Restore ${MARKUP}`);
  await user.seesNo(["Set list", "missing"]);
  assert.ok(saved());
  for (const name of ["two", MARKUP]) await user.press(`Take ${name} off the set list`);
  await daemon.becomes("/setlist", "");
});

task("a part is mixed, a layer is one step to undo, and a kit's zones are moved and removed", async ({ user, daemon }) => {
  await user.open("Mix");
  await user.press("Layer");
  await daemon.becomes("/part/2/setup/program_change", 0);
  await user.settle();
  await user.press("Undo");
  await daemon.becomes("/part/2/setup/enabled", 0);
  assert.equal(await daemon.get("/part/2/setup/program_change"), 1);

  await user.press("Part 10 on");
  await user.choose(["Part 10", "Channel"], "10");
  await user.drag(["Part 10", "Volume"], -50, 0);
  await daemon.becomes("/part/10/setup/volume", -18, 0.5);
  assert.equal(await daemon.get("/part/10/setup/channel"), 10);
  await user.type("Master reverb decay value", "5\n");
  await daemon.becomes("/master/reverb/decay", 5);

  const zone = [{ name: "low", keys: [40, 52], patch: "wind/brass" }, { name: "high", keys: [70, 80], patch: "wind/flute" }];
  await daemon.send("/part/10/patch/json", JSON.stringify({ format: 2, zone }));
  await user.press("Select part 10");
  const keyWidth = (await user.reach(["Kit", { css: ".map-keys" }])).width / 52;
  await user.drag(["Kit", "E2 to E3 · low"], 14 * keyWidth, 0);
  await until(async () => String(await daemon.list("/part/10/zone/1/keys")) === "54,66");
  await user.drag("Zone 2 lowest key", -2 * keyWidth, 0);
  await daemon.becomes("/part/10/zone/2/keys/1", 68);
  await user.press("Pad 1");
  await user.press("Remove the zone");
  await daemon.becomes("/part/10/zone/count", 1);
  await user.sees("Pad 1", /^highG♯4 to G♯5$/);
});

/** Runs in the page, and adds to the tables as they arrive. */
function addParameters(ids) {
  const { json } = Response.prototype;
  Response.prototype.json = async function () {
    const tables = await json.call(this);
    for (const [table, id] of ids) tables[table]?.push({ ...tables.setup.find((each) => each.id === "setup/pan"), id });
    return tables;
  };
}

task("every set-up, master and zone parameter has a control, and so do new ones", async ({ user, daemon, page }) => {
  const added = [["setup", "setup/width"], ["master", "master/swing"], ["master", "master/chorus/rate"], ["master", "tuning/stretch"], ["zone", "delay"]];
  await daemon.send("/zone/add");
  await page.evaluateOnNewDocument(addParameters, added);
  await page.reload();
  await user.arrives();
  const found = [];
  for (const [press, last] of [["Sequencer", "Sequencer run"], ["Drone", "Drone on"], ["Mix", "Edit in Design"], ["Set-up", "Scale"]]) {
    await user.press(press);
    await user.sees(last);
    found.push(...(await page.$$eval("main [data-address]", (nodes) => nodes.map((node) => node.dataset.address))));
  }
  const tables = await (await fetch(`${daemon.url}panel/parameters.json`)).json();
  const prefixes = { setup: "/part/1/", master: "/", zone: "/part/1/zone/1/" };
  const known = Object.keys(prefixes).flatMap((table) => tables[table].map(({ id }) => [table, id]));
  assert.deepEqual([...known, ...added].map(([table, id]) => prefixes[table] + id).filter((address) => !found.includes(address)), []);
}, { only: "chromium:desktop" });

task("Design dims what a kit or its zone does not use", async ({ user, daemon }) => {
  const dimmed = () => user.read({ css: "main" }, (main) => [...main.querySelectorAll(".card.bypassed")].map((card) => card.getAttribute("aria-label")).join());
  await daemon.send("/patch/load", "drums/plain-kit");
  await user.open("Design");
  await user.sees(/This patch is a kit/);
  assert.equal(await dimmed(), "Sources,Filter 1,Filter 2,Loudness");
  await user.choose("Zone to edit", "4");
  await user.sees(/A zone has no effects/);
  assert.equal(await dimmed(), "Effects");
});

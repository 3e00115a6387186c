import assert from "node:assert/strict";
import { task } from "../rig/index.js";

const NEW_IDS = ["cloud/shimmer", "filter/1/warmth", "lfo/1/skew", "reverb/freeze", "arp/chance", "bowl/level", "bowl/size", "tremolo/mix"];

function addParameters(ids) {
  const { json } = Response.prototype;
  Response.prototype.json = async function () {
    const tables = await json.call(this);
    tables.patch?.push(...ids.map((id) => ({ ...tables.patch.find((each) => each.id === "cloud/width"), id })));
    return tables;
  };
}

/** Opens every tab and chip of the place, and returns the ids that had a control. */
async function exploreInPage() {
  const [ids, pressed] = [new Set(), new Set()];
  const frame = () => new Promise(requestAnimationFrame);
  const nameOf = (node) => node.getAttribute("aria-label") ?? node.textContent;
  for (;;) {
    await frame();
    for (const node of document.querySelectorAll("main [data-address]")) ids.add(node.dataset.address.replace("/part/1/", ""));
    for (const node of document.querySelectorAll("main [data-sound]")) ids.add(node.dataset.sound);
    const next = [...document.querySelectorAll(".sources .tabs:last-child .tab"), ...document.querySelectorAll("main .tab, .effect .lamp, .chip")].find((node) => !pressed.has(nameOf(node)));
    if (!next) return [...ids];
    pressed.add(nameOf(next));
    next.click();
  }
}

task("every parameter of a patch has a control, and so do ones that the panel has never heard of", async ({ user, daemon, page }) => {
  await daemon.send("/seq/length", 32);
  await page.evaluateOnNewDocument(addParameters, NEW_IDS);
  await page.reload();
  const found = [];
  for (const place of ["Play", "Design"]) {
    await user.open(place);
    found.push(...(await page.evaluate(exploreInPage)));
  }
  const { patch, text } = await (await fetch(`${daemon.url}panel/parameters.json`)).json();
  const wanted = [...[...patch, ...text].map(({ id }) => id), ...NEW_IDS].filter((id) => !id.startsWith("mod/"));
  assert.deepEqual(wanted.filter((id) => !found.includes(id)), []);
}, { only: "chromium:desktop" });

// The selected part as a kit: its zones over a keyboard and as pads, and the settings of one of them.
import { choosePatch } from "../browser/browser.js";
import { accented, box, button, card, element, numbers } from "../controls/dom.js";
import { onDrag } from "../controls/drag.js";
import { beginStep, send, set } from "../link/daemon.js";
import { liveKeys } from "../link/live.js";
import { list, perform } from "../link/requests.js";
import { inPart } from "../link/selection.js";
import { follow, get, put, rebuilt } from "../link/store.js";
import { keyName } from "../link/value-text.js";
import { keyMap, spanText } from "./key-map.js";
import { colourOf, setting } from "./part-setup.js";
import { zoneSettings } from "./zone-settings.js";

const MOST_ZONES = 64;
const PADS_IN_A_ROW = 8;
/** Where drum pads and General MIDI have the kick. */
const FIRST_PAD = 36;

/** @returns {number} */
const zoneCount = () => get(inPart("zone/count")) ?? 0;

const chosenZone = () => Math.min(get("pad") ?? 1, zoneCount());

/** @param {number} zone @returns {import("./key-map.js").Span} */
const keysOf = (zone) => [get(inPart(`zone/${zone}/keys/1`)) ?? 0, get(inPart(`zone/${zone}/keys/2`)) ?? 127];

/** @param {number} zone @returns {string} */
const nameOf = (zone) => get(inPart(`zone/${zone}/name`)) || `Zone ${zone}`;

/** @param {number} zone @returns {import("./key-map.js").KeyRange} */
function rangeOf(zone) {
  return {
    name: `Zone ${zone}`,
    colour: colourOf(zone),
    text: () => nameOf(zone),
    keys: () => keysOf(zone),
    chosen: () => chosenZone() === zone,
    choose: () => put("pad", zone),
    move(keys) {
      // An end that passes the other takes it along, so the leading one goes first.
      for (const end of keys[0] > keysOf(zone)[0] ? [1, 0] : [0, 1]) set(inPart(`zone/${zone}/keys/${end + 1}`), keys[end]);
    },
  };
}

/** Plays the zone until the function that it returns is called. @param {number} zone */
function strike(zone) {
  const [low, high] = keysOf(zone);
  const key = Math.min(Math.max(60, low), high) - setting(get("part"), "transpose");
  const [softest, hardest] = [1, 2].map((end) => get(inPart(`zone/${zone}/velocities/${end}`)));
  const off = inPart("note/off");
  send(inPart("note/on"), key, Math.min(Math.max(100, softest), hardest));
  return () => send(off, key);
}

/** @param {number} zone */
function pad(zone) {
  const [name, keys] = [element("b"), element("span")];
  const node = button(name, () => put("pad", zone), { class: "kit-pad", "aria-label": `Pad ${zone}` });
  node.append(keys);
  onDrag(node, () => ({ end: strike(zone) }));
  return follow(accented(node, colourOf(zone)), () => {
    const [low, high] = keysOf(zone).map((key) => key - setting(get("part"), "transpose"));
    name.textContent = nameOf(zone).slice(nameOf(zone).lastIndexOf("/") + 1);
    keys.textContent = spanText(keysOf(zone));
    node.title = nameOf(zone);
    node.setAttribute("aria-pressed", String(chosenZone() === zone));
    node.classList.toggle("down", liveKeys().some((key) => key >= low && key <= high));
  });
}

/** @param {number} key */
async function fillPad(key) {
  const patch = await choosePatch(`A patch for ${keyName(key)}`);
  if (!patch) return;
  const prefix = inPart("zone");
  const [[info] = ["{}"]] = await list("/patch/info", patch);
  const endStep = beginStep();
  if (await perform(`${prefix}/add`, patch)) {
    const [[zone] = []] = await list(`${prefix}/count`);
    // A drum is made to be played at middle C, and a pad lets go of its note at once.
    const drum = JSON.parse(info).tags?.includes("drum") ? { key: 60, one_shot: 1 } : {};
    for (const [name, value] of Object.entries({ "keys/1": key, "keys/2": key, ...drum })) send(`${prefix}/${zone}/${name}`, value);
    // What was told of the new zone before these changes may still be on its way.
    await perform("/dump", `${prefix}/${zone}`);
    put("pad", zone);
  }
  endStep();
}

/** The keys for the empty pads that fill the last row: those that no zone has, or else those that no pad has to itself. */
function freeKeys() {
  const spans = numbers(zoneCount()).map(keysOf);
  const keys = numbers(128).map((count) => (FIRST_PAD + count - 1) % 128);
  const free = keys.filter((key) => !spans.some(([low, high]) => key >= low && key <= high));
  const shared = keys.filter((key) => !free.includes(key) && !spans.some(([low, high]) => key === low && key === high));
  const room = spans.length === 0 ? 2 * PADS_IN_A_ROW : PADS_IN_A_ROW - (spans.length % PADS_IN_A_ROW);
  return [...free, ...shared].slice(0, Math.min(room, MOST_ZONES - spans.length));
}

/** @param {number} key */
function emptyPad(key) {
  const node = button(element("b", {}, "+"), () => fillPad(key), { class: "kit-pad vacant", "aria-label": `Put a patch on ${keyName(key)}` });
  node.append(element("span", {}, keyName(key)));
  return node;
}

function contents() {
  const pads = rebuilt(box("pads"), () => ({ count: zoneCount(), free: freeKeys() }), ({ count, free }) => [...numbers(count).map(pad), ...free.map(emptyPad)]);
  if (zoneCount() === 0) return [pads, element("p", {}, "Put a patch on a pad, and this part becomes a kit. Its own sources are silent while it is one.")];
  const settings = rebuilt(box("zone"), chosenZone, (zone) => (zone > 0 ? zoneSettings(zone) : []));
  return [keyMap(() => numbers(zoneCount()).map(rangeOf), [33, 84]), pads, settings];
}

export function kit() {
  const whose = element("p", { class: "whose" });
  follow(whose, () => (whose.textContent = `Part ${get("part")}`));
  return card("Kit", "kit", [whose], rebuilt(box("stack"), () => [get("part"), zoneCount() > 0], contents));
}

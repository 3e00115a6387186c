// Where each part lies on the keyboard.
import { button, card, element } from "../controls/dom.js";
import { notice } from "../controls/notice.js";
import { beginStep } from "../link/daemon.js";
import { allPatches } from "../link/patches.js";
import { list, perform } from "../link/requests.js";
import { select } from "../link/selection.js";
import { follow, get } from "../link/store.js";
import { keyMap, spanText } from "./key-map.js";
import { colourOf, firstPartOff, partsOn, patchName, setting, setUp, shareChannel } from "./part-setup.js";

/** @typedef {import("./key-map.js").Span} Span */

/** @type {Span} */
const PIANO = [21, 108];
const MIDDLE_C = 60;

/** @param {number} part @returns {Span} */
const keysOf = (part) => [setting(part, "key_low"), setting(part, "key_high")];

/** @param {number} part @returns {import("./key-map.js").KeyRange} */
function rangeOf(part) {
  return {
    name: `Part ${part}`,
    colour: colourOf(part),
    text: () => `${patchName(part)}${setting(part, "channel") ? ` · channel ${setting(part, "channel")}` : ""}`,
    keys: () => keysOf(part),
    chosen: () => get("part") === part,
    choose: () => select(part),
    move: ([low, high]) => setUp(part, { key_low: low, key_high: high }),
    neighbours: (end) => partsOn().filter((other) => shareChannel(part, other) && keysOf(other)[1 - end] === keysOf(part)[end] + (end ? 1 : -1)).map(rangeOf),
  };
}

/** A patch with this tag that the part is not playing. @param {string} tag @param {number} part */
async function companion(tag, part) {
  const fitting = (await allPatches()).filter(({ name, tags, error }) => tags.includes(tag) && name !== patchName(part) && !error);
  return (fitting.find(({ favourite }) => favourite) ?? fitting.find(({ name }) => name.startsWith(`${tag}/`)) ?? fitting[0])?.name;
}

/**
 * Turns on another part for the same keyboard. It ignores program changes, or one would give both parts the same patch.
 * @param {string} tag of the patch that it starts with @param {(keys: Span) => [Span, Span]} share the old part's keys and the new one's
 */
async function addPart(tag, share) {
  const [part, added] = [get("part"), firstPartOff()];
  if (!added) return;
  const [kept, given] = share(keysOf(part));
  const [[edited] = []] = await list(`/part/${added}/patch/modified`);
  const patch = edited ? undefined : await companion(tag, part);
  const endStep = beginStep();
  if (patch) await perform(`/part/${added}/patch/load`, patch);
  const copied = Object.fromEntries(["channel", "mpe", "output"].map((name) => [name, setting(part, name)]));
  setUp(part, { key_low: kept[0], key_high: kept[1] });
  setUp(added, { ...copied, key_low: given[0], key_high: given[1], program_change: 0, enabled: 1 });
  endStep();
  notice(`Part ${added} plays ${patch ?? patchName(added)} on ${spanText(given)}, and ignores program changes.`);
}

/** At middle C if the part has it, and otherwise half way. @param {Span} keys @returns {[Span, Span]} */
function halves([low, high]) {
  const middle = Math.ceil((Math.max(low, PIANO[0]) + Math.min(high, PIANO[1])) / 2);
  const point = low < MIDDLE_C && high >= MIDDLE_C ? MIDDLE_C : Math.min(Math.max(middle, low + 1), high);
  return [[point, high], [low, point - 1]];
}

export function splits() {
  const split = button("Split", () => addPart("bass", halves), { title: "Give the lower keys of the selected part to a new one" });
  const layer = button("Layer", () => addPart("pad", (keys) => [keys, keys]), { title: "Add a part on the same keys as the selected one" });
  follow(split, () => {
    const [low, high] = keysOf(get("part"));
    layer.disabled = !firstPartOff() || !setting(get("part"), "enabled");
    split.disabled = layer.disabled || low >= high;
  });
  const hint = element("p", { class: "aside" }, "Drag the end of a bar to move it.");
  return card("Splits and layers", "splits", [hint, split, layer], keyMap(() => partsOn().map(rangeOf), PIANO));
}

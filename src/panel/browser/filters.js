// Which patches the browser lists: those on one shelf that have every chosen tag and every word searched for.
import { box, button, capitalised, element } from "../controls/dom.js";
import { follow, get, put, rebuilt } from "../link/store.js";

/** @typedef {import("../link/patches.js").PatchInfo} PatchInfo */

/** The factory's tags that say what a patch is, and not how it sounds. */
export const KINDS = ["bass", "lead", "keys", "pluck", "strings", "wind", "bell", "pad", "arpeggio", "texture", "effect", "drum", "kit", "input"];

/** @type {Record<string, (patch: PatchInfo) => boolean>} */
const SHELVES = { All: () => true, Favourites: ({ favourite }) => favourite, Mine: ({ origin }) => origin === "user" };

put("shelf", "All");
put("chosen tags", []);

/** @returns {PatchInfo[]} */
const library = () => get("library") ?? [];

/** @param {string} shelf @returns {(patch: PatchInfo) => boolean} */
const isOn = (shelf) => SHELVES[shelf] ?? (({ tags }) => tags.includes(shelf));

/** Patches whose name or tags have the words come before those that only mention them. */
export function matching() {
  const words = get("search").toLowerCase().split(/[\s,]+/).filter(Boolean);
  /** @param {string[]} texts */
  const hasWords = (texts) => words.every((/** @type {string} */ word) => texts.join("\n").toLowerCase().includes(word));
  /** @param {PatchInfo} patch */
  const rank = ({ name, title, tags }) => (hasWords([name, title, ...tags]) ? 0 : 1);
  return library().filter(isOn(get("shelf")))
    .filter(({ tags }) => get("chosen tags").every((/** @type {string} */ tag) => tags.includes(tag)))
    .filter(({ name, title, description, author, tags }) => hasWords([name, title, description, author, ...tags]))
    .sort((one, other) => rank(one) - rank(other));
}

/** The tags in use, the commonest first. @param {PatchInfo[]} patches */
export function tagsOf(patches) {
  /** @type {Map<string, number>} */
  const counts = new Map();
  for (const tag of patches.flatMap(({ tags }) => tags)) counts.set(tag, (counts.get(tag) ?? 0) + 1);
  return [...counts].sort((one, other) => other[1] - one[1]).map(([tag]) => tag);
}

/** @param {string} shelf */
function shelfButton(shelf) {
  const count = element("small");
  const node = button(capitalised(shelf), () => put("shelf", shelf), { class: "tab", "aria-label": capitalised(shelf) });
  node.append(count);
  return follow(node, () => {
    node.setAttribute("aria-pressed", String(get("shelf") === shelf));
    count.textContent = String(shelf === "Trash" ? get("trash")?.length ?? 0 : library().filter(isOn(shelf)).length);
  });
}

/** @param {string} tag @param {() => string[]} chosen @param {(tags: string[]) => void} change */
export function tagButton(tag, chosen, change) {
  const node = button(tag, () => change(chosen().includes(tag) ? chosen().filter((each) => each !== tag) : [...chosen(), tag]), { class: "tag" });
  return follow(node, () => node.setAttribute("aria-pressed", String(chosen().includes(tag))));
}

export function filters() {
  const MOST_TAGS = 24;
  return rebuilt(box("filters"), () => [...new Set([...tagsOf(library()), ...get("chosen tags")])], (tags) => [
    box("shelves", ...[...Object.keys(SHELVES), "Trash", ...KINDS.filter((kind) => tags.includes(kind))].map(shelfButton)),
    box("tags", ...tags.filter((tag) => !KINDS.includes(tag)).slice(0, MOST_TAGS).sort().map((tag) => tagButton(tag, () => get("chosen tags"), (chosen) => put("chosen tags", chosen)))),
  ]);
}

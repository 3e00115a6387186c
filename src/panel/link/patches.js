// The library of patches.
import { notice } from "../controls/notice.js";
import { send } from "./daemon.js";
import { list } from "./requests.js";
import { inPart } from "./selection.js";
import { get } from "./store.js";

/**
 * @typedef {object} PatchInfo
 * @property {string} name
 * @property {string} title
 * @property {string} description
 * @property {string} author
 * @property {string[]} tags
 * @property {boolean} favourite
 * @property {"factory" | "user"} origin
 * @property {string} [error]
 */

/** @returns {Promise<PatchInfo[]>} */
export async function allPatches() {
  const patches = (await list("/patches/info")).flatMap(([json]) => JSON.parse(json));
  return patches.map((each) => ({ title: "", description: "", author: "", tags: [], ...each }));
}

/** Replaces the part's patch, and says how to get unsaved edits back. @param {"load" | "next" | "previous" | "init" | "revert"} how @param {string[]} name */
export function changePatch(how, ...name) {
  const edited = get(inPart("patch/modified")) && get(inPart("patch/name"));
  const undos = get("history")?.undos ?? 0;
  send(inPart(`patch/${how}`), ...name);
  if (edited) notice(`Your edits to ${edited} were not saved. Undo brings them back.`, { actions: { "Bring them back": () => bringBack(undos) } });
}

/** Undoes the load, and whatever has come since. @param {number} undos how many steps there were before it */
function bringBack(undos) {
  for (let left = Math.max(get("history").undos - undos, 1); left > 0; left--) send("/undo");
}

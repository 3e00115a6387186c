// The scenes and the set list, as the daemon has them.
import { button, element } from "../controls/dom.js";
import { learnable, markIfLearned } from "../controls/learning.js";
import { send } from "../link/daemon.js";
import { list, names } from "../link/requests.js";
import { get, put } from "../link/store.js";

/** @returns {string[]} */
export const sceneNames = () => get("scenes") ?? [];

/** @returns {string[]} */
export const entries = () => get("set list") ?? [];

export async function refreshScenes() {
  put("scenes", await names("/scenes"));
  put("deleted scenes", (await list("/trash")).filter(([kind]) => kind === "scenes"));
}

/** @param {string[]} scenes */
export function changeEntries(scenes) {
  put("set list", scenes);
  send("/setlist", ...(scenes.length > 0 ? scenes : [""]));
}

/** In the daemon's own spelling, by which a learned button is recognised. @param {string} name */
export function loadMessage(name) {
  const plain = !/[ "#]/.test(name) && !/^[+-]?(\d+\.?\d*|\.\d+)(e[+-]?\d+)?$/i.test(name);
  return `/scene/load ${plain ? name : JSON.stringify(name)}`;
}

/** @param {string} name */
export function loadButton(name) {
  const node = button(element("span", {}, name), () => send("/scene/load", name), { class: "row-name", "aria-label": `Load ${name}`, title: `Load ${name}` });
  return markIfLearned(learnable(node, loadMessage(name)), loadMessage(name));
}

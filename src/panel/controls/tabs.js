import { follow, get, put } from "../link/store.js";
import { button, element } from "./dom.js";

/** A button that is pressed while the store's `key` has this value. @param {string} key @param {string | number} value @param {string} text */
export function tab(key, value, text, attributes = {}) {
  const node = button(text, () => put(key, value), { class: "tab", ...attributes });
  return follow(node, () => node.setAttribute("aria-pressed", String(get(key) === value)));
}

/** A row of them, which starts on the first. @param {string} key @param {string[]} names */
export function tabs(key, names) {
  if (!names.includes(get(key))) put(key, names[0]);
  return element("div", { class: "tabs", role: "group" }, ...names.map((name) => tab(key, name, name)));
}

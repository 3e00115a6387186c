import { set } from "../link/daemon.js";
import { follow } from "../link/store.js";
import { parseValue, textOf } from "../link/value-text.js";
import { textInput } from "./dialog.js";
import { notice } from "./notice.js";
import { current } from "./slider.js";

/**
 * A value as text, which can be typed over. Enter and Esc give the focus up, so that the computer's keys play again.
 * @param {import("../link/parameters.js").Parameter} parameter @param {string} address @param {string} name
 * @param {HTMLElement} [slider] takes the focus back, and hands it over on Enter or a digit
 */
export function valueEntry(parameter, address, name, slider) {
  const node = textInput("", { class: "value", "aria-label": `${name} value`, enterkeyhint: "done", tabindex: slider ? "-1" : "0" });
  const shown = () => textOf(parameter, current(parameter, address));
  let typed = false;
  const commit = () => {
    const value = typed ? parseValue(parameter, node.value, current(parameter, address)) : undefined;
    if (value !== undefined) set(address, value);
    else if (typed && node.value.trim()) {
      notice(`“${node.value}” is no value for ${name}, which runs from ${textOf(parameter, parameter.min)} to ${textOf(parameter, parameter.max)}.`, { problem: true });
    }
    typed = false;
    node.value = shown();
  };
  follow(node, () => {
    const text = shown();
    if (!typed) node.value = text;
  });
  node.addEventListener("input", () => (typed = true));
  node.addEventListener("focus", () => node.select());
  // Left to itself, a press would place the caret.
  node.addEventListener("mousedown", (event) => {
    if (typed) return;
    event.preventDefault();
    node.focus();
    node.select();
  });
  node.addEventListener("blur", commit);
  node.addEventListener("keydown", (event) => {
    if (event.key !== "Enter" && event.key !== "Escape") return;
    if (event.key === "Escape") typed = false;
    node.blur();
    slider?.focus();
  });
  slider?.addEventListener("keydown", (event) => {
    if (!/^(Enter|[\d.-])$/.test(event.key) || event.ctrlKey || event.metaKey) return;
    if (event.key === "Enter") event.preventDefault();
    node.focus();
  });
  return node;
}

// What every continuous control does for the keyboard, the wheel and a screen reader.
import { set } from "../link/daemon.js";
import { constrain, positionOf, valueAt } from "../link/parameters.js";
import { follow, get } from "../link/store.js";
import { textOf } from "../link/value-text.js";

/** @typedef {import("../link/parameters.js").Parameter} Parameter */

/** A wheel that has just scrolled the page goes on doing so when a control passes under it. */
const SCROLL_MILLISECONDS = 400;
let lastScroll = -Infinity;
addEventListener("scroll", (event) => (lastScroll = event.timeStamp), true);

/** @param {Parameter} parameter @param {string} address @returns {any} */
export const current = (parameter, address) => get(address) ?? parameter.default;

/** @param {Parameter} parameter @param {number} value @param {number} count @param {boolean} fine */
function stepped(parameter, value, count, fine) {
  const moved = valueAt(parameter, positionOf(parameter, value) + count * (fine ? 0.001 : 0.01));
  const byOne = parameter.type === "int" && (parameter.curve === "linear" || moved === value);
  return byOne ? constrain(parameter, value + count) : moved;
}

/** @param {HTMLElement} node @param {Parameter} parameter @param {string} address @param {string} name */
export function asSlider(node, parameter, address, name) {
  const { min, max } = parameter;
  const attributes = { role: "slider", tabindex: 0, "aria-label": name, "aria-valuemin": min, "aria-valuemax": max, "aria-description": parameter.description };
  for (const [attribute, value] of Object.entries(attributes)) node.setAttribute(attribute, String(value));
  follow(node, () => {
    node.setAttribute("aria-valuenow", current(parameter, address));
    node.setAttribute("aria-valuetext", textOf(parameter, current(parameter, address)));
  });
  node.addEventListener("dblclick", () => set(address, parameter.default));
  node.addEventListener("keydown", (event) => {
    /** @param {number} count */
    const step = (count) => stepped(parameter, current(parameter, address), count, event.shiftKey);
    /** @type {Record<string, number>} */
    const results = { ArrowUp: step(1), ArrowRight: step(1), ArrowDown: step(-1), ArrowLeft: step(-1), PageUp: step(10),
      PageDown: step(-10), Home: min, End: max, Delete: parameter.default, Backspace: parameter.default };
    if (!Object.hasOwn(results, event.key)) return;
    event.preventDefault();
    set(address, results[event.key]);
  });
  let turned = 0;
  node.addEventListener("wheel", (event) => {
    if (event.timeStamp - lastScroll < SCROLL_MILLISECONDS || event.ctrlKey) return;
    event.preventDefault();
    // A notch of a wheel is one large event, and a touchpad sends many small ones.
    const pixels = (event.deltaY || event.deltaX) * (event.deltaMode === WheelEvent.DOM_DELTA_PIXEL ? 1 : 40);
    turned -= Math.sign(pixels) * Math.min(Math.abs(pixels) / 40, 1) * (parameter.type === "int" ? 1 : 2);
    const count = Math.trunc(turned);
    turned -= count;
    if (count !== 0) set(address, stepped(parameter, current(parameter, address), count, event.shiftKey));
  }, { passive: false });
}

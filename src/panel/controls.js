// A knob, switch or menu for any parameter.
import { get, inPart, set, watch } from "./daemon.js";
import { button, clamp, element, onDrag, shape } from "./dom.js";
import { constrain, parseValue, positionOf, tables, textOf, valueAt } from "./parameters.js";

/** @typedef {import("./parameters.js").Parameter} Parameter */

/**
 * Makes a node a slider for the keyboard and for screen readers. Delete, or a double click, resets it.
 * @param {HTMLElement} node @param {Parameter} parameter @param {string} address
 */
export function asSlider(node, parameter, address) {
  const { id, min, max, description } = parameter;
  const attributes = { role: "slider", tabindex: 0, "aria-label": id, "aria-valuemin": min, "aria-valuemax": max, title: description };
  for (const [name, value] of Object.entries(attributes)) node.setAttribute(name, String(value));
  node.dataset.address = address;
  watch(address, (value) => {
    node.setAttribute("aria-valuenow", value);
    node.setAttribute("aria-valuetext", textOf(parameter, value));
  });
  node.addEventListener("dblclick", () => set(address, parameter.default));
  node.addEventListener("keydown", (event) => {
    const value = Number(get(address));
    /** @param {number} count */
    const step = (count) => parameter.type === "int" ? constrain(parameter, value + count)
      : valueAt(parameter, positionOf(parameter, value) + count * (event.shiftKey ? 0.001 : 0.01));
    /** @type {Record<string, number>} */
    const results = { ArrowUp: step(1), ArrowRight: step(1), ArrowDown: step(-1), ArrowLeft: step(-1), PageUp: step(10),
      PageDown: step(-10), Home: min, End: max, Delete: parameter.default, Backspace: parameter.default };
    if (!(event.key in results)) return;
    event.preventDefault();
    set(address, results[event.key]);
  });
}

/** @param {number} position @param {number} radius */
function onDial(position, radius) {
  const angle = (position - 0.5) * 1.5 * Math.PI;
  return `${24 + radius * Math.sin(angle)} ${24 - radius * Math.cos(angle)}`;
}

/** @param {number} from @param {number} to */
const arc = (from, to) => `M${onDial(from, 21)}A21 21 0 ${to - from > 2 / 3 ? 1 : 0} 1 ${onDial(to, 21)}`;

/** @param {Parameter} parameter @param {string} address */
function knob(parameter, address) {
  const lit = shape("path", { class: "arc" });
  const needle = shape("path", { class: "needle" });
  const dial = element("div", { class: "dial" }, shape("svg", { viewBox: "0 0 48 48", "aria-hidden": "true" },
    shape("path", { class: "track", d: arc(0, 1) }), lit, shape("circle", { cx: "24", cy: "24", r: "15" }), needle));
  const entry = element("input", { "aria-label": `${parameter.id} value`, autocomplete: "off" });
  const rest = parameter.min < 0 ? positionOf(parameter, 0) : 0;
  const show = () => {
    const value = Number(get(address));
    const position = positionOf(parameter, value);
    lit.setAttribute("d", position === rest ? "" : arc(Math.min(rest, position), Math.max(rest, position)));
    needle.setAttribute("d", `M${onDial(position, 6)}L${onDial(position, 13)}`);
    if (document.activeElement !== entry) entry.value = textOf(parameter, value);
  };
  asSlider(dial, parameter, address);
  watch(address, show);
  onDrag(dial, (press) => {
    let position = positionOf(parameter, Number(get(address)));
    let y = press.clientY;
    return (move) => {
      // Shift makes it fine, and so does moving off to the side, for fingers.
      const fineness = move.shiftKey ? 10 : 1 + Math.max(Math.abs(move.clientX - press.clientX) - 40, 0) / 15;
      position = clamp(position + (y - move.clientY) / 200 / fineness);
      y = move.clientY;
      set(address, valueAt(parameter, position));
    };
  });
  entry.addEventListener("focus", () => entry.select());
  entry.addEventListener("blur", show);
  entry.addEventListener("change", () => {
    const typed = parseValue(entry.value);
    if (Number.isFinite(typed)) set(address, constrain(parameter, typed));
    entry.value = textOf(parameter, Number(get(address)));
  });
  return [dial, entry];
}

/** @param {Parameter} parameter @param {string} address */
function toggle(parameter, address) {
  const node = button("off", () => set(address, get(address) ? 0 : 1), parameter.id);
  node.dataset.address = address;
  watch(address, (value) => {
    node.textContent = value ? "on" : "off";
    node.setAttribute("aria-pressed", String(value !== 0));
  });
  return [node];
}

const targets = ["none", ...tables.patch.filter(({ modulatable }) => modulatable).map(({ id }) => id)];

/** @param {Parameter} parameter @param {string} address */
function menu(parameter, address) {
  const numeric = parameter.allowed.length > 0;
  const choices = numeric ? parameter.allowed.map(String) : parameter.id.endsWith("/target") ? targets : parameter.choices;
  const node = element("select", { "aria-label": parameter.id, "data-address": address }, ...choices.map((name) => new Option(name)));
  watch(address, (value) => (node.value = String(value)));
  node.addEventListener("change", () => set(address, numeric ? Number(node.value) : node.value));
  return [node];
}

/** @param {Parameter} parameter */
export function control(parameter, label = parameter.id.split("/").at(-1) ?? "", address = inPart(parameter.id)) {
  const make = parameter.type === "bool" ? toggle : parameter.type === "choice" || parameter.allowed.length ? menu : knob;
  return element("div", { class: "control", title: parameter.description },
    element("span", { class: "label" }, label.replaceAll("_", " ")), ...make(parameter, address));
}

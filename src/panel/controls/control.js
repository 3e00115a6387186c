// The right control for any parameter, with its label.
import { hear, set } from "../link/daemon.js";
import { fullName, shortName } from "../link/names.js";
import { parameter as described } from "../link/parameters.js";
import { names } from "../link/requests.js";
import { inPatch } from "../link/selection.js";
import { follow, get, put } from "../link/store.js";
import { textOf } from "../link/value-text.js";
import { offerControlMenu } from "./control-menu.js";
import { button, element } from "./dom.js";
import { knob } from "./knob.js";
import { markIfLearned } from "./learning.js";
import { menu } from "./menu.js";
import { current } from "./slider.js";

/** @typedef {import("../link/parameters.js").Parameter} Parameter */

/** @param {Parameter} parameter @param {string} address @param {string} name */
export function toggle(parameter, address, name) {
  const node = button(element("i"), () => set(address, current(parameter, address) ? 0 : 1), { class: "switch", role: "switch", "aria-label": name });
  return follow(node, () => node.setAttribute("aria-checked", String(current(parameter, address) !== 0)));
}

/** @param {Parameter} parameter @param {string} address @param {string} name */
export function choice(parameter, address, name) {
  const numeric = parameter.allowed.length > 0;
  const choices = numeric ? parameter.allowed.map(String) : parameter.choices;
  return menu(name, () => choices.map((each) => [each, numeric ? textOf(parameter, Number(each)) : each.replaceAll("_", " ")]), () => String(current(parameter, address)),
    (value) => set(address, numeric ? Number(value) : value));
}

/** @param {Parameter} parameter @param {string} address @param {string} name */
function soundChoice(parameter, address, name) {
  const refresh = async () => put("sounds", await names("/sounds"));
  const options = () => [...new Set(["", ...(parameter.id === "atomic/sound" ? ["input"] : []), ...(get("sounds") ?? []), current(parameter, address)])];
  const node = menu(name, () => options().map((each) => [each, each || "none"]), () => current(parameter, address), (value) => set(address, value));
  for (const news of ["online", "files"]) hear(node, news, refresh);
  refresh();
  return node;
}

/** @param {Parameter} parameter */
const kindOf = ({ type, allowed }) => (type === "bool" || type === "text" ? type : type === "choice" || allowed.length > 0 ? "choice" : "knob");

/**
 * @typedef {object} ControlOptions
 * @property {string} [label] what is shown
 * @property {string} [name] what a screen reader says, which has to make sense alone
 * @property {() => string} [idle] why it does nothing at present, if it does nothing
 */

/** @param {Parameter} parameter @param {string} address @param {ControlOptions} [options] */
export function control(parameter, address, { label = shortName(parameter.id), name = fullName(parameter.id), idle = () => "" } = {}) {
  const kind = kindOf(parameter);
  const routable = parameter.modulatable && address === inPatch(parameter.id);
  const parts = kind === "knob" ? knob(parameter, address, name, routable) : [{ bool: toggle, choice, text: soundChoice }[kind](parameter, address, name)];
  const node = element("div", { class: `control ${kind}` }, element("span", { class: "label" }, label), ...parts);
  if (routable) node.dataset.target = parameter.id;
  if (kind === "text") node.dataset.sound = parameter.id;
  else {
    node.dataset.address = address;
    markIfLearned(node, address);
    offerControlMenu(node, parameter, address, name, idle);
  }
  return follow(node, () => {
    node.classList.toggle("idle", idle() !== "");
    node.title = `${parameter.description}. ${idle()}`.trim();
  });
}

/** A control for the patch that is being edited. @param {string} id @param {ControlOptions} [options] */
export const patchControl = (id, options) => control(described(id), inPatch(id), options);

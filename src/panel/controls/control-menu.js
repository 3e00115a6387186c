// What a control does, and everything else that can be done with it. It opens on a right click, a long press or the menu key.
import { send, set } from "../link/daemon.js";
import { sourceName } from "../link/names.js";
import { SOURCES, connect, routesTo } from "../link/routes.js";
import { rebuilt } from "../link/store.js";
import { field, openDialog } from "./dialog.js";
import { box, button, element } from "./dom.js";
import { onDrag } from "./drag.js";
import { valueEntry } from "./entry.js";
import { bindingOf, bindingText, learn, refreshBindings } from "./learning.js";
import { menu } from "./menu.js";
import { routeRow } from "./route-row.js";

/** @typedef {import("../link/parameters.js").Parameter} Parameter */

const LONG_PRESS_MILLISECONDS = 550;

/** @param {string} id */
function routes(id) {
  /** @type {[string, string][]} */
  const sources = [["", "Add a modulator…"], ...SOURCES.map((each) => /** @type {[string, string]} */ ([each, sourceName(each)]))];
  const add = menu("Add a modulator", () => sources, () => "", (source) => {
    connect(source, id);
    add.value = "";
  });
  return [rebuilt(box("routes"), () => routesTo(id).map(({ slot }) => slot), (slots) => slots.map((slot) => routeRow(slot))), add];
}

/** @param {HTMLElement} node @param {Parameter} parameter @param {string} address @param {string} name @param {string} idle */
function open(node, parameter, address, name, idle) {
  if (document.querySelector("dialog.control-menu")) return;
  /** @param {() => unknown} action */
  const closing = (action) => () => {
    dialog.close();
    action();
  };
  const binding = bindingOf(address);
  const forget = () => {
    send("/midi/forget", address);
    refreshBindings();
  };
  const dialog = openDialog(name, "question control-menu", element("p", {}, `${parameter.description}. ${idle}`.trim()),
    ...(node.classList.contains("knob") ? [field("Value", valueEntry(parameter, address, name))] : []),
    ...(node.dataset.target ? routes(parameter.id) : []),
    box("actions", button("Reset", closing(() => set(address, parameter.default))), button("Learn MIDI", closing(() => learn(address, name))),
      ...(binding ? [button(`Forget ${bindingText(binding)}`, closing(forget))] : [])),
    element("code", {}, address));
}

/** @param {HTMLElement} node @param {Parameter} parameter @param {string} address @param {string} name @param {() => string} idle */
export function offerControlMenu(node, parameter, address, name, idle) {
  const show = () => open(node, parameter, address, name, idle());
  node.addEventListener("contextmenu", (event) => {
    event.preventDefault();
    show();
  });
  // Safari on a phone has no event for a long press.
  onDrag(node, (press) => {
    if (press.pointerType !== "touch" || press.target instanceof HTMLSelectElement) return undefined;
    const timer = setTimeout(() => {
      // Lifting the finger would otherwise press whatever has opened under it.
      node.addEventListener("touchend", (event) => event.cancelable && event.preventDefault(), { once: true });
      show();
    }, LONG_PRESS_MILLISECONDS);
    return { move: () => clearTimeout(timer), end: () => clearTimeout(timer) };
  });
}

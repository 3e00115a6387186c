// MIDI learn. While the mode is on, a press on anything with a `data-address` offers it to the next MIDI control that moves.
import { on, send } from "../link/daemon.js";
import { list } from "../link/requests.js";
import { follow, get, put } from "../link/store.js";
import { menu } from "./menu.js";
import { notice } from "./notice.js";

/** @typedef {{ address: string, kind: string, channel: number, number: number, mode: string, min: number, max: number }} Binding */

/** @type {[string, string][]} */
export const MODES = [["absolute", "Jump to the knob"], ["pickup", "Pickup"], ["relative", "Endless knob"], ["signed", "Endless, Mackie"]];
let mode = "absolute";
let offeredName = "";

/** @param {any[]} reply @returns {Binding} */
const toBinding = ([address, kind, channel, number, mode, min, max]) => ({ address, kind, channel, number, mode, min, max });

export const refreshBindings = async () => put("bindings", (await list("/midi/map")).map(toBinding));

/** @returns {Binding[]} */
export const bindings = () => get("bindings") ?? [];

/** @param {string} address */
export const bindingOf = (address) => bindings().find((each) => each.address === address);

/** @param {Binding} binding */
export const bindingText = ({ kind, number }) => `${kind === "cc" || kind === "nrpn" ? kind.toUpperCase() : kind} ${number}`;

/** @param {HTMLElement} node @param {string} address */
export function markIfLearned(node, address) {
  return follow(node, () => {
    const binding = bindingOf(address);
    if (binding) node.dataset.learned = bindingText(binding);
    else delete node.dataset.learned;
    node.classList.toggle("offered", get("offered") === address);
  });
}

/** Lets a MIDI button learn what this button does. @param {HTMLButtonElement} node @param {string} address a trigger, or a whole message */
export function learnable(node, address) {
  node.dataset.address = address;
  return node;
}

/** Ends the mode. What was learned before stays as it was. */
export function stopLearning() {
  if (get("offered")) send("/midi/learn/cancel");
  if (get("learning")) notice("");
  put("offered", "");
  put("learning", false);
}

export function startLearning() {
  put("learning", true);
  notice("Choose the control that a MIDI knob or button should work.", { seconds: 0, actions: { Cancel: stopLearning } });
}

/**
 * @param {string} address a parameter's, a trigger's, or a whole message @param {string} name @param {boolean} [isButton]
 * @param {{ mode?: string, range?: number[] }} [wanted] otherwise the last mode, and the whole range
 */
export function learn(address, name, isButton = false, wanted = {}) {
  mode = wanted.mode ?? mode;
  const offer = () => send("/midi/learn", address, ...(isButton ? [] : [mode, ...(wanted.range ?? [])]));
  const modes = menu("Learning mode", () => MODES, () => mode, (chosen) => {
    mode = chosen;
    offer();
  });
  put("learning", true);
  put("offered", address);
  offeredName = name;
  offer();
  notice(`${isButton ? "Press a MIDI button" : "Move a MIDI control"} for ${name}.`, { seconds: 0, extras: isButton ? [] : [modes], actions: { Cancel: stopLearning } });
}

/** @param {Event} event */
function intercept(event) {
  if (event instanceof KeyboardEvent && event.key === "Escape") return stopLearning();
  const node = get("learning") && event.target instanceof Element && event.target.closest("[data-address]");
  if (!(node instanceof HTMLElement) || (event instanceof KeyboardEvent && event.key !== "Enter")) return;
  event.preventDefault();
  event.stopPropagation();
  if (event.type === "pointerdown" || event.type === "mousedown") return;
  const name = (node.querySelector("[aria-label]") ?? node).getAttribute("aria-label") ?? node.textContent ?? "";
  learn(String(node.dataset.address), name, node instanceof HTMLButtonElement);
}

for (const kind of ["pointerdown", "mousedown", "click", "keydown"]) document.addEventListener(kind, intercept, true);
follow(document.body, () => document.body.classList.toggle("learning", get("learning") === true));

// A listing has the same address as the news of a new control, so none is asked for while a control is on offer.
for (const news of ["online", "/history"]) on(news, () => get("offered") || refreshBindings());
on("offline", stopLearning);
on("/error", (address) => address === "/midi/learn" && ["offered", "learning"].forEach((key) => put(key, "")));
on("/midi/map", (...reply) => {
  const binding = toBinding(reply);
  if (binding.address !== get("offered")) return;
  put("offered", "");
  stopLearning();
  notice(`${offeredName} follows ${bindingText(binding)} on channel ${binding.channel}.`);
  refreshBindings();
});

// What the cards of Design are made of.
import { picture } from "../controls/canvas.js";
import { patchControl } from "../controls/control.js";
import { box } from "../controls/dom.js";
import { iconButton } from "../controls/icons.js";
import { oneStep, set } from "../link/daemon.js";
import { liveValue } from "../link/live.js";
import { inPatch, valueOf } from "../link/selection.js";
import { follow } from "../link/store.js";
import { idleReason } from "./idle.js";

/** @typedef {(pen: CanvasRenderingContext2D, width: number, height: number, value: import("../pictures/ink.js").Value, style: import("../pictures/ink.js").Style) => void} Drawing */

/** @param {string} id @param {string} [label] */
export const controlFor = (id, label) => patchControl(id, { label, idle: idleReason(id) });

/** @param {string[]} ids */
export const controlsFor = (ids) => box("controls", ...ids.map((id) => controlFor(id)));

/** A picture that follows the knobs, and their modulation while a voice sounds. @param {string} name @param {string} prefix @param {Drawing} draw @param {() => boolean} isLit */
export function patchPicture(name, prefix, draw, isLit) {
  const node = picture(name, (pen, width, height, colours) => draw(pen, width, height, (id) => liveValue(id) ?? valueOf(id), { ...colours, prefix }));
  return follow(node, () => node.classList.toggle("off", !isLit()));
}

/** What each switch had before it was turned off, by address. @type {Map<string, number | string>} */
const remembered = new Map();

/**
 * A switch for something that is off at one value of a parameter.
 * @param {string} name @param {string} id @param {number | string} off @param {number | string} usual @param {() => void} [onStart]
 */
export function power(name, id, off, usual, onStart) {
  const address = inPatch(id);
  const node = iconButton("power", `${name} on`, () => oneStep(() => {
    const now = valueOf(id);
    if (now !== off) remembered.set(address, now);
    set(address, now === off ? remembered.get(address) ?? usual : off);
    if (now === off) onStart?.();
  }));
  node.classList.add("power");
  return follow(node, () => node.setAttribute("aria-pressed", String(valueOf(id) !== off)));
}

import { beginStep, set } from "../link/daemon.js";
import { fullName } from "../link/names.js";
import { parameter, positionOf, valueAt } from "../link/parameters.js";
import { inPatch, valueOf } from "../link/selection.js";
import { follow } from "../link/store.js";
import { box, clamp, element } from "./dom.js";
import { onDrag } from "./drag.js";
import { asSlider } from "./slider.js";

/**
 * A row of bars that one stroke draws across.
 * @param {string[]} ids @param {() => number} length how many are in use @param {() => number | undefined} playing the index of the one that is
 */
export function bars(ids, length, playing) {
  const strip = box("bars", ...ids.map((id, index) => {
    const fill = element("i");
    const node = box("bar", fill);
    const rest = positionOf(parameter(id), 0);
    node.dataset.address = inPatch(id);
    asSlider(node, parameter(id), inPatch(id), fullName(id));
    follow(node, () => node.classList.toggle("playing", Math.floor(playing() ?? -1) === index));
    return follow(node, () => {
      const position = positionOf(parameter(id), valueOf(id));
      Object.assign(fill.style, { bottom: `${100 * Math.min(position, rest)}%`, height: `${100 * Math.abs(position - rest)}%` });
      node.classList.toggle("unused", index >= length());
    });
  }));
  /** @param {PointerEvent} event */
  const draw = (event) => {
    const { left, width, bottom, height } = strip.getBoundingClientRect();
    const id = ids[Math.floor(clamp((event.clientX - left) / width, 0, 0.999) * ids.length)];
    set(inPatch(id), valueAt(parameter(id), (bottom - event.clientY) / height));
  };
  onDrag(strip, () => ({ move: draw, tap: draw, end: beginStep() }));
  return strip;
}

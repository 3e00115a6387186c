import { positionOf } from "../link/parameters.js";
import { follow } from "../link/store.js";
import { box, element } from "./dom.js";
import { onDrag } from "./drag.js";
import { valueEntry } from "./entry.js";
import { turning } from "./knob.js";
import { asSlider, current } from "./slider.js";

/** A slider that lies on its side, with its value. @param {import("../link/parameters.js").Parameter} parameter @param {string} address @param {string} name */
export function fader(parameter, address, name) {
  const fill = element("i");
  const track = box("fader-track", fill);
  const rest = parameter.min === -parameter.max ? 0.5 : 0;
  follow(track, () => {
    const position = positionOf(parameter, current(parameter, address));
    Object.assign(fill.style, { left: `${100 * Math.min(rest, position)}%`, width: `${100 * Math.abs(position - rest)}%` });
    track.style.setProperty("--at", `${100 * position}%`);
  });
  asSlider(track, parameter, address, name);
  onDrag(track, (press) => turning(parameter, address, press));
  return element("div", { class: "fader", "data-address": address, title: parameter.description }, track, valueEntry(parameter, address, name, track));
}

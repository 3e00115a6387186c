// A knob, with a ring for the reach of its modulation and a dot for the newest voice's real value.
import { beginStep, set } from "../link/daemon.js";
import { liveValue } from "../link/live.js";
import { positionOf, valueAt } from "../link/parameters.js";
import { armedSource, colourOf, connect, disarm, reachOf, routesTo } from "../link/routes.js";
import { follow } from "../link/store.js";
import { clamp, element, shape } from "./dom.js";
import { onDrag } from "./drag.js";
import { valueEntry } from "./entry.js";
import { asSlider, current } from "./slider.js";

/** @typedef {import("../link/parameters.js").Parameter} Parameter */

const [VALUE_RADIUS, RING_RADIUS] = [17, 22];
const [PIXELS_FOR_A_SWEEP, PIXELS_FOR_A_STEP] = [200, 6];

/** @param {number} position @param {number} radius */
function onDial(position, radius) {
  const angle = (clamp(position) - 0.5) * 1.5 * Math.PI;
  return `${(24 + radius * Math.sin(angle)).toFixed(2)} ${(25 - radius * Math.cos(angle)).toFixed(2)}`;
}

/** @param {number} one @param {number} other @param {number} radius */
function arc(one, other, radius) {
  const [from, to] = [clamp(Math.min(one, other)), clamp(Math.max(one, other))];
  return to - from < 1e-4 ? "" : `M${onDial(from, radius)}A${radius} ${radius} 0 ${to - from > 2 / 3 ? 1 : 0} 1 ${onDial(to, radius)}`;
}

/** @param {Parameter} parameter @param {() => number} position */
function modulation(parameter, position) {
  const ring = shape("path", { class: "ring" });
  const dot = shape("path", { class: "dot" });
  const group = shape("g", {}, ring, dot);
  follow(group, () => {
    const routes = routesTo(parameter.id);
    const [down, up] = reachOf(routes);
    ring.setAttribute("d", routes.length ? arc(position() + down - 0.004, position() + up + 0.004, RING_RADIUS) : "");
    if (routes.length) ring.style.stroke = colourOf(routes[0].source);
  });
  follow(dot, () => {
    const value = liveValue(parameter.id);
    dot.setAttribute("d", value === undefined ? "" : `M${onDial(positionOf(parameter, value), RING_RADIUS)}h0`);
  });
  return group;
}

/**
 * Up and right both turn it up. On a page that scrolls, a finger has to start sideways.
 * @param {Parameter} parameter @param {string} address @param {PointerEvent} press @returns {import("./drag.js").Gesture}
 */
export function turning(parameter, address, press) {
  let position = positionOf(parameter, current(parameter, address));
  let last = press;
  const steps = parameter.type === "int" && parameter.curve === "linear" ? parameter.max - parameter.min : 0;
  const sweep = clamp(PIXELS_FOR_A_STEP * steps, PIXELS_FOR_A_SWEEP, 4 * PIXELS_FOR_A_SWEEP);
  /** @type {(() => void) | undefined} */
  let endStep;
  return {
    move(event) {
      disarm();
      endStep ??= beginStep();
      position = clamp(position + (event.clientX - last.clientX + last.clientY - event.clientY) / sweep / (event.shiftKey ? 10 : 1));
      last = event;
      set(address, valueAt(parameter, position));
    },
    end: () => endStep?.(),
  };
}

/** @param {Parameter} parameter @param {string} address @param {string} name @param {boolean} routable */
export function knob(parameter, address, name, routable) {
  const lit = shape("path", { class: "arc" });
  const needle = shape("path", { class: "needle" });
  const position = () => positionOf(parameter, current(parameter, address));
  const face = shape("svg", { viewBox: "0 0 48 44", "aria-hidden": "true" }, shape("path", { class: "track", d: arc(0, 1, VALUE_RADIUS) }), lit,
    shape("circle", { cx: "24", cy: "25", r: "12.5" }), needle, ...(routable ? [modulation(parameter, position)] : []));
  const dial = element("div", { class: "dial" }, face);
  const rest = parameter.min < 0 && parameter.min >= -4 * parameter.max ? positionOf(parameter, 0) : 0;
  follow(dial, () => {
    lit.setAttribute("d", arc(rest, position(), VALUE_RADIUS));
    needle.setAttribute("d", `M${onDial(position(), 4)}L${onDial(position(), 11)}`);
  });
  const route = () => routable && armedSource() && connect(armedSource(), parameter.id);
  dial.addEventListener("keydown", (event) => {
    if (event.key !== "Enter" || !routable || !armedSource()) return;
    event.stopImmediatePropagation();
    route();
  });
  asSlider(dial, parameter, address, name);
  onDrag(dial, (press) => ({ ...turning(parameter, address, press), tap: route }));
  return [dial, valueEntry(parameter, address, name, dial)];
}

// Controls that show several parameters as one picture.
import { asSlider } from "./controls.js";
import { get, inPart, set, watch } from "./daemon.js";
import { clamp, element, numbers, onDrag, shape } from "./dom.js";
import { parameter, positionOf, textOf, valueAt } from "./parameters.js";

/** @typedef {import("./parameters.js").Parameter} Parameter */

/** Dims the nodes beyond a length. @param {HTMLElement[]} nodes @param {string} lengthId */
export function dimBeyond(nodes, lengthId) {
  watch(inPart(lengthId), (length) => nodes.forEach((node, index) => node.classList.toggle("unused", index >= length)));
}

/** A row of bars that one stroke draws across. @param {Parameter[]} steps @param {string} lengthId */
export function bars(steps, lengthId) {
  const nodes = steps.map((step) => {
    const fill = element("i");
    const text = element("span");
    const node = element("div", { class: "bar" }, fill, text);
    const rest = positionOf(step, 0);
    asSlider(node, step, inPart(step.id));
    watch(inPart(step.id), (value) => {
      const position = positionOf(step, value);
      fill.style.bottom = `${100 * Math.min(position, rest)}%`;
      fill.style.height = `${100 * Math.abs(position - rest)}%`;
      text.textContent = step.type === "int" ? textOf(step, value) : "";
    });
    return node;
  });
  dimBeyond(nodes, lengthId);
  const strip = element("div", { class: "bars" }, ...nodes);
  /** @param {PointerEvent} event */
  const draw = (event) => {
    const box = strip.getBoundingClientRect();
    const step = steps[Math.floor(clamp((event.clientX - box.left) / box.width, 0, 0.999) * steps.length)];
    set(inPart(step.id), valueAt(step, (box.bottom - event.clientY) / box.height));
  };
  onDrag(strip, (press) => {
    draw(press);
    return draw;
  });
  return strip;
}

/** Each corner's time and level. The knobs below the curve reach the same values from the keyboard. */
const CORNERS = [["", "start"], ["attack", "peak"], ["decay", "sustain"], ["hold", "hold_level"], ["release", "end"]];
/** A stage's share of the width at its longest, and at its shortest. */
const WIDEST = 0.45, NARROWEST = 0.05;

/** @param {string} prefix such as env/1 */
export function envelope(prefix) {
  /** @param {string} name */
  const address = (name) => inPart(`${prefix}/${name}`);
  /** @param {string} name */
  const position = (name) => positionOf(parameter(`${prefix}/${name}`), Number(get(address(name)) ?? 0));
  const line = shape("path", {});
  const handles = CORNERS.map(() => element("div", { class: "point" }));
  const plot = element("div", { class: "envelope", "aria-hidden": "true" },
    shape("svg", { viewBox: "0 0 100 100", preserveAspectRatio: "none" }, line), ...handles);

  /** How far the level has gone, a share `x` through a stage. @param {string} stage @param {number} x */
  const shareOfWay = (stage, x) => {
    if (get(address("fall")) === "exponential" && ["decay", "release"].includes(stage)) return 1 - 1000 ** -x;
    const bend = 2 ** (6 * (Number(get(address("curve")) ?? 0) + (stage === "attack" ? Number(get(address("attack_curve")) ?? 0) : 0)));
    return (x * bend) / (1 + (bend - 1) * x);
  };

  const draw = () => {
    const widths = CORNERS.map(([time]) => (time ? NARROWEST + WIDEST * position(time) : 0));
    const scale = 94 / Math.max(widths.reduce((sum, each) => sum + each), 1);
    let [x, y, path] = [3, 0, "M3 90"];
    CORNERS.forEach(([time, level], index) => {
      const goal = 90 - 80 * position(time === "hold" && position("hold") === 0 ? "sustain" : level);
      for (const share of time ? numbers(24).map((step) => step / 24) : [1]) {
        path += `L${x + share * widths[index] * scale} ${y + (goal - y) * shareOfWay(time, share)}`;
      }
      [x, y] = [x + widths[index] * scale, goal];
      Object.assign(handles[index].style, { left: `${x}%`, top: `${y}%` });
    });
    line.setAttribute("d", `${path}V90`);
  };
  for (const name of [...CORNERS.flat().filter(Boolean), "curve", "attack_curve", "fall"]) watch(address(name), draw);

  CORNERS.forEach(([time, level], index) => onDrag(handles[index], (press) => {
    const box = plot.getBoundingClientRect();
    const start = time ? position(time) : 0;
    return (move) => {
      const across = (move.clientX - press.clientX) / (box.width * WIDEST);
      if (time) set(address(time), valueAt(parameter(`${prefix}/${time}`), start + across));
      set(address(level), clamp((0.9 - (move.clientY - box.top) / box.height) / 0.8));
    };
  }));
  return plot;
}

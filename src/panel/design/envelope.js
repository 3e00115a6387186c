// An envelope's shape, with corners to drag and a playhead. Its knobs reach the same values from the keyboard.
import { picture } from "../controls/canvas.js";
import { clamp, element, numbers } from "../controls/dom.js";
import { onDrag } from "../controls/drag.js";
import { beginStep, set } from "../link/daemon.js";
import { liveOutput, livePosition } from "../link/live.js";
import { parameter, positionOf, valueAt } from "../link/parameters.js";
import { inPatch, valueOf } from "../link/selection.js";
import { dot, fill, glow, rule } from "../pictures/ink.js";

/** @typedef {{ stage: number, time: string, level: string, from: number[], to: number[] }} Segment the ends are x and level, from 0 to 1 */

/** By the numbers that the daemon gives them. The sustain has no time of its own. */
const STAGES = [
  { stage: 1, time: "attack", level: "peak" },
  { stage: 3, time: "decay", level: "sustain" },
  { stage: 2, time: "hold", level: "hold_level" },
  { stage: 4, time: "", level: "" },
  { stage: 5, time: "release", level: "end" },
];
/** A stage's share of the width at its longest. */
const WIDEST = 0.7;
const INSET = 12;

/** @param {string} prefix @returns {Segment[]} */
function segmentsOf(prefix) {
  /** @param {string} name */
  const position = (name) => positionOf(parameter(`${prefix}/${name}`), valueOf(`${prefix}/${name}`));
  const stages = STAGES.filter(({ time }) => (time === "hold" ? position("hold") > 0 : time || valueOf(`${prefix}/mode`) === "gate"));
  const widths = stages.map(({ time }) => (time ? 0.02 + WIDEST * position(time) : 0));
  const timed = widths.reduce((sum, each) => sum + each);
  const sustain = widths.includes(0) ? Math.max(1 - timed, 0.12) : 0;
  let from = [0, position("start")];
  return stages.map((stage, index) => {
    const to = [from[0] + (widths[index] || sustain) / Math.max(timed + sustain, 1), stage.level ? position(stage.level) : from[1]];
    const segment = { ...stage, from, to };
    from = to;
    return segment;
  });
}

/** How far the level has gone, a share `x` through a stage. @param {string} prefix @param {string} time @param {number} x */
function shareOfWay(prefix, time, x) {
  if (valueOf(`${prefix}/fall`) === "exponential" && ["decay", "release"].includes(time)) return 1 - 1000 ** -x;
  const bend = 2 ** (6 * (valueOf(`${prefix}/curve`) + (time === "attack" ? valueOf(`${prefix}/attack_curve`) : 0)));
  return (x * bend) / (1 + (bend - 1) * x);
}

/** @param {HTMLElement} frame @param {string} prefix @param {{ time: string, level: string }} stage */
function corner(frame, prefix, { time, level }) {
  const node = element("div", { class: "corner", "aria-hidden": "true", "data-corner": time });
  const [timeId, levelId] = [`${prefix}/${time}`, `${prefix}/${level}`];
  // The release grows to the left, since its end stays at the edge. Raising `end` would leave a note that never stops.
  const isRelease = time === "release";
  onDrag(node, (press) => {
    const [start, height] = [positionOf(parameter(timeId), valueOf(timeId)), valueOf(levelId)];
    return {
      move(event) {
        const across = (event.clientX - press.clientX) / (frame.clientWidth - 2 * INSET) / WIDEST;
        set(inPatch(timeId), valueAt(parameter(timeId), start + (isRelease ? -across : across)));
        if (!isRelease) set(inPatch(levelId), clamp(height + (press.clientY - event.clientY) / (frame.clientHeight - 2 * INSET)));
      },
      end: beginStep(),
    };
  });
  return node;
}

/** @param {string} prefix such as env/1 @param {string} name */
export function envelope(prefix, name) {
  const frame = picture(`Shape of ${name}`, (pen, width, height, colours) => {
    /** @param {number} x @param {number} level @returns {[number, number]} */
    const point = (x, level) => [INSET + x * (width - 2 * INSET), height - INSET - level * (height - 2 * INSET)];
    const segments = segmentsOf(prefix);
    for (const { to } of segments) rule(pen, { ...colours, prefix }, point(to[0], 0)[0], 0, 1, height);
    pen.beginPath();
    for (const { time, from, to } of segments) {
      for (const x of numbers(25).map((step) => (step - 1) / 24)) {
        pen.lineTo(...point(from[0] + x * (to[0] - from[0]), from[1] + (to[1] - from[1]) * shareOfWay(prefix, time, x)));
      }
    }
    glow(pen, colours.accent);
    pen.lineTo(...point(segments[segments.length - 1].to[0], 0));
    pen.lineTo(...point(0, 0));
    fill(pen, colours.accent, 0.16);
    for (const [time, node] of corners) {
      const segment = segments.find((each) => each.time === time);
      node.hidden = !segment;
      const [x, level] = time === "release" ? segment?.from ?? [] : segment?.to ?? [];
      [node.style.left, node.style.top] = point(x, level).map((pixels) => `${pixels}px`);
    }
    const at = livePosition(prefix) ?? -1;
    const playing = segments.find(({ stage }) => stage === Math.floor(at));
    if (playing) dot(pen, "#fff", ...point(playing.from[0] + (playing.time ? at % 1 : 0.5) * (playing.to[0] - playing.from[0]), liveOutput(prefix) ?? 0));
  });
  /** @type {Map<string, HTMLElement>} */
  const corners = new Map(STAGES.filter(({ time }) => time).map((stage) => [stage.time, corner(frame, prefix, stage)]));
  frame.append(...corners.values());
  return frame;
}

// The last seconds of a modulator that the player moves, such as the wheel.
import { picture } from "../controls/canvas.js";
import { liveOutput } from "../link/live.js";
import { sourceName } from "../link/names.js";
import { isBipolar } from "../link/routes.js";
import { valueOf } from "../link/selection.js";
import { get, put } from "../link/store.js";
import { MARGIN, captions, dot, fill, glow, rule } from "../pictures/ink.js";

const [SECONDS, POINTS, TOP] = [4, 100, 24];

/** @param {string} source */
export function trace(source) {
  /** @returns {number} */
  const now = () => (source.startsWith("macro/") ? valueOf(source) : liveOutput(source) ?? 0);
  put("trace", Array(POINTS).fill(now()));
  const node = picture(`Value of ${sourceName(source)}`, (pen, width, height, colours) => {
    const [style, values] = [{ ...colours, prefix: source }, /** @type {number[]} */ (get("trace"))];
    /** @param {number} index @param {number} value @returns {[number, number]} */
    const point = (index, value) =>
      [(index * (width - MARGIN)) / (POINTS - 1), height - MARGIN - (isBipolar(source) ? (value + 1) / 2 : value) * (height - MARGIN - TOP)];
    for (const level of [0, 0.5, 1]) rule(pen, style, 0, TOP + level * (height - MARGIN - TOP), width, 1);
    pen.beginPath();
    values.forEach((value, index) => pen.lineTo(...point(index, value)));
    glow(pen, colours.accent);
    pen.lineTo(...point(POINTS - 1, 0));
    pen.lineTo(...point(0, 0));
    fill(pen, colours.accent, 0.16);
    dot(pen, "#fff", ...point(POINTS - 1, values[POINTS - 1]));
    captions(pen, style, width, `the last ${SECONDS} s`, values[POINTS - 1].toFixed(2));
  });
  const timer = setInterval(() => {
    if (!node.isConnected) return clearInterval(timer);
    const values = /** @type {number[]} */ (get("trace"));
    if (values.some((value) => value !== now())) put("trace", [...values.slice(1), now()]);
  }, (1000 * SECONDS) / POINTS);
  return node;
}

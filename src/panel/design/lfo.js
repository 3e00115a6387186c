// One cycle of an LFO, with a playhead.
import { picture } from "../controls/canvas.js";
import { clamp, numbers } from "../controls/dom.js";
import { liveOutput, livePosition } from "../link/live.js";
import { valueOf } from "../link/selection.js";
import { dot, fill, glow, rule } from "../pictures/ink.js";

/** Stand-ins for the random waves, of which several cycles are shown. */
const CHANCES = [0.3, -0.7, 0.9, 0.1, -0.4, 0.6, -0.9, -0.1];
const INSET = 12;

/** @param {number} x */
const eased = (x) => clamp(x) ** 2 * (3 - 2 * clamp(x));

/** @param {string} wave @param {number} phase from 0 to 1 @param {number} smooth */
function waveAt(wave, phase, smooth) {
  /** How much of a step is still to come, this far after it. @param {number} since */
  const lag = (since) => (smooth > 0 ? 1 - eased((2 * since) / smooth) : 0);
  if (wave === "sine") return Math.sin(2 * Math.PI * phase);
  if (wave === "triangle") return 1 - 4 * Math.abs(((phase + 0.25) % 1) - 0.5);
  if (wave === "saw") return 2 * phase - 1 + 2 * lag(phase);
  if (wave === "square") return (phase < 0.5 ? 1 : -1) * (1 - 2 * lag(phase % 0.5));
  const cycle = phase * CHANCES.length;
  const [last, next] = [CHANCES.at(Math.floor(cycle) - 1) ?? 0, CHANCES[Math.floor(cycle)]];
  return next + (last - next) * (wave === "drift" ? 1 - eased(cycle % 1) : lag(cycle % 1));
}

/** @param {string} prefix such as lfo/1 @param {string} name */
export const lfo = (prefix, name) => picture(`Shape of ${name}`, (pen, width, height, colours) => {
  const [wave, smooth, start, unipolar] = ["wave", "smooth", "phase", "unipolar"].map((each) => valueOf(`${prefix}/${each}`));
  /** @param {number} x @param {number} value @returns {[number, number]} */
  const point = (x, value) => [INSET + x * (width - 2 * INSET), height - INSET - (unipolar ? value : (value + 1) / 2) * (height - 2 * INSET)];
  const style = { ...colours, prefix };
  for (const quarter of numbers(3)) rule(pen, style, point(quarter / 4, 0)[0], 0, 1, height);
  rule(pen, style, 0, point(0, 0)[1], width, 1, 1);
  pen.beginPath();
  for (let x = 0; x < 1; x += 1 / width) {
    const value = waveAt(wave, (x + start) % 1, smooth);
    pen.lineTo(...point(x, unipolar ? (value + 1) / 2 : value));
  }
  glow(pen, colours.accent);
  pen.lineTo(...point(1, 0));
  pen.lineTo(...point(0, 0));
  fill(pen, colours.accent, 0.16);
  const phase = livePosition(prefix);
  if (phase !== undefined) dot(pen, "#fff", ...point((phase - start + 1) % 1, liveOutput(prefix) ?? 0));
});

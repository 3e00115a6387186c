// What the distortion, the chorus, the delay and the reverb do to a sound. They are sketches of the idea, not measurements.
import { MARGIN, captions, fill, glow, rule, stroke, timeText, wave } from "./ink.js";

/** @typedef {import("./ink.js").Pen} Pen @typedef {import("./ink.js").Value} Value @typedef {import("./ink.js").Style} Style */

const TOP = 22;

/** @param {number} width @param {number} height */
const plot = (width, height) => ({ x: MARGIN, y: TOP, width: width - 2 * MARGIN, height: height - TOP - MARGIN });

/** @param {number} count @param {(x: number) => number} shape of x from 0 to 1 */
const sampled = (count, shape) => Array.from({ length: count }, (_, index) => shape(index / (count - 1)));

/** @param {Pen} pen @param {number} width @param {number} height @param {Value} value @param {Style} style */
export function distortion(pen, width, height, value, style) {
  const [amount, mix] = [Number(value("distortion/amount")), Number(value("distortion/mix"))];
  const gain = 0.1 + 12 * amount ** 2;
  const bias = value("distortion/shape") === "even" ? 0.3 : 0;
  /** @param {number} x */
  const bent = (x) => Math.tanh(gain * (x + bias)) - Math.tanh(gain * bias);
  const peak = Math.max(bent(1), -bent(-1));
  wave(pen, style.accent, sampled(160, (x) => Math.sin(4 * Math.PI * x)).map((dry) => dry + mix * (bent(dry) / peak - dry)), plot(width, height));
  captions(pen, style, width, "a sine, after it");
}

/** @param {Pen} pen @param {number} width @param {number} height @param {Value} value @param {Style} style */
export function chorus(pen, width, height, value, style) {
  const area = plot(width, height);
  const lines = value("chorus/mode") === "ensemble" ? 3 : 2;
  const cycles = Math.min(4 * Number(value("chorus/rate")), 16);
  for (let line = 0; line < lines; line++) {
    pen.beginPath();
    sampled(200, (x) => Math.sin(2 * Math.PI * (cycles * x + line / (lines === 2 ? 4 : 3)))).forEach((sweep, index) =>
      pen.lineTo(area.x + (index * area.width) / 199, area.y + (area.height / 2) * (1 - sweep * Number(value("chorus/depth")))));
    if (line === 0) glow(pen, style.accent);
    else stroke(pen, style.accent, 1.2, 0.5);
  }
  captions(pen, style, width, "the sweep", timeText(cycles / Number(value("chorus/rate"))));
}

/** @param {Pen} pen @param {number} width @param {number} height @param {Value} value @param {Style} style */
export function delay(pen, width, height, value, style) {
  const area = plot(width, height);
  const middle = area.y + area.height / 2;
  const synced = value("delay/sync") !== "off";
  const gap = synced ? area.width / 10 : Math.max((area.width * Math.sqrt(Number(value("delay/time")))) / 5, 3);
  rule(pen, style, 0, middle, width, 1, 1);
  for (let echo = 0; echo * gap < area.width; echo++) {
    const size = (area.height / 2) * (echo === 0 ? 1 : Math.sqrt((Number(value("delay/mix")) || 0.3) * Number(value("delay/feedback")) ** (echo - 1)));
    const [left, right] = echo > 0 && value("delay/pingpong") ? [echo % 2, 1 - (echo % 2)] : [1, 1];
    pen.beginPath();
    pen.rect(area.x + echo * gap, middle - left * size, Math.min(3, gap - 1), (left + right) * size);
    fill(pen, echo === 0 ? style.text : style.accent, (1 - 0.3 * Number(value("delay/damping"))) ** echo);
  }
  captions(pen, style, width, "echoes, left over right", synced ? String(value("delay/sync")) : timeText(Number(value("delay/time"))));
}

/** @param {Pen} pen @param {number} width @param {number} height @param {Value} value @param {Style} style */
export function reverb(pen, width, height, value, style) {
  const area = plot(width, height);
  const [decay, predelay, size, mix] = ["decay", "predelay", "size", "mix"].map((name) => Number(value(`reverb/${name}`)));
  const seconds = Math.sqrt(decay) + 0.3;
  const tail = sampled(Math.round(area.width), (x) => {
    const since = x * seconds - predelay;
    const noise = Math.sin(9973 * x * x + 431 * x);
    return since < 0 ? 0 : noise * Math.sqrt(0.15 + 0.85 * mix) * (1 - Math.exp(-since / (0.005 + 0.04 * size))) * 1000 ** (-since / decay / 2);
  });
  wave(pen, style.accent, tail, area, false);
  rule(pen, { ...style, faint: style.text }, area.x, area.y, 2, area.height, 1);
  captions(pen, style, width, "the tail of a click", timeText(seconds));
}

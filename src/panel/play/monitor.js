// The output as a wave, and as a spectrogram.
import { picture } from "../controls/canvas.js";
import { clamp, element } from "../controls/dom.js";
import { hertzText, label, rule, wave } from "../pictures/ink.js";
import { FRAMES, piecesHeard, recent, sampleRate } from "./audio.js";

/** The spectrogram keeps this many columns, with rows from 40 Hz to 16 kHz. */
const [COLUMNS, ROWS, LOWEST, SPAN] = [300, 192, 40, 400];

/** From silence to the loudest. */
const SHADES = [[21, 23, 28], [52, 34, 94], [158, 52, 110], [240, 120, 60], [255, 236, 170]];

/** The magnitudes of `recent`, by a radix-2 transform under a Hann window. */
function spectrum() {
  const real = new Float32Array(FRAMES), imaginary = new Float32Array(FRAMES);
  for (let index = 0, reversed = 0; index < FRAMES; index++) {
    real[reversed] = recent[index] * (1 - Math.cos((2 * Math.PI * index) / FRAMES));
    let bit = FRAMES >> 1;
    for (; reversed & bit; bit >>= 1) reversed ^= bit;
    reversed |= bit;
  }
  for (let span = 1; span < FRAMES; span *= 2) {
    for (let step = 0; step < span; step++) {
      const cosine = Math.cos((Math.PI * step) / span), sine = -Math.sin((Math.PI * step) / span);
      for (let low = step; low < FRAMES; low += 2 * span) {
        const high = low + span;
        const x = real[high] * cosine - imaginary[high] * sine, y = real[high] * sine + imaginary[high] * cosine;
        real[high] = real[low] - x;
        imaginary[high] = imaginary[low] - y;
        real[low] += x;
        imaginary[low] += y;
      }
    }
  }
  return real.map((x, bin) => (2 * Math.hypot(x, imaginary[bin])) / FRAMES);
}

export function scope() {
  const node = picture("Scope", (pen, width, height, colours) => {
    piecesHeard();
    // Starting on a rising edge holds a steady tone still.
    const start = Math.max(recent.findIndex((value, index) => index < FRAMES / 2 && value < 0 && recent[index + 1] >= 0), 0);
    const scale = 0.9 / recent.reduce((peak, value) => Math.max(peak, Math.abs(value)), 0.1);
    rule(pen, { ...colours, prefix: "" }, 0, height / 2, width, 1, 1);
    wave(pen, colours.accent, recent.subarray(start, start + FRAMES / 2).map((value) => scale * value), { x: 0, y: 0, width, height }, false);
  });
  node.classList.add("scope");
  return node;
}

/** The newest spectrum as pixels, over 75 dB. */
function newColumn() {
  const sizes = spectrum();
  const column = new ImageData(1, ROWS);
  /** @param {number} row */
  const binAt = (row) => Math.min(Math.round((LOWEST * SPAN ** (1 - row / ROWS) * FRAMES) / sampleRate()), FRAMES / 2);
  for (let row = 0; row < ROWS; row++) {
    const level = clamp((20 * Math.log10(Math.max(...sizes.subarray(binAt(row + 1), binAt(row) + 1)) + 1e-9) + 96) / 75, 0, 0.999) * (SHADES.length - 1);
    const [below, above] = SHADES.slice(Math.floor(level));
    column.data.set([...below.map((part, index) => part + (above[index] - part) * (level % 1)), 255], 4 * row);
  }
  return column;
}

export function spectrogram() {
  const history = element("canvas", { width: String(COLUMNS), height: String(ROWS) });
  const historyPen = /** @type {CanvasRenderingContext2D} */ (history.getContext("2d"));
  let drawn = piecesHeard();
  return picture("Spectrogram", (pen, width, height, colours) => {
    const fresh = Math.min(piecesHeard() - drawn, COLUMNS);
    drawn = piecesHeard();
    if (fresh > 0) {
      const column = newColumn();
      historyPen.drawImage(history, -fresh, 0);
      for (let back = 1; back <= fresh; back++) historyPen.putImageData(column, COLUMNS - back, 0);
    }
    pen.drawImage(history, 0, 0, width, height);
    for (const hertz of [100, 1000, 10000]) {
      label(pen, { ...colours, prefix: "" }, hertzText(hertz), 6, Math.max(height * (1 - Math.log(hertz / LOWEST) / Math.log(SPAN)), 9));
    }
  });
}

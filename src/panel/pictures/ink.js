// The strokes and labels that all the pictures share, so that they look like one family.

/** @typedef {CanvasRenderingContext2D} Pen */
/** @typedef {(id: string) => number | string} Value A parameter of the patch, by its full id. */
/** @typedef {{prefix: string, accent: string, faint: string, text: string}} Style */
/** @typedef {{x: number, y: number, width: number, height: number}} Box */

export const MARGIN = 8;
/** The height of a row of labels. */
export const CAPTION = 16;

/** @param {number} x @param {number} low @param {number} high */
export const clamp = (x, low, high) => Math.min(Math.max(x, low), high);

/** @param {number} x */
const short = (x) => String(Number(x.toPrecision(x < 10 ? 2 : 3)));
/** @param {number} hertz */
export const hertzText = (hertz) => (hertz < 999.5 ? `${short(hertz)} Hz` : `${short(hertz / 1000)} kHz`);
/** @param {number} seconds */
export function timeText(seconds) {
  if (seconds < 0.0001) return `${short(seconds * 1e6)} µs`;
  return seconds < 0.9995 ? `${short(seconds * 1000)} ms` : `${short(seconds)} s`;
}

/**
 * Writes a small label, and cuts it short if it is wider than `room`.
 * @param {Pen} pen @param {Style} style @param {string} text @param {number} x @param {number} y
 * @param {CanvasTextAlign} [align] @param {number} [room]
 */
export function label(pen, style, text, x, y, align = "left", room = Infinity) {
  pen.font = "10px system-ui, sans-serif";
  pen.textAlign = align;
  pen.textBaseline = "middle";
  pen.fillStyle = style.text;
  pen.globalAlpha = 0.8;
  const width = room < Infinity ? pen.measureText(text).width : 0;
  pen.fillText(width > room ? `${text.slice(0, Math.max(0, Math.floor((text.length * room) / width) - 2))}…` : text, x, y);
  pen.globalAlpha = 1;
}

/**
 * Labels the top left and top right corners. The right one is left out if both do not fit.
 * @param {Pen} pen @param {Style} style @param {number} width @param {string} left @param {string} [right]
 */
export function captions(pen, style, width, left, right = "") {
  label(pen, style, left, MARGIN, 10, "left", width - 2 * MARGIN);
  if (pen.measureText(left + right).width < width - 3 * MARGIN) label(pen, style, right, width - MARGIN, 10, "right");
}

/**
 * Strokes the current path.
 * @param {Pen} pen @param {string} colour @param {number} width @param {number} [alpha] @param {number[]} [dashes]
 */
export function stroke(pen, colour, width, alpha = 1, dashes = []) {
  pen.strokeStyle = colour;
  pen.lineWidth = width;
  pen.lineJoin = "bevel";
  pen.globalAlpha = alpha;
  pen.setLineDash(dashes);
  pen.stroke();
  pen.setLineDash([]);
  pen.globalAlpha = 1;
}

/**
 * Strokes the current path with a halo. A wide, faint stroke is many times faster than a blurred shadow.
 * @param {Pen} pen @param {string} colour
 */
export function glow(pen, colour) {
  stroke(pen, colour, 4.5, 0.14);
  stroke(pen, colour, 1.6);
}

/** @param {Pen} pen @param {string | CanvasGradient} paint @param {number} [alpha] */
export function fill(pen, paint, alpha = 1) {
  pen.fillStyle = paint;
  pen.globalAlpha = alpha;
  pen.fill();
  pen.globalAlpha = 1;
}

/** @param {Pen} pen @param {string} colour @param {number} x @param {number} y @param {number} [radius] */
export function dot(pen, colour, x, y, radius = 3) {
  for (const [size, alpha] of [[2.1, 0.18], [1, 1]]) {
    pen.beginPath();
    pen.arc(x, y, radius * size, 0, 2 * Math.PI);
    fill(pen, colour, alpha);
  }
}

/**
 * A hairline of the grid, on whole pixels.
 * @param {Pen} pen @param {Style} style @param {number} x @param {number} y @param {number} width @param {number} height
 * @param {number} [alpha]
 */
export function rule(pen, style, x, y, width, height, alpha = 0.5) {
  pen.fillStyle = style.faint;
  pen.globalAlpha = alpha;
  pen.fillRect(Math.round(x), Math.round(y), width, height);
  pen.globalAlpha = 1;
}

/**
 * Begins a path through samples of −1 to 1. Where several share a pixel it keeps the extremes, so no peak is lost.
 * @param {Pen} pen @param {ArrayLike<number>} samples @param {Box} box
 */
export function trace(pen, samples, box) {
  const middle = box.y + box.height / 2;
  const group = Math.max(1, Math.floor(samples.length / box.width));
  const step = box.width / (samples.length - 1);
  pen.beginPath();
  for (let start = 0; start < samples.length; start += group) {
    let [low, high] = [start, start];
    for (let index = start + 1; index < Math.min(start + group, samples.length); index++) {
      if (samples[index] < samples[low]) low = index;
      if (samples[index] > samples[high]) high = index;
    }
    for (const index of low === high ? [low] : [Math.min(low, high), Math.max(low, high)]) {
      pen.lineTo(box.x + index * step, middle - (clamp(samples[index], -1, 1) * box.height) / 2);
    }
  }
}

/**
 * Draws a wave, shaded toward its zero line.
 * @param {Pen} pen @param {string} colour @param {ArrayLike<number>} samples @param {Box} box @param {boolean} [halo]
 */
export function wave(pen, colour, samples, box, halo = true) {
  trace(pen, samples, box);
  if (halo) glow(pen, colour);
  else stroke(pen, colour, 1);
  pen.lineTo(box.x + box.width, box.y + box.height / 2);
  pen.lineTo(box.x, box.y + box.height / 2);
  fill(pen, colour, 0.2);
}

/**
 * A small arrowhead that shows which way the signal flows.
 * @param {Pen} pen @param {Style} style @param {number} x @param {number} y
 */
export function chevron(pen, style, x, y) {
  pen.beginPath();
  pen.moveTo(x - 1.5, y - 3.5);
  pen.lineTo(x + 2, y);
  pen.lineTo(x - 1.5, y + 3.5);
  stroke(pen, style.text, 1.2, 0.6);
}

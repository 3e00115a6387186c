// A plot of decibels against frequency, from 20 Hz to 20 kHz.
import { CAPTION, clamp, fill, glow, label, rule } from "./ink.js";

/** @typedef {[hertz: number, gain: number]} Point */

export class Plot {
  /**
   * Draws the grid. `top` and `bottom` are in decibels.
   * @param {import("./ink.js").Pen} pen @param {number} width @param {number} height
   * @param {import("./ink.js").Style} style @param {number} top @param {number} bottom
   */
  constructor(pen, width, height, style, top, bottom) {
    this.pen = pen;
    this.width = width;
    this.height = height;
    this.style = style;
    this.top = top;
    this.bottom = bottom;
    for (const decade of [10, 100, 1000, 10000]) {
      for (let step = 1; step < 10; step++) rule(pen, style, this.x(step * decade), 0, 1, height, step === 1 ? 0.5 : 0.16);
    }
    rule(pen, style, 0, this.y(1), width, 1);
  }

  /** @param {number} hertz */
  x(hertz) {
    return (this.width * Math.log10(hertz / 20)) / 3;
  }

  /** What lies below the plot is drawn just out of sight. @param {number} gain */
  y(gain) {
    const down = (this.top - 20 * Math.log10(gain + 1e-9)) / (this.top - this.bottom);
    return clamp(CAPTION / 2 + down * (this.height - CAPTION), 1, this.height + 4);
  }

  /**
   * Frequencies `step` pixels apart, with the `exact` ones among them, so that a narrow peak does not flicker as it moves.
   * @param {number} step @param {number[]} [exact]
   */
  frequencies(step, exact = []) {
    const count = Math.ceil(this.width / step);
    return [...Array.from({ length: count + 1 }, (_, index) => 20 * 1000 ** (index / count)), ...exact].sort((a, b) => a - b);
  }

  /** @param {(hertz: number) => number} response @param {number[]} [exact] @returns {Point[]} */
  sample(response, exact = []) {
    return this.frequencies(1.5, exact).map((hertz) => [hertz, response(hertz)]);
  }

  /** Begins a path. @param {Point[]} points */
  path(points) {
    this.pen.beginPath();
    for (const [hertz, gain] of points) this.pen.lineTo(this.x(hertz), this.y(gain));
  }

  /** Fills between the current path and a gain. @param {number} gain @param {string | CanvasGradient} paint @param {number} alpha */
  shade(gain, paint, alpha) {
    this.pen.lineTo(this.width, this.y(gain));
    this.pen.lineTo(0, this.y(gain));
    fill(this.pen, paint, alpha);
  }

  /** A lit curve, over a shade that fades toward the floor. @param {Point[]} points @param {number} [alpha] */
  curve(points, alpha = 0.4) {
    const fade = this.pen.createLinearGradient(0, 0, 0, this.height * 1.25);
    fade.addColorStop(0, this.style.accent);
    fade.addColorStop(1, "transparent");
    this.path(points);
    glow(this.pen, this.style.accent);
    this.shade(0, fade, alpha);
  }

  /** Names the decades. @param {number} [y] */
  axis(y = this.height - 7) {
    for (const [name, hertz] of Object.entries({ 100: 100, "1k": 1000, "10k": 10000 })) {
      label(this.pen, this.style, name, this.x(hertz) - 3, y, "right");
    }
  }
}

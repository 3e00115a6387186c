// The equaliser's response, with a dot for each band.
import { captions, dot, glow } from "./ink.js";
import { Plot } from "./plot.js";
import { BANDS, bandResponse, equaliserResponse } from "./responses.js";

/**
 * @param {import("./ink.js").Pen} pen @param {number} width @param {number} height
 * @param {import("./ink.js").Value} value @param {import("./ink.js").Style} style
 */
export function draw(pen, width, height, value, style) {
  const plot = new Plot(pen, width, height, style, 21, -21);
  const corners = BANDS.map((band) => Number(value(`eq/${band}_frequency`)));
  const gains = BANDS.map((band) => Number(value(`eq/${band}`)));
  const response = equaliserResponse(value);
  BANDS.forEach((band, index) => {
    if (gains[index] === 0) return;
    plot.path(plot.sample(bandResponse(value, band), corners));
    plot.shade(1, style.accent, 0.18);
  });
  plot.path(plot.sample(response, corners));
  glow(pen, style.accent);
  corners.forEach((hertz, index) => dot(pen, gains[index] === 0 ? style.text : style.accent, plot.x(hertz), plot.y(response(hertz))));
  plot.axis();
  captions(pen, style, width, gains.every((gain) => gain === 0) ? "flat" : "");
}

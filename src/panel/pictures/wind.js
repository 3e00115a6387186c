// Wind: the banks' harmonics and the breath, before the band-pass (faint) and after it (bright).
import { bipolar } from "./chance.js";
import { captions, dot, fill, hertzText, stroke } from "./ink.js";
import { Plot } from "./plot.js";
import { bandPassResponse } from "./responses.js";
import { settings } from "./settings.js";

const MOST_HARMONICS = 96;
/** The harmonics stand on the axis, so its labels go below them. */
const AXIS = 14;

/**
 * The amplitude of a harmonic, summed over the five waves of each bank. They are all in phase.
 * @param {import("./ink.js").Value} value @returns {(harmonic: number) => number}
 */
export function harmonicLevels(value) {
  const { number } = settings(value, "wind");
  const [sine, saw, square] = ["sine", "saw", "square"].map((bank) =>
    [0, 1, 2, 3, 4].map((index) => number(`${bank}/level`) * number(`${bank}/taper`) ** index));
  return (harmonic) => {
    let sum = sine[harmonic - 1] ?? 0;
    for (let wave = 1; wave <= 5; wave++) {
      const partial = harmonic / wave;
      if (Number.isInteger(partial)) sum += (2 * saw[wave - 1] + 4 * square[wave - 1] * (partial % 2)) / (Math.PI * partial);
    }
    return sum;
  };
}

/**
 * The breath, at about the level that it has in a band as wide as the gap between two harmonics.
 * @param {Plot} plot @param {import("./settings.js").Settings} wind @param {(hertz: number) => number} response
 */
function drawBreath(plot, wind, response) {
  const level = 0.25 * wind.number("noise/level");
  if (level <= 0) return;
  const slope = -["white", "pink", "brown"].indexOf(wind.text("noise/color")) / 2;
  plot.path(plot.frequencies(2).map((hertz, index) => [hertz, level * (hertz / 1000) ** slope * response(hertz) * 1.35 ** bipolar(0, index)]));
  plot.shade(0, plot.style.text, 0.25);
}

/**
 * @param {import("./ink.js").Pen} pen @param {number} width @param {number} height
 * @param {import("./ink.js").Value} value @param {import("./ink.js").Style} style
 */
export function draw(pen, width, height, value, style) {
  const wind = settings(value, "wind");
  const plot = new Plot(pen, width, height - AXIS, style, 14, -50);
  plot.axis(height - 7);
  pen.save();
  pen.beginPath();
  pen.rect(0, 0, width, height - AXIS);
  pen.clip();
  const centre = wind.number("filter/frequency") * wind.number("filter/smooth") * wind.tracking("filter/keytrack");
  const [band, gain] = [bandPassResponse(centre, wind.number("filter/bandwidth")), wind.number("filter/gain")];
  /** @param {number} hertz */
  const response = (hertz) => gain * band(hertz);
  drawBreath(plot, wind, response);
  plot.curve(plot.sample(response, [centre]), 0.22);

  const [pitch, levelOf] = [wind.pitch(), harmonicLevels(value)];
  const first = Math.ceil(20 / pitch);
  for (let harmonic = first; harmonic < first + MOST_HARMONICS && harmonic * pitch < 20000; harmonic++) {
    const [hertz, level] = [harmonic * pitch, levelOf(harmonic)];
    if (level < 0.001) continue;
    const [x, y] = [plot.x(hertz), plot.y(level * response(hertz))];
    const thickness = Math.min(3, Math.max(0.5, 0.45 * (plot.x(hertz + pitch) - x)));
    pen.beginPath();
    pen.moveTo(x, y);
    pen.lineTo(x, Math.min(y, plot.y(level)));
    stroke(pen, style.text, thickness, 0.22);
    pen.beginPath();
    pen.rect(x - thickness / 2, y, thickness, height + 4 - y);
    fill(pen, style.accent, 0.9);
    if (thickness > 1.8 && y < height) dot(pen, style.accent, x, y, 0.75 * thickness);
  }
  pen.restore();
  captions(pen, style, width, "harmonics", `band-pass ${hertzText(centre)}`);
}

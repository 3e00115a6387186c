// A voice filter's response.
import { captions, dot, fill, hertzText, stroke } from "./ink.js";
import { Plot } from "./plot.js";
import { combLoop, driveResponse, filterResponse } from "./responses.js";
import { settings } from "./settings.js";

/**
 * A comb's teeth are narrower than a pixel, so each is put in at its full height. Where they crowd together, the
 * curve follows their tips, and `troughs` has the floor between them.
 * @param {Plot} plot @param {import("./ink.js").Value} value @param {string} prefix
 */
function combPoints(plot, value, prefix) {
  const [loop, drive, response] = [combLoop(value, prefix), driveResponse(value, prefix), filterResponse(value, prefix)];
  /** @type {import("./plot.js").Point[][]} */
  const [points, troughs] = [[], []];
  let before = loop(20).turns;
  for (const hertz of plot.frequencies(0.75)) {
    const { input, gain, turns } = loop(hertz);
    const level = input * drive(hertz);
    const crowded = turns - before > 0.25;
    if (crowded) troughs.push([hertz, level / (1 + gain)]);
    points.push([hertz, crowded || Math.floor(turns) > Math.floor(before) ? level / (1 - gain) : response(hertz)]);
    before = turns;
  }
  return { points, troughs };
}

/**
 * @param {import("./ink.js").Pen} pen @param {number} width @param {number} height
 * @param {import("./ink.js").Value} value @param {import("./ink.js").Style} style
 */
export function draw(pen, width, height, value, style) {
  const { number, text } = settings(value, style.prefix);
  const type = text("type");
  const rings = type === "comb" || type === "tube";
  const plot = new Plot(pen, width, height, style, rings ? 48 : 30, -42);
  if (type === "off") {
    plot.path([[20, 1], [20000, 1]]);
    stroke(pen, style.accent, 1.5, 0.45, [3, 4]);
    plot.axis();
    return captions(pen, style, width, "off");
  }
  const [cutoff, response] = [number("cutoff"), filterResponse(value, style.prefix)];
  if (rings) {
    const { points, troughs } = combPoints(plot, value, style.prefix);
    plot.path([...points.slice(points.length - troughs.length), ...troughs.reverse()]);
    fill(pen, style.accent, 0.75);
    plot.curve(points);
  } else {
    plot.curve(plot.sample(response, [cutoff]));
  }
  dot(pen, style.accent, plot.x(cutoff), Math.min(plot.y(response(cutoff)), height - 4));
  plot.axis();
  const oscillates = type === "ladder" && number("resonance") > 4 / 4.1;
  captions(pen, style, width, `${oscillates ? "oscillates at " : rings ? "rings at " : ""}${hertzText(cutoff)}`);
}

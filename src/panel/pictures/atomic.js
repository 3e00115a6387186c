// Atomic: events scattered in time and frequency. An atom is wide if it is a tone, and tall if it is a click.
import { bipolar, deviate, uniform } from "./chance.js";
import { CAPTION, captions, clamp, fill, hertzText, label, rule, stroke, timeText } from "./ink.js";
import { settings } from "./settings.js";

/** @typedef {{pen: import("./ink.js").Pen, style: import("./ink.js").Style, atomic: import("./settings.js").Settings,
 *             width: number, top: number, bottom: number}} Scene */

/** Room on the right for the labels of the upright axis. */
const GUTTER = 30;
/** More would only cost time: by then the picture is full. */
const MOST_EVENTS = 360;
/** The page does not know how long a file is, so it is drawn as long as the input's memory. */
const SOUND_SECONDS = 3;

/** Moves `x` toward the nearest whole number by the paper's equation 4. @param {number} x @param {number} exponent */
function warp(x, exponent) {
  const rest = x - Math.round(x);
  return Math.round(x) + Math.sign(rest) * (0.5 - 0.5 * (1 - 2 * Math.abs(rest)) ** exponent);
}

/** The frequency at a quantile from 0 to 1. @param {Scene["atomic"]} atomic @returns {(quantile: number) => number} */
function frequencies(atomic) {
  const [pitch, exponent] = [atomic.pitch(), atomic.number("freq_harmonicity") + 1];
  const [from, to] = ["low", "high"].map((name) => warp(atomic.number(name) / pitch, exponent));
  return (quantile) => pitch * warp(from + quantile * (to - from), 1 / exponent);
}

/** @param {Scene["atomic"]} atomic @returns {(index: number) => number} */
function amplitudes(atomic) {
  const [mean, spread, distribution] = [atomic.number("amp_mean"), atomic.number("amp_spread"), atomic.text("distribution")];
  return (index) => (mean + spread * deviate(distribution, 2, index)) / Math.max(1, mean + 1.5 * spread);
}

/** @param {Scene["atomic"]} atomic @returns {(index: number) => number} */
function sigmas(atomic) {
  const [sigma, spread] = [atomic.number("sigma"), atomic.number("sigma_spread")];
  return (index) => sigma * 4 ** (spread * bipolar(3, index));
}

/** The period in which the noise repeats, or 0. @param {Scene["atomic"]} atomic */
function frozenPeriod(atomic) {
  const freeze = atomic.text("freeze");
  return freeze === "off" ? 0 : freeze === "note" ? 1 / atomic.pitch() : atomic.number("freeze_time");
}

/**
 * Chooses how many seconds to show, marks the periods, and places the onsets from 0 to 1. The view closes in as the
 * density rises, but more slowly, so that its whole range can be seen to thicken.
 * @param {Scene} scene @param {number} plainSeconds The view's length at a density of 200.
 */
function timeline({ pen, style, atomic, width, top, bottom }, plainSeconds) {
  const [density, harmonicity, frozen] = [atomic.number("density"), atomic.number("time_harmonicity"), frozenPeriod(atomic)];
  const period = 1 / atomic.pitch();
  let seconds = plainSeconds * (200 / density) ** 0.65;
  if (harmonicity > 0.05) seconds = period * clamp(Math.round(seconds / period), 4, Math.floor(width / 20));
  const repeats = frozen ? 4 : 1;
  if (frozen) seconds = repeats * frozen;
  const mark = frozen || (harmonicity > 0.05 ? period : 0);
  for (let time = mark / 2; mark && time < seconds; time += mark) rule(pen, style, (width * time) / seconds, top, 1, bottom - top, 0.7);
  const count = Math.min(Math.ceil((density * seconds) / repeats), MOST_EVENTS / repeats);
  const onsets = [];
  for (let index = 0; index < count; index++) {
    const time = (uniform(0, index) * seconds) / repeats;
    const gathered = harmonicity > 0.05 ? period * warp(time / period, 1 / (harmonicity + 1)) : time;
    for (let repeat = 0; repeat < repeats; repeat++) onsets.push({ index, at: ((gathered + mark / 2) / seconds + repeat / repeats) % 1 });
  }
  return { seconds, onsets };
}

/** A square-root scale, which has room both for the first harmonics and for the top octave. @param {Scene} scene */
function frequencyAxis({ pen, style, width, top, bottom }) {
  /** @param {number} hertz */
  const y = (hertz) => bottom - (bottom - top) * Math.sqrt(clamp(hertz / 20000, 0, 1));
  for (const hertz of [1000, 10000]) {
    rule(pen, style, 0, y(hertz), width, 1, 0.5);
    label(pen, style, `${hertz / 1000}k`, width + GUTTER - 5, y(hertz), "right");
  }
  return y;
}

/**
 * A spot of light. Larger ones are fainter, and so are those in a crowd, so that they add up to a glow and not a wall.
 * @param {Scene} scene @param {number} x @param {number} y @param {number} across @param {number} up
 * @param {number} strength @param {number} count @param {number} [slant]
 */
function spot({ pen, style, width, top, bottom }, x, y, across, up, strength, count, slant = 0) {
  const least = count > 150 ? 1.1 : count > 30 ? 1.9 : 2.6;
  const thin = Math.max(across, up) > 8 ? 0.6 : 1;
  const [wide, tall] = [clamp(Math.min(across, width + 4 - x), least * thin, width), Math.max(up, least * thin)];
  const cover = (count * Math.PI * wide * tall) / (width * (bottom - top));
  const alpha = Math.min(1, Math.abs(strength)) / (1.1 + 1.2 * cover);
  for (const [grow, share] of count > 150 ? [[0, 1]] : [[2.2, 0.16], [0, 1]]) {
    pen.beginPath();
    pen.ellipse(x, y, wide + grow, tall + grow, slant, 0, 2 * Math.PI);
    fill(pen, style.accent, alpha * share);
  }
}

/** Each mode draws itself and returns its captions. @type {Record<string, (scene: Scene) => string[]>} */
const MODES = {
  atoms(scene) {
    const { atomic, width } = scene;
    const [y, frequency, amplitude, sigma] = [frequencyAxis(scene), frequencies(atomic), amplitudes(atomic), sigmas(atomic)];
    const { seconds, onsets } = timeline(scene, 0.35);
    for (const { index, at } of onsets) {
      // The shorter an atom is, the wider is its band.
      const [hertz, band] = [frequency(uniform(1, index)), 1 / (Math.PI * sigma(index))];
      const [upper, lower] = [y(hertz + band), y(hertz - band)];
      spot(scene, at * width, (upper + lower) / 2, (width * sigma(index)) / seconds, (lower - upper) / 2, amplitude(index) * (0.6 + 0.4 * uniform(4, index)), onsets.length);
    }
    return ["atoms in time and frequency", timeText(seconds)];
  },

  grains(scene) {
    const { pen, style, atomic, width, top, bottom } = scene;
    const [amplitude, sigma, name] = [amplitudes(atomic), sigmas(atomic), atomic.text("sound")];
    const [position, scatter, scan] = [atomic.number("position"), atomic.number("scatter"), atomic.number("scan")];
    const { seconds, onsets } = timeline(scene, 0.7);
    /** @param {number} at */
    const place = (at) => {
      const moved = position + ((name === "input" ? -scan : scan) * at * seconds) / SOUND_SECONDS;
      return scan === 0 ? position : moved - Math.floor(moved);
    };
    /** @param {number} share */
    const y = (share) => bottom - 4 - (bottom - top - 8) * share;
    const ends = name === "input" ? ["now", "−3 s"] : ["start", "end"];
    ends.forEach((text, end) => label(pen, style, text, width + GUTTER - 4, y(end), "right"));
    pen.beginPath();
    for (let x = 0; x <= width; x += 4) pen[Math.abs(place(x / width) - place((x - 4) / width)) > 0.5 ? "moveTo" : "lineTo"](x, y(place(x / width)));
    stroke(pen, style.text, 1, 0.4, [2, 3]);
    // A grain climbs through the sound as it plays, and faster on a higher key.
    const slant = -Math.atan(((atomic.pitch() / 261.63) * seconds * (bottom - top)) / (SOUND_SECONDS * width)) * (name === "input" ? -1 : 1);
    for (const { index, at } of onsets) {
      const reflected = 1 - Math.abs(1 - Math.abs(place(at) + scatter * bipolar(1, index)));
      spot(scene, at * width, y(reflected), (width * sigma(index)) / seconds, 2.5, (0.12 + 0.5 * uniform(4, index) ** 3 + 0.3 * Math.sqrt(scatter)) * amplitude(index), onsets.length, slant);
    }
    return [name ? `grains of ${name}` : "grains: choose a sound", timeText(seconds)];
  },

  geiger(scene) {
    const amplitude = amplitudes(scene.atomic);
    const { seconds, onsets } = timeline(scene, 0.2);
    stems(scene, onsets.map(({ index, at }) => [at, amplitude(index)]), scene.atomic.number("amp_spread") > 0 ? 0.5 : 0.9);
    return ["clicks at random times", timeText(seconds)];
  },

  dice(scene) {
    const [distribution, count] = [scene.atomic.text("distribution"), 4 * Math.floor(scene.width / 24)];
    const repeat = frozenPeriod(scene.atomic) ? count / 4 : count;
    stems(scene, Array.from({ length: count }, (_, index) => [(index + 0.5) / count, deviate(distribution, 2, index % repeat) / 2.4]), 0.5);
    return ["a new value at every sample", distribution];
  },

  cymbal(scene) {
    const { pen, style, atomic, width } = scene;
    const [y, frequency, amplitude, sines] = [frequencyAxis(scene), frequencies(atomic), amplitudes(atomic), atomic.whole("sines")];
    const count = Math.min(sines, MOST_EVENTS);
    const fade = pen.createLinearGradient(0, 0, width, 0);
    ["transparent", style.accent, style.accent, style.accent, style.accent, "transparent"].forEach((colour, stop) => fade.addColorStop(stop / 5, colour));
    pen.fillStyle = fade;
    for (let index = 0; index < count; index++) {
      // Steps of the golden ratio spread any number of sines evenly, as the engine's stratified draws do.
      const hertz = frequency((0.2 + index * 0.618034 + 0.1 * uniform(1, index)) % 1);
      pen.globalAlpha = Math.min(1, Math.abs(amplitude(index))) * Math.min(1, 3 / count ** 0.6);
      pen.fillRect(0, y(hertz) - 0.6, width, 1.2);
    }
    pen.globalAlpha = 1;
    return [`${sines} steady sine${sines > 1 ? "s" : ""}`, `${hertzText(frequency(0))} to ${hertzText(frequency(1))}`];
  },
};

/** @param {Scene} scene @param {number[][]} values Places from 0 to 1, with heights. @param {number} zero How far down 0 lies. */
function stems({ pen, style, width, top, bottom }, values, zero) {
  const base = top + zero * (bottom - top);
  rule(pen, style, 0, base, width, 1, 0.9);
  pen.fillStyle = style.accent;
  for (const [at, height] of values) {
    const tip = base - clamp(height, -1, 1) * (base - top - 3);
    pen.globalAlpha = values.length > 150 ? 0.3 : 0.55;
    pen.fillRect(at * width - 0.6, tip, 1.2, base - tip);
    pen.globalAlpha = 1;
    pen.fillRect(at * width - 1.25, tip - 1.25, 2.5, 2.5);
  }
}

/**
 * @param {import("./ink.js").Pen} pen @param {number} width @param {number} height
 * @param {import("./ink.js").Value} value @param {import("./ink.js").Style} style
 */
export function draw(pen, width, height, value, style) {
  const atomic = settings(value, "atomic");
  const mode = atomic.text("mode");
  const scene = { pen, style, atomic, width: mode === "dice" || mode === "geiger" ? width : width - GUTTER, top: CAPTION + 4, bottom: height - 5 };
  const [left, right] = MODES[mode](scene);
  captions(pen, style, width, frozenPeriod(atomic) ? `frozen: repeats every ${timeText(frozenPeriod(atomic))}` : left, right);
}

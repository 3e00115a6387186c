// The gain that each of the engine's filters gives a quiet sine, as a function of its frequency in hertz.
// They follow core/filters, core/effects/eq and core/sources/wind, and tests/panel/responses.test.js holds them to it.
import { settings } from "./settings.js";

/** @typedef {import("./ink.js").Value} Value */
/** @typedef {(hertz: number) => number} Response */

/** The engine's default. At other rates only the top octave differs. */
const RATE = 48000;

/** The frequency as the bilinear transform sees it. @param {number} hertz @param {number} rate */
const warp = (hertz, rate) => Math.tan(Math.PI * Math.min(hertz / rate, 0.49));

/**
 * A two-pole section at `ratio` times its cutoff. Its band-pass peaks at unity.
 * @param {string} type @param {number} ratio @param {number} damping 1/Q
 */
function section(type, ratio, damping) {
  const [real, imaginary] = [1 - ratio * ratio, damping * ratio];
  const above = type === "lowpass" ? 1 : type === "bandpass" ? imaginary : type === "highpass" ? ratio * ratio : Math.abs(real);
  return above / Math.hypot(real, imaginary);
}

/**
 * One trip round a comb's or a tube's loop, after core/filters/comb_tuning.h. It rings where `turns` is whole.
 * @param {Value} value @param {string} prefix @param {number} [rate]
 * @returns {(hertz: number) => {input: number, gain: number, turns: number}}
 */
export function combLoop(value, prefix, rate = RATE) {
  const { number, text } = settings(value, prefix);
  const tube = text("type") === "tube";
  const period = rate / Math.min(Math.max(number("cutoff"), 20), rate / 4);
  const [omega, trip] = [(2 * Math.PI) / period, tube ? period / 2 : period];
  const versine = 1 - Math.cos(omega);
  const lossPerFrame = Math.log(1000) / (0.02 * 1000 ** number("resonance") * rate);
  const excess = (number("damping") ** 3 * lossPerFrame * trip) / (1 + 20 * lossPerFrame * trip);
  const width = excess / versine;
  const lag = width / (1 + Math.sqrt(1 + 2 * width));
  const lowpassDelay = Math.atan((lag * Math.sin(omega)) / (1 + lag * versine)) / omega;
  const frames = Math.max(Math.floor(trip - lowpassDelay - 0.5), 1);
  const part = trip - lowpassDelay - frames;
  const allpass = Math.sin((omega * (1 - part)) / 2) / Math.sin((omega * (1 + part)) / 2);
  const allpassDelay = (1 - allpass ** 2) / ((1 + allpass) ** 2 - 2 * allpass * versine);
  const gain = Math.exp(-lossPerFrame * (frames + lowpassDelay + allpassDelay)) * Math.sqrt(1 + excess);
  const leak = 1 - gain ** 2;
  const noisePower = 1 + gain ** 2 / Math.sqrt(leak * (leak + 2 * (RATE / rate) ** 2 * width));
  const blocker = 1 - omega / 16;
  return (hertz) => {
    const angle = (2 * Math.PI * hertz) / rate;
    const [sine, cosine] = [Math.sin(angle), Math.cos(angle)];
    const [real, imaginary] = [1 + lag * (1 - cosine), lag * sine];
    const phase = (frames + 1) * angle - 2 * Math.atan2(allpass * sine, 1 + allpass * cosine) + Math.atan2(imaginary, real);
    // The low-pass's state is added to the input, so only the echo is filtered. The input has a DC blocker.
    const input = Math.sqrt((2 - 2 * cosine) / (1 - 2 * blocker * cosine + blocker ** 2) / noisePower);
    return { input, gain: gain / Math.hypot(real, imaginary), turns: phase / (2 * Math.PI) + (tube ? 0.5 : 0) };
  };
}

/** @param {Value} value @param {string} prefix @param {number} rate @returns {Response} */
function typeResponse(value, prefix, rate) {
  const { number, text } = settings(value, prefix);
  const type = text("type");
  if (type === "comb" || type === "tube") {
    const loop = combLoop(value, prefix, rate);
    return (hertz) => {
      const { input, gain, turns } = loop(hertz);
      return input / Math.sqrt(1 - 2 * gain * Math.cos(2 * Math.PI * turns) + gain * gain);
    };
  }
  const [corner, resonance, steep] = [warp(number("cutoff"), rate), number("resonance"), number("slope") === 24];
  if (type === "ladder") {
    const feedback = 4.1 * resonance;
    return (hertz) => {
      const ratio = warp(hertz, rate) / corner;
      const [real, imaginary] = [1 - ratio * ratio, 2 * ratio]; // (1 + jr)²
      const below = Math.hypot(real * real - imaginary * imaginary + feedback, 2 * real * imaginary);
      return ((1 + feedback) * (steep ? 1 : 1 + ratio * ratio)) / below;
    };
  }
  const damping = (steep ? 0.765367 : Math.SQRT2) * 2 ** (-4.4866 * resonance);
  return (hertz) => {
    const ratio = warp(hertz, rate) / corner;
    return section(type, ratio, damping) * (steep ? section(type, ratio, 1.847759) : 1);
  };
}

/**
 * What `drive` and `gain` add to a filter. The drive's make-up gain lifts a quiet signal, and its anti-aliasing dulls it.
 * @param {Value} value @param {string} prefix @param {number} [rate] @returns {Response}
 */
export function driveResponse(value, prefix, rate = RATE) {
  const { number } = settings(value, prefix);
  const hardness = 8 * number("drive");
  const gain = Math.hypot(1, hardness / 4) * 10 ** (number("gain") / 20);
  const treble = 1 / (1 + hardness ** 2) ** 2;
  return (hertz) => gain * Math.hypot(Math.cos((Math.PI * hertz) / rate), treble * Math.sin((Math.PI * hertz) / rate));
}

/**
 * A voice filter on key 69, where `keytrack` does nothing.
 * @param {Value} value @param {string} prefix @param {number} [rate] @returns {Response}
 */
export function filterResponse(value, prefix, rate = RATE) {
  if (value(`${prefix}/type`) === "off") return () => 1;
  const [shape, drive] = [typeResponse(value, prefix, rate), driveResponse(value, prefix, rate)];
  return (hertz) => shape(hertz) * drive(hertz);
}

/** @param {Value} value @param {string} band "low", "mid" or "high" @param {number} [rate] @returns {Response} */
export function bandResponse(value, band, rate = RATE) {
  const { number } = settings(value, "eq");
  const [root, corner] = [10 ** (number(band) / 40), warp(number(`${band}_frequency`), rate)];
  const q = number("mid_q");
  return (hertz) => {
    const ratio = warp(hertz, rate) / corner;
    const square = ratio * ratio;
    if (band === "mid") return Math.hypot(1 - square, (ratio * root) / q) / Math.hypot(1 - square, ratio / (root * q));
    const slope = Math.sqrt(2 * root) * ratio;
    const tilt = Math.hypot(root - square, slope) / Math.hypot(1 - root * square, slope);
    return band === "low" ? root * tilt : root / tilt;
  };
}

export const BANDS = ["low", "mid", "high"];

/** @param {Value} value @param {number} [rate] @returns {Response} */
export function equaliserResponse(value, rate = RATE) {
  const [low, mid, high] = BANDS.map((band) => bandResponse(value, band, rate));
  return (hertz) => low(hertz) * mid(hertz) * high(hertz);
}

/**
 * Wind's band-pass.
 * @param {number} centre @param {number} octaves @param {number} [rate] @returns {Response}
 */
export function bandPassResponse(centre, octaves, rate = RATE) {
  const [corner, halfWidth] = [warp(centre, rate), 2 ** (octaves / 2)];
  const edge = Math.max(corner / warp(centre / halfWidth, rate), halfWidth);
  return (hertz) => section("bandpass", warp(hertz, rate) / corner, edge - 1 / edge);
}

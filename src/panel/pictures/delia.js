// Delia: the signal after each stage of its chain, from noise to a note. Oscillator 2 has a second row while it is heard.
import { bipolar } from "./chance.js";
import { CAPTION, MARGIN, chevron, clamp, fill, label, stroke, timeText, trace, wave } from "./ink.js";
import { settings } from "./settings.js";

/** @typedef {import("./settings.js").Settings} Settings */

// The chain runs at a rate of its own, so that any pitch takes the same work. Its last three periods are shown.
const FRAMES_PER_PERIOD = 40;
const SHOWN = 3 * FRAMES_PER_PERIOD;
const FRAMES = 12 * SHOWN;
/** @type {Float32Array[]} */
const NOISES = [0, 1].map((stream) => Float32Array.from({ length: FRAMES }, (_, frame) => bipolar(stream, frame)));

/** The one-pole. Noise comes out as loud as it does in the engine, because the quantiser depends on that.
 * @param {Float32Array} input @param {number} cutoff @param {number} rate @param {boolean} noise */
function lowpass(input, cutoff, rate, noise) {
  const [pole, real] = [rate, 48000].map((frames) => 1 - Math.exp((-2 * Math.PI * cutoff) / frames));
  const gain = noise ? Math.sqrt((real * (2 - pole)) / (pole * (2 - real))) : 1;
  let state = 0;
  return input.map((x) => (state += pole * (gain * x - state)));
}

/** @param {Float32Array} input @param {number} period In frames. @param {number} bits */
function holdAndQuantise(input, period, bits) {
  const levels = 2 ** (bits - 1);
  return input.map((_, frame) => Math.round(input[Math.floor(Math.floor(frame / period) * period)] * levels) / levels);
}

/** @param {Float32Array} input @param {string} type @param {number} speed In cycles per frame. @param {number} resonance */
function filterStage(input, type, speed, resonance) {
  const [g, k] = [Math.tan(Math.PI * Math.min(speed, 0.49)), 1 / (0.707 * 2 ** (9 * resonance))];
  const [lowShare, bandShare, highShare] = ["lowpass", "bandpass", "highpass"].map((name) => Number(name === type));
  let [bandState, lowState] = [0, 0];
  return input.map((x) => {
    const high = (x - (g + k) * bandState - lowState) / (1 + g * (g + k));
    const band = g * high + bandState;
    const low = g * band + lowState;
    bandState = 2 * band - bandState;
    lowState = 2 * low - lowState;
    return lowShare * low + bandShare * band + highShare * high;
  });
}

/** @param {string} shape @param {number} amount @returns {(x: number) => number} */
function saturator(shape, amount) {
  const gain = 100 ** (shape === "odd" ? amount : amount / 2) - 0.999;
  const [scale, bend] = [1 / Math.atan(gain), 10 * amount + 0.001];
  /** @param {number} u */
  const soft = (u) => Math.log1p(Math.exp(u)) + u / (8 * amount + 2) - Math.LN2;
  return (x) => scale * Math.atan(gain * (shape === "odd" ? x : soft(bend * x) / bend));
}

/**
 * The signal after the one-pole, the hold and quantiser, the filter and the saturator.
 * @param {Settings} oscillator @param {Float32Array} input @param {number} pitch @param {number} rate
 */
function chain(oscillator, input, pitch, rate) {
  const [tuned, clock, type] = [oscillator.number("tuned"), oscillator.text("resample"), oscillator.text("filter")];
  const source = lowpass(input, 20000 * (1 - tuned) + pitch * tuned, rate, NOISES.includes(input));
  // A hold that is slower than the picture is long is drawn faster, so that its steps can be seen.
  const time = Math.min(oscillator.number("resample_time") * rate, 0.6 * FRAMES_PER_PERIOD);
  const held = holdAndQuantise(source, Math.max(1, clock === "off" ? 1 : clock === "note" ? rate / pitch : time), oscillator.whole("bits"));
  let filtered = held;
  if (type !== "none") for (let stage = 0; stage < 2; stage++) filtered = filterStage(filtered, type, pitch / rate, oscillator.number("resonance"));
  const rms = Math.sqrt(filtered.subarray(-SHOWN).reduce((sum, x) => sum + x * x, 1e-20) / SHOWN);
  filtered = filtered.map((x) => clamp((0.3 * x) / rms, -2, 2));
  return [source, held, filtered, filtered.map(saturator(oscillator.text("shape"), oscillator.number("saturation")))];
}

/** @param {Settings} oscillator @param {string} external What its external signal is. @param {boolean} brief */
function stageNames(oscillator, external, brief) {
  const [clock, bits, type] = [oscillator.text("resample"), oscillator.whole("bits"), oscillator.text("filter")];
  const hold = clock === "off" ? "" : brief || clock === "note" || bits < 24 ? "hold" : `hold ${timeText(oscillator.number("resample_time"))}`;
  const degraded = [hold, bits < 24 && !(brief && hold) ? `${bits} bit` : ""].filter(Boolean).join(", ");
  return [
    oscillator.text("source") === "noise" ? "noise" : external,
    degraded || (brief ? "hold" : "no hold"),
    brief ? "filter" : type === "none" ? "no filter" : type,
    brief ? "shape" : "saturator",
  ];
}

/**
 * @param {import("./ink.js").Pen} pen @param {number} width @param {number} height
 * @param {import("./ink.js").Value} value @param {import("./ink.js").Style} style
 */
export function draw(pen, width, height, value, style) {
  const delia = settings(value, "delia");
  const both = [1, 2].map((number) => settings(value, `delia/osc/${number}`));
  const [levels, ring] = [both.map((oscillator) => oscillator.number("level")), delia.number("ring")];
  const oscillators = levels[1] > 0 || ring > 0 ? both : both.slice(0, 1);
  const pitches = oscillators.map((oscillator) => delia.pitch() * oscillator.detuning());
  const rate = FRAMES_PER_PERIOD * Math.max(Math.min(...pitches), Math.max(...pitches) / 8);
  const columns = oscillators.length + 3;
  const gap = width > 300 ? 14 : 8;
  const stride = (width - 2 * MARGIN + gap) / columns;
  // Each row has its own labels if there is room for them.
  const labelled = height >= 110;
  const rowHeight = (height - 6 - (labelled ? 0 : CAPTION)) / oscillators.length;

  /** @param {import("./ink.js").Box} box @param {Float32Array} signal @param {number} column @param {boolean} idle */
  function panel(box, signal, column, idle) {
    const shown = signal.subarray(-SHOWN).map((x) => (column < 2 ? x : column === 2 ? 1.3 * x : x * 1.05));
    pen.beginPath();
    pen.roundRect(box.x, box.y, box.width, box.height, 4);
    fill(pen, style.accent, idle ? 0.025 : 0.06);
    if (column > 0) chevron(pen, style, box.x - gap / 2, box.y + box.height / 2);
    const inner = { x: box.x + 2, y: box.y + 3, width: box.width - 4, height: box.height - 6 };
    if (!idle) return wave(pen, style.accent, shown, inner, column === columns - 1);
    trace(pen, shown, inner);
    stroke(pen, style.text, 1, 0.25);
  }

  /** @type {Float32Array[]} */
  const outputs = [];
  oscillators.forEach((oscillator, row) => {
    const external = oscillator.text("source") !== "noise";
    const stages = chain(oscillator, external && row === 1 ? outputs[0] : NOISES[row], pitches[row], rate);
    const names = stageNames(oscillator, row === 1 ? "osc 1" : delia.text("input") === "voice" ? "voice" : "input", stride < 70 || (!labelled && columns > 4));
    const idle = [false, oscillator.text("resample") === "off" && oscillator.whole("bits") === 24, oscillator.text("filter") === "none", false];
    const top = CAPTION + row * rowHeight + 2;
    stages.forEach((signal, column) => {
      const box = { x: MARGIN + column * stride, y: top, width: stride - gap, height: rowHeight - (labelled ? CAPTION : 0) - 2 };
      panel(box, signal, column, idle[column]);
      if (labelled || row === 0) label(pen, style, names[column], box.x + box.width / 2, top - 8, "center", stride);
    });
    outputs.push(stages[3]);
  });
  if (outputs.length < 2) return;
  const [first, second] = outputs;
  const total = levels[0] + levels[1] + ring / 2;
  const box = { x: MARGIN + 4 * stride, y: CAPTION + 2, width: stride - gap, height: height - CAPTION - 8 };
  panel(box, first.map((a, frame) => (levels[0] * a + (levels[1] + ring * a) * second[frame]) / total), 4, false);
  label(pen, style, ring > 0 ? "ring" : "mix", box.x + box.width / 2, 10, "center");
}

// Cloud: one note fans out into nine detuned lines, and their sum passes the shaper and the low-pass.
import { uniform } from "./chance.js";
import { CAPTION, MARGIN, chevron, dot, label, rule, stroke, wave } from "./ink.js";
import { settings } from "./settings.js";

const PANS = [0, -0.25, 0.25, 0.5, -0.5, -0.75, 0.75, 1, -1];
const FRAMES_PER_PERIOD = 64;

/**
 * The elliptic low-pass of docs/cloud.md, as a one-pole and a state-variable section.
 * @param {number} speed The cutoff in cycles per frame. @returns {(x: number) => number}
 */
function elliptic(speed) {
  const corner = Math.tan(Math.PI * Math.min(speed, 0.49));
  const radius = Math.hypot(0.40132, 1.11858);
  const [first, g, k] = [0.82245 * corner, radius * corner, (2 * 0.40132) / radius];
  let [pole, bandState, lowState] = [0, 0, 0];
  return (x) => {
    const smooth = (first * x + pole) / (1 + first);
    const high = (smooth - (g + k) * bandState - lowState) / (1 + g * (g + k));
    const band = g * high + bandState;
    const low = g * band + lowState;
    pole = 2 * smooth - pole;
    bandState = 2 * band - bandState;
    lowState = 2 * low - lowState;
    return low + high * (radius / 7.65737) ** 2;
  };
}

/**
 * Four periods of the sound, after four in which the filter settles.
 * @param {import("./settings.js").Settings} cloud @param {number[]} octaves Each oscillator's distance from the note.
 */
function output(cloud, octaves) {
  const [saw, reset, drive] = [cloud.text("wave") === "saw", cloud.text("phase") === "reset", cloud.number("drive")];
  const filter = cloud.number("filter") > 0 ? elliptic(cloud.number("cutoff") / (cloud.pitch() * FRAMES_PER_PERIOD)) : Number;
  const speeds = octaves.map((octave) => 2 ** octave / FRAMES_PER_PERIOD);
  const phases = octaves.map((_, index) => 64 + (reset ? 0 : uniform(5, index)));
  const samples = new Float32Array(4 * FRAMES_PER_PERIOD);
  for (let frame = -samples.length; frame < samples.length; frame++) {
    let sum = 0;
    for (let index = 0; index < speeds.length; index++) {
      const phase = phases[index] + frame * speeds[index];
      sum += saw ? 2 * ((phase + 0.5) % 1) - 1 : Math.sin(2 * Math.PI * phase);
    }
    const clipped = Math.max(-1, Math.min(1, 0.2 * drive * sum));
    const sample = filter((clipped - clipped ** 3 / 3) / Math.min(drive, 1));
    if (frame >= 0) samples[frame] = sample;
  }
  const peak = samples.reduce((most, x) => Math.max(most, Math.abs(x)), 0.7);
  return samples.map((x) => x / peak);
}

/**
 * @param {import("./ink.js").Pen} pen @param {number} width @param {number} height
 * @param {import("./ink.js").Value} value @param {import("./ink.js").Style} style
 */
export function draw(pen, width, height, value, style) {
  const cloud = settings(value, "cloud");
  const octaves = PANS.map((_, index) => cloud.number("spread") * Math.log2(cloud.number(`ratio/${index + 1}`)));
  const vibrato = 0.01 * cloud.number("lfo_amount") * Math.abs(Math.log2(cloud.pitch()));
  const fan = { x: MARGIN + 4, y: CAPTION + 6, width: Math.round(0.58 * width), height: height - CAPTION - 6 - MARGIN };
  const middle = fan.y + fan.height / 2;
  // The view zooms out as the spread grows, but more slowly, so that both a chorus and a chord can be seen to widen.
  const reach = Math.max(...octaves.map(Math.abs)) + vibrato;
  const scale = reach > 0 ? ((fan.height / 2) * Math.min(1, reach ** 0.16) * Math.min(1, reach / 0.002)) / reach : 0;
  const turns = Math.min(cloud.number("lfo_rate"), fan.width / 14);
  const stereo = 0.07 * fan.width * cloud.number("width");

  rule(pen, style, fan.x, middle, fan.width, 1);
  octaves.forEach((octave, index) => {
    const length = fan.width - 4 - stereo * (1 - PANS[index]);
    let y = middle;
    pen.beginPath();
    for (let step = 0, steps = Math.ceil(length / 2.5); step <= steps; step++) {
      const along = (step * length) / (steps * fan.width);
      const open = Math.min(1, along / 0.55);
      y = middle - scale * open * open * (3 - 2 * open) * (octave + vibrato * Math.sin(2 * Math.PI * turns * along));
      pen.lineTo(fan.x + along * fan.width, y);
    }
    stroke(pen, style.accent, 4, 0.09);
    stroke(pen, style.accent, 1.2, 1 - 0.06 * index);
    dot(pen, style.accent, fan.x + length, y, height > 110 ? 2.2 : 1.6);
  });
  dot(pen, style.text, fan.x, middle, 2.5);

  const sum = { ...fan, x: fan.x + fan.width + 20, width: width - fan.x - fan.width - 20 - MARGIN };
  chevron(pen, style, sum.x - 10, middle);
  rule(pen, style, sum.x, middle, sum.width, 1, 0.9);
  wave(pen, style.accent, output(cloud, octaves), sum, false);
  const cents = 1200 * (Math.max(...octaves) - Math.min(...octaves));
  const span = cents < 0.5 ? "in unison" : cents < 200 ? `over ${Math.round(cents)} cents` : `over ${Math.round(cents / 100)} semitones`;
  label(pen, style, `${fan.width > 150 ? "nine" : "9"} ${cloud.text("wave")}s ${span}`, MARGIN, 10, "left", fan.width + 20);
  label(pen, style, "sum", sum.x, 10);
}

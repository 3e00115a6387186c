// Pulsar: one pulsaret under its envelope, and the train of them. Those that a mask mutes are drawn as ghosts.
import { bipolar, uniform } from "./chance.js";
import { CAPTION, MARGIN, chevron, clamp, fill, hertzText, label, rule, stroke, timeText, trace, wave } from "./ink.js";
import { pulsaret } from "./pulsaret.js";
import { settings } from "./settings.js";

/** @typedef {import("./ink.js").Box} Box */

/**
 * Enough onsets to show the masks' whole pattern, twice if there is room. Times are in periods.
 * @param {import("./settings.js").Settings} train @param {number} most
 */
function onsets(train, most) {
  const [burst, rest, chance] = [train.whole("burst"), train.whole("rest"), train.number("probability")];
  const pattern = Array.from({ length: train.whole("pattern_length") }, (_, step) => train.number(`pattern/${step + 1}`) > 0);
  const cycle = Math.max(rest > 0 ? burst + rest : 0, pattern.includes(false) ? pattern.length : 0, chance < 1 ? 6 : 0);
  return Array.from({ length: clamp(2 * cycle, 4, Math.max(most, cycle)) }, (_, index) => ({
    sounds: index % (burst + rest) < burst && pattern[index % pattern.length] && uniform(0, index) < chance,
    time: index + ((index % 2) * train.number("phase")) / 360 + train.number("jitter/time") * uniform(1, index),
    gain: 1 - train.number("jitter/level") * uniform(2, index),
    stretch: 2 ** (train.number("jitter/formant") * bipolar(3, index)),
  }));
}

/**
 * In stereo the left side is the upper row.
 * @param {import("./ink.js").Pen} pen @param {import("./ink.js").Style} style @param {import("./settings.js").Settings} train
 * @param {ReturnType<typeof pulsaret>} shape @param {Box} box
 */
function drawTrain(pen, style, train, shape, box) {
  const events = onsets(train, Math.floor(box.width / 16));
  const period = box.width / (events.length + Math.max(0, shape.periods - 1));
  const [routed, width, scatter] = [train.number("channel_mask") > 0, train.number("width"), train.number("jitter/pan")];
  const rows = routed || width > 0 || scatter > 0 ? 2 : 1;
  const height = box.height / rows;
  for (let row = 0; row < rows; row++) rule(pen, style, box.x, box.y + (row + 0.5) * height, box.width, 1, 0.9);
  events.forEach(({ sounds, time, gain, stretch }, index) => {
    const heard = sounds || routed;
    rule(pen, style, box.x + index * period, box.y, 1, box.height, 0.35);
    pen.beginPath();
    pen.arc(box.x + index * period + 0.5, box.y + box.height + 5, 2, 0, 2 * Math.PI);
    if (sounds) fill(pen, style.accent);
    else stroke(pen, style.text, 1, 0.5);
    for (let row = 0; row < rows; row++) {
      const side = routed ? Number(sounds === (row === 0)) : row === index % 2 ? 1 : 1 - 2 * width;
      const pan = Math.min(1, Math.SQRT2 * Math.cos((Math.PI / 4) * (1 + (row ? -scatter : scatter) * bipolar(4, index))));
      const size = height * gain * side * pan * 0.94;
      if (Math.abs(size) < 1) continue;
      const place = { x: box.x + time * period, y: box.y + (row + 0.5) * height - size / 2, width: Math.max(shape.periods * stretch * period, 2), height: size };
      if (heard) {
        wave(pen, style.accent, shape.samples, place, false);
      } else {
        trace(pen, shape.samples, place);
        stroke(pen, style.text, 1, 0.22);
      }
    }
  });
  if (rows === 2) ["L", "R"].forEach((side, row) => label(pen, style, side, box.x + box.width, box.y + row * height + 6, "right"));
}

/**
 * @param {import("./ink.js").Pen} pen @param {number} width @param {number} height
 * @param {import("./ink.js").Value} value @param {import("./ink.js").Style} style
 */
export function draw(pen, width, height, value, style) {
  const train = settings(value, style.prefix);
  const [shape, pitch] = [pulsaret(train, 256), train.pitch()];
  const one = { x: MARGIN, y: CAPTION + 5, width: Math.round(0.3 * width), height: height - CAPTION - 17 };
  const all = { ...one, x: one.x + one.width + 20, width: width - one.width - 20 - 2 * MARGIN };
  const files = [["wave", "sound"], ["envelope", "envelope_sound"]]
    .filter(([choice]) => train.text(choice) === "sound")
    .map(([, name]) => train.text(name).split("/").pop() || "no sound");

  rule(pen, style, one.x, one.y + one.height / 2, one.width, 1, 0.9);
  for (const box of [one, { ...one, y: one.y + one.height, height: -one.height }]) {
    trace(pen, shape.envelope, box);
    stroke(pen, style.text, 1, 0.4, [2, 3]);
    fill(pen, style.accent, 0.06);
  }
  if (files.length > 0) {
    trace(pen, shape.samples, one);
    stroke(pen, style.accent, 1.5, 0.8, [4, 3]);
  } else {
    wave(pen, style.accent, shape.samples, one);
  }
  chevron(pen, style, all.x - 10, one.y + one.height / 2);
  drawTrain(pen, style, train, shape, all);
  const name = files.join(" × ") || `${one.width > 85 ? "pulsaret " : ""}${timeText(shape.periods / pitch)}`;
  label(pen, style, name, one.x, 10, "left", one.width + 14);
  label(pen, style, `train at ${hertzText(pitch)}`, all.x, 10);
}

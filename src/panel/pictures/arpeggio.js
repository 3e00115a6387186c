// What the arpeggiator makes of a chord of three notes, as a piano roll.
import { MARGIN, captions, fill, rule } from "./ink.js";

const STEPS = 16;
const TOP = 22;
const CHORD = [0, 4, 7];

/** The notes of each step. @param {string} mode @param {number} octaves @returns {number[][]} */
function patternOf(mode, octaves) {
  const chords = Array.from({ length: octaves }, (_, octave) => (mode === "played" ? [4, 0, 7] : CHORD).map((note) => note + 12 * octave));
  const rising = chords.flat().map((note) => [note]);
  const falling = [...rising].reverse();
  if (mode === "chord") return chords;
  if (mode === "down") return falling;
  if (mode === "up_down") return [...rising, ...falling.slice(1, -1)];
  if (mode !== "random") return rising;
  let at = 0;
  return Array.from({ length: STEPS }, (_, step) => rising[(at = (at + 1 + (((step * step * 7) % 11) % (rising.length - 1))) % rising.length)]);
}

/** @param {import("./ink.js").Pen} pen @param {number} width @param {number} height @param {import("./ink.js").Value} value @param {import("./ink.js").Style} style */
export function draw(pen, width, height, value, style) {
  const [octaves, gate, swing] = ["octaves", "gate", "swing"].map((name) => Number(value(`arp/${name}`)));
  const pattern = patternOf(String(value("arp/mode")), octaves);
  const [across, highest, thickness] = [(width - 2 * MARGIN) / STEPS, 12 * octaves - 5, 7];
  for (let step = 0; step < STEPS; step++) {
    rule(pen, style, MARGIN + step * across, TOP, 1, height - TOP, step % 4 ? 0.35 : 1);
    pen.beginPath();
    for (const note of pattern[step % pattern.length]) {
      const y = TOP + 6 + (1 - note / highest) * (height - TOP - MARGIN - thickness - 12);
      pen.roundRect(MARGIN + (step + ((step % 2) * swing) / 2) * across, y, Math.max(gate * across, 2), thickness, 2);
    }
    fill(pen, style.accent);
  }
  captions(pen, style, width, value("arp/mode") === "off" ? "choose a mode, and hold a chord" : "a held chord becomes this", `${value("arp/sync")} notes`);
}

// The curves that the panel draws, held to audio that the program renders.
import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import { mkdtempSync, readFileSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { after, test } from "node:test";
import { uniform } from "../../src/panel/pictures/chance.js";
import { pulsaret } from "../../src/panel/pictures/pulsaret.js";
import { bandPassResponse, equaliserResponse, filterResponse } from "../../src/panel/pictures/responses.js";
import { settings } from "../../src/panel/pictures/settings.js";
import { harmonicLevels } from "../../src/panel/pictures/wind.js";

const RATE = 48000;
const program = process.env.RUMORE ?? new URL("../../build/release/rumore", import.meta.url).pathname;
const rows = JSON.parse(execFileSync(program, ["params", "--json"]));
const defaults = Object.fromEntries(rows.map((row) => [row.id, row.default]));
const folder = mkdtempSync(`${tmpdir()}/rumore-responses-`);
after(() => rmSync(folder, { recursive: true }));

const valuesOf = (patch) => (id) => patch[id] ?? defaults[id];
const under = (prefix, values) => Object.fromEntries(Object.entries(values).map(([name, value]) => [`${prefix}/${name}`, value]));
const decibels = (gain) => 20 * Math.log10(gain);

/** The left side of a second of one held key. */
function render(patch, key) {
  const lines = Object.entries({ "cloud/level": 0, "env/1/attack": 0, ...patch }).map(([id, value]) => `0 /${id} ${value}\n`);
  const input = `0 /patch/init\n${lines.join("")}0.05 /note/play ${key} 127 2\n`;
  execFileSync(program, ["render", "-", "-o", `${folder}/a.wav`, "--duration", "1", "--data-dir", folder], { input, stdio: "pipe" });
  const file = readFileSync(`${folder}/a.wav`);
  const start = file.indexOf("data") + 8;
  return Float64Array.from({ length: RATE }, (_, frame) => file.readFloatLE(start + 8 * frame));
}

function magnitude(audio, hertz) {
  let [real, imaginary] = [0, 0];
  for (let frame = 0; frame < audio.length; frame++) {
    real += audio[frame] * Math.cos((2 * Math.PI * hertz * frame) / RATE);
    imaginary += audio[frame] * Math.sin((2 * Math.PI * hertz * frame) / RATE);
  }
  return Math.hypot(real, imaginary);
}

// A click so quiet that no saturator bends it, which comes once the amplifier has opened. Its whole echo is rendered, so
// the ratio of two spectra is the response.
const CLICK = {
  "atomic/mode": "dice", "env/2/attack": 0.02, "env/2/peak": 0, "env/2/decay": 0.0005, "env/2/hold": 0.001, "env/2/hold_level": 0,
  "mod/1/source": "env/2", "mod/1/target": "atomic/level", "mod/1/amount": 0.001,
  "voice/level": 2, "setup/volume": 12, "master/volume": 12, // The output drops a tail that it takes for silence.
};
const FREQUENCIES = [20, 50, 130, 300, 440, 600, 880, 1000, 1320, 2200, 5000, 9000, 14000, 20000];
const click = render(CLICK, 69);
const dry = FREQUENCIES.map((hertz) => magnitude(click, hertz));

/** Within 0.1 dB, wherever either curve is above −60 dB. The pictures end at −50. */
function assertClose(drawn, measured, where) {
  const [a, b] = [drawn, measured].map((gain) => Math.max(decibels(gain), -60));
  assert.ok(Math.abs(a - b) < 0.1, `${where}: drawn at ${a.toFixed(2)} dB, and measured at ${b.toFixed(2)}`);
}

function assertResponse(patch, response) {
  const wet = render({ ...CLICK, ...patch }, 69);
  FREQUENCIES.forEach((hertz, index) => assertClose(response(hertz), magnitude(wet, hertz) / dry[index], `${hertz} Hz`));
}

for (const type of ["lowpass", "bandpass", "highpass", "notch", "ladder", "comb", "tube"]) {
  for (const values of [
    { slope: 24, cutoff: 440, resonance: 0.5, damping: 0.8 },
    { slope: 12, cutoff: 5000, resonance: 0.2, damping: 0.1, drive: 0.4, gain: -5 },
  ]) {
    test(`a ${type} is drawn as it sounds with ${JSON.stringify(values)}`, () => {
      const patch = under("filter/1", { type, ...values });
      assertResponse(patch, filterResponse(valuesOf(patch), "filter/1"));
    });
  }
}

for (const values of [
  { low: 12, mid: -9, high: 6 },
  { low: -18, low_frequency: 400, mid: 18, mid_frequency: 2000, mid_q: 6, high: -12, high_frequency: 12000 },
]) {
  test(`the equaliser is drawn as it sounds with ${JSON.stringify(values)}`, () => {
    const patch = under("eq", values);
    assertResponse(patch, equaliserResponse(valuesOf(patch)));
  });
}

test("wind's harmonics are drawn at the levels that they have after the band-pass", () => {
  const patch = under("wind", {
    level: 0.1, "sine/taper": 0.3, "saw/level": 0.4, "saw/taper": 0.7, "square/level": 0.6, "filter/frequency": 1500, "filter/bandwidth": 1,
  });
  const steady = render(patch, 69).subarray(RATE / 2);
  const [levelOf, band] = [harmonicLevels(valuesOf(patch)), bandPassResponse(1500, 1)];
  const scale = magnitude(steady, 440) / (levelOf(1) * band(440));
  for (let harmonic = 2; harmonic <= 20; harmonic++) {
    assertClose(levelOf(harmonic) * band(440 * harmonic), magnitude(steady, 440 * harmonic) / scale, `harmonic ${harmonic}`);
  }
});

for (const values of [
  { wave: "sine", envelope: "hann", cycles: 3, "fm/amount": 0.3, "fm/ratio": 2 },
  { wave: "pulse", envelope: "gauss", cycles: 2 },
  { wave: "saw", envelope: "exp_decay" },
  { wave: "square", envelope: "linear_attack" },
  { wave: "triangle", envelope: "hann2", hybrid: 0.5 },
  { wave: "db2", envelope: "rect" },
  { wave: "db5", envelope: "sine" },
  { wave: "bior3.5", envelope: "linear_decay" },
  { wave: "cosmic", envelope: "exp_attack" },
  { wave: "sine", envelope: "sine", cycles: 16, octave: -4, formant: 8, overlap_limit: 0, overflow: "cut", fade: 0.5, rest: 1 },
]) {
  test(`a pulsaret is drawn in the shape that it has with ${JSON.stringify(values)}`, () => {
    const patch = under("pulsar/1", { level: 0.1, octave: -7, formant: 200, ...values });
    const train = settings(valuesOf(patch), "pulsar/1");
    const frames = Math.round((pulsaret(train, 2).periods * RATE) / train.pitch());
    const { samples } = pulsaret(train, frames + 1);
    const audio = render(patch, 60);
    // The engine's latency is not the picture's concern, so the best alignment counts.
    const likeness = Math.max(...Array.from({ length: 128 }, (_, lag) => {
      const heard = audio.subarray(0.05 * RATE + lag, 0.05 * RATE + lag + samples.length);
      return samples.reduce((sum, x, frame) => sum + x * heard[frame], 0) / (Math.hypot(...samples) * Math.hypot(...heard));
    }));
    assert.ok(likeness > 0.97, `the correlation is ${likeness}`);
  });
}

/** A pen that counts its calls, and fails on a number that a canvas would silently drop. */
function strictPen(count) {
  const finite = (name, values) => assert.ok(values.every((x) => (typeof x === "number" ? Number.isFinite(x) : !/NaN|Infinity/.test(x))), `${name}(${values})`);
  return new Proxy({}, {
    get: (_, name) => (...values) => {
      count();
      finite(name, values);
      return { width: 40, addColorStop() {} };
    },
    set: (_, name, value) => finite(name, [value]) ?? true,
  });
}

for (const [name, prefix] of Object.entries({ atomic: "", cloud: "", delia: "", equaliser: "", wind: "", filter: "filter/2", pulsar: "pulsar/3" })) {
  test(`the picture of ${name} is finite and small at any settings`, async () => {
    const { draw } = await import(`../../src/panel/pictures/${name}.js`);
    const places = new Map(rows.map((row, index) => [row.id, index]));
    for (let seed = 0; seed < 60; seed++) {
      const value = (id) => {
        const [row, chance] = [rows[places.get(id)], uniform(seed, places.get(id))];
        const choices = row.type === "choice" ? row.choices : row.type === "text" ? ["", "input", "mine/rain"] : [row.min, row.max, Number(row.default)];
        return choices[Math.floor(chance * choices.length)];
      };
      let calls = 0;
      draw(strictPen(() => calls++), ...(seed % 2 ? [200, 80] : [560, 200]), value, { prefix, accent: "red", faint: "grey", text: "white" });
      assert.ok(calls > 5 && calls < 20000, `${calls} calls with seed ${seed}`);
    }
  });
}

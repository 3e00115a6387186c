// One pulsaret, as docs/pulsar.md defines it. A file's shape is not known to the page, so a plain one stands in for it.

/** The scaling filters and signs of core/sources/pulsar/waves.cpp. @type {Record<string, [number[], number, number[]?]>} */
const WAVELETS = {
  db2: [[0.48296, 0.83652, 0.22414, -0.12941], 1],
  db5: [[0.1601, 0.60383, 0.72431, 0.13843, -0.24229, -0.03224, 0.07757, -0.00624, -0.01258, 0.00334], 1],
  "bior3.5": [
    [-0.01381, 0.04143, 0.05248, -0.26793, -0.07182, 0.96675, 0.96675, -0.07182, -0.26793, 0.05248, 0.04143, -0.01381],
    -1,
    [0, 0, 0, 0, 0.17678, 0.53033, 0.53033, 0.17678, 0, 0, 0, 0],
  ],
};

/** The cascade algorithm. @param {number[]} scaling @param {number} sign @param {number[]} [dual] */
function wavelet(scaling, sign, dual = scaling) {
  let shape = [...dual].reverse().map((tap, index) => tap * (index % 2 ? -sign : sign));
  while (shape.length < 600) {
    const finer = new Array(2 * shape.length + scaling.length - 2).fill(0);
    shape.forEach((x, index) => scaling.forEach((tap, offset) => (finer[2 * index + offset] += x * tap)));
    shape = finer;
  }
  const peak = Math.max(...shape.map(Math.abs));
  /** @param {number} x */
  return (x) => shape[Math.round(x * (shape.length - 1))] / peak;
}

/** @param {number} x */
const inspiral = (x) => 1.005 ** 0.625 - (1.005 - x) ** 0.625;

/** @type {Record<string, (x: number, harmonics: number) => number>} */
const WAVES = {
  sine: (x) => Math.sin(2 * Math.PI * x),
  saw: (x) => (x < 0.5 ? 2 * x : 2 * x - 2),
  square: (x) => (x < 0.5 ? 1 : -1),
  triangle: (x) => (x < 0.25 ? 4 * x : x < 0.75 ? 2 - 4 * x : 4 * x - 4),
  pulse(x, harmonics) {
    const angle = Math.PI * (x - 0.5);
    return Math.abs(angle) < 1e-6 ? 1 : (Math.sin(harmonics * angle) * Math.cos((harmonics + 1) * angle)) / (harmonics * Math.sin(angle));
  },
  cosmic: (x) => Math.sin((16 * Math.PI * inspiral(x)) / inspiral(1)) / (3.1 * (1.005 - x) ** 0.25),
  ...Object.fromEntries(Object.entries(WAVELETS).map(([name, filters]) => [name, wavelet(...filters)])),
};

/** @type {Record<string, (x: number) => number>} */
const ENVELOPES = {
  rect: () => 1,
  hann: (x) => Math.sin(Math.PI * x) ** 2,
  hann2: (x) => (Math.abs(x - 0.5) < 0.25 ? 1 : Math.sin(2 * Math.PI * x) ** 2),
  gauss: (x) => Math.exp(-18 * (x - 0.5) ** 2),
  sine: (x) => Math.sin(Math.PI * x),
  linear_attack: (x) => x,
  linear_decay: (x) => 1 - x,
  exp_attack: (x) => Math.exp(5 * (x - 1)),
  exp_decay: (x) => Math.exp(-5 * x),
};

/**
 * The pulsaret's length in periods, and `count` samples of it and of its envelope.
 * @param {import("./settings.js").Settings} train @param {number} count
 */
export function pulsaret(train, count) {
  const hybrid = train.number("hybrid");
  const natural = 1 / ((hybrid * train.number("formant")) / train.pitch() + 1 - hybrid);
  const periods = Math.min(natural, train.whole("overlap_limit") + 1);
  const cut = natural > periods && train.text("overflow") === "cut";
  const fade = cut ? Math.max(train.number("fade") / periods, 1e-6) : 0;
  const [wave, window] = [WAVES[train.text("wave")] ?? WAVES.sine, ENVELOPES[train.text("envelope")] ?? ENVELOPES.rect];
  const [cycles, harmonics] = [train.whole("cycles"), train.whole("harmonics")];
  const [depth, ratio] = [train.number("fm/amount"), train.number("fm/ratio")];
  const [samples, envelope] = [new Float32Array(count), new Float32Array(count)];
  for (let index = 1; index < count - 1; index++) {
    const shown = index / (count - 1);
    const x = cut ? (shown * periods) / natural : shown;
    const phase = cycles * x + depth * Math.sin(2 * Math.PI * ratio * cycles * x);
    envelope[index] = window(x) * (1 - shown < fade ? Math.sin((Math.PI * (1 - shown)) / (2 * fade)) ** 2 : 1);
    samples[index] = envelope[index] * wave(phase - Math.floor(phase), harmonics);
  }
  return { periods, samples, envelope };
}

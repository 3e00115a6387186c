// The scope, the spectrogram and the Listen button. The daemon sends audio only while one of them is in use.
import { on, onLeaving, socketAt } from "./daemon.js";
import { button, card, clamp, element } from "./dom.js";

const SIZE = 2048;
const recent = new Float32Array(SIZE);
let rate = 48000;
/** @type {WebSocket | undefined} */
let socket;
/** @type {(() => void) | undefined} */
let redraw;
/** @type {AudioContext | undefined} */
let speakers;
let nextStart = 0;

/** @param {AudioContext} context @param {Float32Array} samples */
function play(context, samples) {
  const buffer = context.createBuffer(2, samples.length / 2, rate);
  for (const side of [0, 1]) buffer.copyToChannel(samples.filter((_, index) => index % 2 === side), side);
  // Two clocks never quite agree, so the margin is made afresh when it has run out or grown long.
  if (nextStart < context.currentTime || nextStart > context.currentTime + 0.4) {
    nextStart = Math.round((context.currentTime + 0.12) * rate) / rate;
  }
  const source = new AudioBufferSourceNode(context, { buffer });
  source.connect(context.destination);
  source.start(nextStart);
  nextStart += buffer.duration;
}

/** @param {MessageEvent<ArrayBuffer>} event */
function receive({ data }) {
  rate = new Float32Array(data)[0];
  const samples = new Float32Array(data, 4);
  const count = Math.min(samples.length / 2, SIZE);
  recent.copyWithin(0, count);
  for (let frame = 0; frame < count; frame++) recent[SIZE - count + frame] = (samples[2 * frame] + samples[2 * frame + 1]) / 2;
  if (speakers) play(speakers, samples);
  if (!document.hidden) redraw?.();
}

function tend() {
  const wanted = speakers !== undefined || (redraw !== undefined && !document.hidden);
  const open = socket !== undefined && socket.readyState <= WebSocket.OPEN;
  if (open && !wanted) socket?.close();
  if (wanted && !open) (socket = socketAt("/audio")).addEventListener("message", receive);
}
on("online", tend);
document.addEventListener("visibilitychange", tend);

/** The magnitudes of `recent`, by a radix-2 transform under a Hann window. */
function spectrum() {
  const real = new Float32Array(SIZE), imaginary = new Float32Array(SIZE);
  for (let index = 0, reversed = 0; index < SIZE; index++) {
    real[reversed] = recent[index] * (1 - Math.cos((2 * Math.PI * index) / SIZE));
    let bit = SIZE >> 1;
    for (; reversed & bit; bit >>= 1) reversed ^= bit;
    reversed |= bit;
  }
  for (let span = 1; span < SIZE; span *= 2) {
    for (let step = 0; step < span; step++) {
      const cosine = Math.cos((Math.PI * step) / span), sine = -Math.sin((Math.PI * step) / span);
      for (let low = step; low < SIZE; low += 2 * span) {
        const high = low + span;
        const x = real[high] * cosine - imaginary[high] * sine, y = real[high] * sine + imaginary[high] * cosine;
        real[high] = real[low] - x;
        imaginary[high] = imaginary[low] - y;
        real[low] += x;
        imaginary[low] += y;
      }
    }
  }
  return real.map((x, bin) => (2 * Math.hypot(x, imaginary[bin])) / SIZE);
}

/** @param {CanvasRenderingContext2D} pen */
function drawScope(pen) {
  const { width, height } = pen.canvas;
  // Starting on a rising edge holds a steady tone still.
  const start = Math.max(recent.findIndex((value, index) => index < SIZE / 2 && value < 0 && recent[index + 1] >= 0), 0);
  const scale = 0.45 / recent.reduce((peak, value) => Math.max(peak, Math.abs(value)), 0.1);
  pen.clearRect(0, 0, width, height);
  pen.beginPath();
  for (let frame = 0; frame < SIZE / 2; frame++) pen.lineTo((2 * frame * width) / SIZE, height * (0.5 - scale * recent[start + frame]));
  Object.assign(pen, { strokeStyle: "#f2994a", lineWidth: 2 }).stroke();
}

/** From 40 Hz at the bottom to 16 kHz at the top, over 75 dB. @param {CanvasRenderingContext2D} pen */
function drawSpectrogram(pen) {
  const { width, height } = pen.canvas;
  const sizes = spectrum();
  /** @param {number} y */
  const binAt = (y) => Math.min(Math.round((40 * 400 ** (1 - y / height) * SIZE) / rate), SIZE / 2);
  pen.drawImage(pen.canvas, -3, 0);
  for (let y = 0; y < height; y++) {
    const level = clamp((20 * Math.log10(Math.max(...sizes.subarray(binAt(y + 1), binAt(y) + 1)) + 1e-9) + 92) / 75);
    pen.fillStyle = `hsl(${260 + 150 * level} ${20 + 70 * level}% ${5 + 72 * level * level}%)`;
    pen.fillRect(width - 3, y, 3, 1);
  }
}

export function monitor() {
  const names = ["scope", "spectrogram"];
  const canvases = names.map((name) => element("canvas", { width: "720", height: "260", role: "img", "aria-label": name }));
  const [scope, spectrogram] = canvases.map((canvas) => /** @type {CanvasRenderingContext2D} */ (canvas.getContext("2d")));
  redraw = () => {
    drawScope(scope);
    drawSpectrogram(spectrogram);
  };
  tend();
  onLeaving(() => {
    redraw = undefined;
    queueMicrotask(tend);
  });
  return names.map((name, index) => card(name, "half", canvases[index]));
}

export function listenButton() {
  const node = button("Listen", () => {
    speakers?.close();
    speakers = speakers ? undefined : new AudioContext({ sampleRate: rate });
    node.setAttribute("aria-pressed", String(speakers !== undefined));
    tend();
  });
  node.title = "Play the daemon's output in this browser";
  return node;
}

// The daemon's output. It is sent only while something here shows or plays it.
import { on, socketAt } from "../link/daemon.js";
import { get, put } from "../link/store.js";

export const FRAMES = 2048;

/** The newest output, in mono. */
export const recent = new Float32Array(FRAMES);

/** @type {WebSocket | undefined} */
let socket;
/** @type {AudioContext | undefined} */
let speakers;
let nextStart = 0;

export const sampleRate = () => /** @type {number} */ (get("sample rate") ?? 48000);

/** Counts the pieces that have come, for views to follow. @returns {number} */
export const piecesHeard = () => get("audio pieces") ?? 0;

/** @param {AudioContext} context @param {Float32Array} samples */
function play(context, samples) {
  const rate = sampleRate();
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
  put("sample rate", new Float32Array(data)[0]);
  const samples = new Float32Array(data, 4);
  const count = Math.min(samples.length / 2, FRAMES);
  recent.copyWithin(0, count);
  for (let frame = 0; frame < count; frame++) recent[FRAMES - count + frame] = (samples[2 * frame] + samples[2 * frame + 1]) / 2;
  if (speakers) play(speakers, samples);
  put("audio pieces", piecesHeard() + 1);
}

function tendAudio() {
  const wanted = speakers !== undefined || (document.querySelector(".scope") !== null && get("online"));
  const open = socket !== undefined && socket.readyState <= WebSocket.OPEN;
  if (open && !wanted) socket?.close();
  if (wanted && !open) (socket = socketAt("/audio")).addEventListener("message", receive);
}

export function toggleListening() {
  speakers?.close();
  speakers = speakers ? undefined : new AudioContext({ sampleRate: sampleRate() });
  put("listening", speakers !== undefined);
  tendAudio();
}

for (const news of ["online", "offline", "place"]) on(news, tendAudio);

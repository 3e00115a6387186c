// The connection, and the panel's copy of the daemon's values.
import { decode, encode } from "./osc.js";

/** @typedef {import("./osc.js").Value} Value */
/** @typedef {(...values: any[]) => void} Listener */

/** @type {Map<string, Value>} */
const values = new Map();
/** @type {Map<string, Set<Listener>>} */
const listeners = new Map();
/** @type {WebSocket | undefined} */
let socket;
let page = new AbortController();

export const selection = { part: 1 };

/** @param {string} id such as cloud/spread */
export const inPart = (id) => `/part/${selection.part}/${id}`;

/** @param {string} address @param {Value[]} rest */
export function send(address, ...rest) {
  if (socket?.readyState === WebSocket.OPEN) socket.send(encode(address, rest));
}

/** Hears an address, or the panel's own news, for good. @param {string} address @param {Listener} listener */
export function on(address, listener) {
  listeners.set(address, (listeners.get(address) ?? new Set()).add(listener));
}

/** @param {string} address @param {Value[]} rest */
export function announce(address, ...rest) {
  if (address.startsWith("/") && rest.length === 1) values.set(address, rest[0]);
  for (const listener of [...(listeners.get(address) ?? [])]) listener(...rest);
}

/** Hears an address until the page is left, starting with what is known. @param {string} address @param {Listener} listener */
export function watch(address, listener) {
  on(address, listener);
  onLeaving(() => listeners.get(address)?.delete(listener));
  if (values.has(address)) listener(values.get(address));
}

/** @param {() => void} action */
export const onLeaving = (action) => page.signal.addEventListener("abort", action);

export function leavePage() {
  page.abort();
  page = new AbortController();
}

/** @param {string} address */
export const get = (address) => values.get(address);

/** The daemon does not echo a client's own change. @param {string} address @param {Value} value */
export function set(address, value) {
  if (values.get(address) === value) return;
  send(address, value);
  announce(address, value);
}

/** @param {string} path */
export const socketAt = (path) => Object.assign(new WebSocket(`ws://${location.host}${path}`), { binaryType: "arraybuffer" });

/** Announces "online" and "offline", and keeps trying for ever. */
export function connect() {
  const mine = (socket = socketAt("/"));
  let silence = 0;
  const lost = () => {
    if (socket !== mine) return;
    socket = undefined;
    mine.close();
    announce("offline");
    setTimeout(connect, 500);
  };
  mine.addEventListener("open", () => {
    send("/subscribe");
    announce("online");
  });
  mine.addEventListener("message", ({ data }) => {
    // Meters come ten times a second, so silence means that the other side has lost its power or its network.
    clearTimeout(silence);
    silence = setTimeout(lost, 5000);
    if (typeof data === "string") return;
    const message = decode(data);
    announce(message.address, ...message.values);
  });
  mine.addEventListener("close", lost);
}

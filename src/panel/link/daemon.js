// The connection to the daemon. Every message with one argument is also kept in the store, under its address.
import { decode, encode } from "./osc.js";
import { get, put } from "./store.js";

/** @typedef {import("./osc.js").Value} Value */
/** @typedef {(...values: any[]) => void} Listener */

/** @type {Map<string, Set<Listener>>} */
const listeners = new Map();
/** @type {WebSocket | undefined} */
let socket;
let retry = 0;

/** @param {string} address @param {Value[]} values */
export function send(address, ...values) {
  if (socket?.readyState === WebSocket.OPEN) socket.send(encode(address, values));
}

/** The daemon does not echo a client's own change, so this keeps the value too. @param {string} address @param {Value} value */
export function set(address, value) {
  if (get(address) === value || !get("online")) return;
  send(address, value);
  put(address, value);
}

/**
 * Hears an address, or the panel's own news such as "online", until the function that it returns is called.
 * @param {string} address @param {Listener} listener
 */
export function on(address, listener) {
  listeners.set(address, (listeners.get(address) ?? new Set()).add(listener));
  return () => void listeners.get(address)?.delete(listener);
}

/** Hears an address for as long as the node is on the page. @param {Node} node @param {string} address @param {Listener} listener */
export function hear(node, address, listener) {
  const stop = on(address, (...values) => (node.isConnected ? listener(...values) : stop()));
}

/** @param {string} address @param {any[]} values */
export function announce(address, ...values) {
  if (address.startsWith("/") && values.length === 1) put(address, values[0]);
  for (const listener of [...(listeners.get(address) ?? [])]) listener(...values);
}

/** Makes all that is sent until the returned function is called one step to undo. */
export function beginStep() {
  send("/undo/group", 1);
  return () => send("/undo/group", 0);
}

/** @param {() => void} change */
export function oneStep(change) {
  const end = beginStep();
  change();
  end();
}

/** @param {string} path */
export const socketAt = (path) => Object.assign(new WebSocket(`ws://${location.host}${path}`), { binaryType: "arraybuffer" });

function disconnect() {
  clearTimeout(retry);
  retry = 0;
  socket?.close();
  socket = undefined;
  put("online", false);
  announce("offline");
}

/** It asks by HTTP, because Firefox delays a WebSocket by up to a minute once several have failed. */
function awaitReturn() {
  const mine = (retry = setTimeout(async () => {
    const response = await fetch("/?HOST_INFO", { signal: AbortSignal.timeout(3000) }).catch(() => undefined);
    if (retry !== mine) return;
    // A login that has lapsed also closes the socket. Loading the page again brings the login page.
    if (response?.status === 401) location.reload();
    else if (response?.ok) connect();
    else awaitReturn();
  }, 500));
}

/** Announces "online" and "offline", and "lost" if that was not our choice. It keeps trying for ever. */
function connect() {
  const mine = (socket = socketAt("/"));
  let silence = 0;
  const lost = () => {
    if (socket !== mine) return;
    disconnect();
    announce("lost");
    awaitReturn();
  };
  mine.addEventListener("open", () => {
    send("/subscribe");
    put("online", true);
    announce("online");
  });
  mine.addEventListener("message", ({ data }) => {
    // Meters come ten times a second, so silence means that the other side has lost its power or its network.
    clearTimeout(silence);
    silence = setTimeout(lost, 5000);
    if (typeof data === "string" || socket !== mine) return;
    const message = decode(data);
    announce(message.address, ...message.values);
  });
  mine.addEventListener("close", lost);
}

/** A hidden tab has no connection, so it costs the daemon nothing. */
export function stayConnected() {
  document.addEventListener("visibilitychange", () => (document.hidden ? disconnect() : socket ?? connect()));
  if (!document.hidden) connect();
}

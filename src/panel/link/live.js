// What the newest voice is doing, kept in the store under keys that start with "live".
import { on } from "./daemon.js";
import { get, put } from "./store.js";

/**
 * Keeps the entries of a message that lists names with their values, and clears those that it no longer lists.
 * @param {string} address @param {string[]} kinds what follows each name
 */
function keep(address, kinds) {
  /** @type {Set<string>} */
  let known = new Set();
  /** @param {any[]} entries */
  const receive = (...entries) => {
    const now = new Set();
    for (let at = 0; at < entries.length; at += kinds.length + 1) {
      now.add(entries[at]);
      kinds.forEach((kind, index) => put(`live ${kind} ${entries[at]}`, entries[at + 1 + index]));
    }
    for (const name of known) if (!now.has(name)) kinds.forEach((kind) => put(`live ${kind} ${name}`, undefined));
    known = now;
  };
  on(address, receive);
  on("offline", receive);
}

keep("/live/values", ["value"]);
keep("/live/modulators", ["output", "position"]);
on("/live/keys", (...keys) => put("live keys", keys));
on("/live/levels", (...levels) => put("live levels", levels));
on("offline", () => ["live keys", "live levels"].forEach((key) => put(key, [])));

/** A modulated parameter's real value, if a voice sounds. @param {string} id @returns {number | undefined} */
export const liveValue = (id) => get(`live value ${id}`);

/** @param {string} name such as lfo/1 @returns {number | undefined} */
export const liveOutput = (name) => get(`live output ${name}`);

/** An envelope's stage, an LFO's phase or a lane's step. @param {string} name @returns {number | undefined} */
export const livePosition = (name) => get(`live position ${name}`);

/** @returns {number[]} the keys that are down, from any input */
export const liveKeys = () => get("live keys") ?? [];

/** @param {number} part from 1 @returns {number} its peak */
export const liveLevel = (part) => get("live levels")?.[part - 1] ?? 0;

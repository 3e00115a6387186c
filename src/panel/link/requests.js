// Messages whose answer the panel waits for.
import { on, send } from "./daemon.js";

/** @typedef {import("./osc.js").Value} Value */

let lastSync = 0;
/** @type {Promise<unknown>} */
let queue = Promise.resolve();

/** @param {string} address @param {Value[]} values @returns {Promise<{ replies: any[][], failed: boolean }>} */
function exchange(address, values) {
  return new Promise((resolve) => {
    const number = ++lastSync;
    const result = { replies: /** @type {any[][]} */ ([]), failed: false };
    /** @param {boolean} failed */
    const finish = (failed) => {
      for (const stop of stops) stop();
      resolve({ ...result, failed });
    };
    const stops = [
      on(address, (...reply) => result.replies.push(reply)),
      on("/error", (failedAt) => (result.failed ||= failedAt === address)),
      on("/synced", (each) => each === number && finish(result.failed)),
      on("offline", () => finish(true)),
      on("online", () => finish(true)),
    ];
    send(address, ...values);
    send("/sync", number);
  });
}

/** One at a time, since replies do not say which request they are for. @param {string} address @param {Value[]} values */
function request(address, values) {
  const result = queue.then(() => exchange(address, values));
  queue = result;
  return result;
}

/** Resolves to whether it worked. The shell shows the daemon's reason if not. @param {string} address @param {Value[]} values */
export const perform = async (address, ...values) => !(await request(address, values)).failed;

/** The arguments of each reply to a listing or a query. @param {string} address @param {Value[]} values */
export const list = async (address, ...values) => (await request(address, values)).replies;

/** The names in a listing such as /scenes. @param {string} address @returns {Promise<string[]>} */
export const names = async (address) => (await list(address)).map(([name]) => name);

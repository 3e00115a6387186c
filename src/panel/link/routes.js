// The modulation slots of the patch that is being edited, seen as routes from a modulator to a knob.
import { notice } from "../controls/notice.js";
import { oneStep, set } from "./daemon.js";
import { fullName, sourceName } from "./names.js";
import { instances, parameter } from "./parameters.js";
import { inPatch, valueOf } from "./selection.js";
import { follow, get, put } from "./store.js";

/** @typedef {{ slot: string, source: string, target: string, via: string }} Route */

const SLOTS = instances("mod");
export const SOURCES = parameter("mod/1/source").choices.filter((name) => name !== "none");

// Every knob asks for its routes, so the slots are read once here.
follow(document.body, () => {
  const all = SLOTS.map((slot) => ({ slot, source: valueOf(`${slot}/source`), target: valueOf(`${slot}/target`), via: valueOf(`${slot}/via`) }));
  put("routes", all.filter(({ source, target }) => source !== "none" && target !== "none"));
});

/** @returns {Route[]} */
export const routes = () => get("routes");

/** @param {string} id */
export const routesTo = (id) => routes().filter(({ target }) => target === id);

/** @param {string} name such as lfo/1 */
export const isUsed = (name) => name === "env/1" || routes().some(({ source, via }) => source === name || via === name);

/** True if it is above 0, or a route may take it there. @param {string} id */
export const isOn = (id) => valueOf(id) !== 0 || routesTo(id).length > 0;

/** @param {string} source */
export const colourOf = (source) => `var(--${/^(env|lfo|steps|macro)\//.exec(source)?.[1] ?? "hands"})`;

/** @param {string} source */
export const isBipolar = (source) => (source.startsWith("lfo/") ? !valueOf(`${source}/unipolar`) : /^(steps\/|bend|random|key)/.test(source));

/** How far below and above its position these routes can take a knob. @param {Route[]} some */
export function reachOf(some) {
  let [down, up] = [0, 0];
  for (const { slot, source, via } of some) {
    const amount = valueOf(`${slot}/amount`) * (source === "key" ? 0.5 : 1);
    const other = isBipolar(source) || isBipolar(via) ? -amount : 0;
    down += Math.min(amount, other);
    up += Math.max(amount, other);
  }
  return [down, up];
}

/** A depth that is heard at once: a semitone on a pitch, and otherwise a quarter of the knob towards where it has room. @param {string} target */
function firstDepth(target) {
  const { unit, min, max } = parameter(target);
  if (unit === "semitones") return 1 / (max - min);
  return valueOf(target) === max ? -0.25 : 0.25;
}

/** @param {string} source @param {string} target */
export function connect(source, target) {
  disarm();
  const words = `${sourceName(source)} moves ${fullName(target)}`;
  if (routesTo(target).some((route) => route.source === source && route.via === "none")) return notice(`${words} already.`);
  const slot = SLOTS.find((each) => valueOf(`${each}/source`) === "none" || valueOf(`${each}/target`) === "none");
  if (!slot) return notice(`All ${SLOTS.length} routes are in use. Remove one first.`, { problem: true });
  oneStep(() => Object.entries({ amount: firstDepth(target), via: "none", source, target }).forEach(([end, value]) => set(inPatch(`${slot}/${end}`), value)));
  notice(`${words}.`);
}

/** @param {string} slot */
export function disconnect(slot) {
  oneStep(() => ["source", "target", "via", "amount"].forEach((end) => set(inPatch(`${slot}/${end}`), parameter(`${slot}/${end}`).default)));
}

/** The modulator that the next knob to be tapped will get. @returns {string} */
export const armedSource = () => get("armed") ?? "";

export function disarm() {
  if (armedSource()) notice("");
  put("armed", "");
}

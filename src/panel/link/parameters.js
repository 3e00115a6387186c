// The daemon's parameter tables, and the curves that go with them.
import { clamp } from "../controls/dom.js";

/**
 * @typedef {object} Parameter
 * @property {string} id
 * @property {"float" | "int" | "bool" | "choice" | "text"} type
 * @property {any} default
 * @property {number} min
 * @property {number} max
 * @property {"linear" | "log" | "cubic"} curve
 * @property {string[]} choices
 * @property {number[]} allowed
 * @property {string} unit
 * @property {string} description
 * @property {boolean} modulatable
 */

/** @type {Record<"patch" | "setup" | "master" | "zone" | "text", Parameter[]>} */
export const tables = { zone: [], text: [], ...(await (await fetch("/panel/parameters.json")).json()) };

const inPatches = [...tables.patch, ...tables.text];
const byId = new Map(Object.values(tables).flat().map((each) => [each.id, each]));

// The daemon sends a switch as 0 or 1.
for (const each of byId.values()) if (each.type === "bool") each.default = Number(each.default);

/** @param {string} id */
export const parameter = (id) => /** @type {Parameter} */ (byId.get(id));

/** A patch's parameters whose ids start with this. @param {string} prefix */
export const under = (prefix) => inPatches.filter(({ id }) => id.startsWith(prefix + "/"));

/** @param {string} prefix @returns {string[]} such as env/1 to env/8 */
export const instances = (prefix) =>
  [...new Set(under(prefix).map(({ id }) => `${prefix}/${id.slice(prefix.length + 1).split("/")[0]}`))];

/** A value's place on its control, from 0 to 1. @param {Parameter} described @param {number} value */
export function positionOf({ min, max, curve }, value) {
  if (curve === "log") return Math.log(Math.max(value, min) / min) / Math.log(max / min);
  if (curve === "cubic") return min < 0 ? 0.5 + 0.5 * Math.cbrt(value / max) : Math.cbrt(value / max);
  return (value - min) / (max - min);
}

/** @param {Parameter} described @param {number} value */
export function constrain({ min, max, type }, value) {
  return clamp(type === "float" ? value : Math.round(value), min, max);
}

/** @param {Parameter} described @param {number} position */
export function valueAt(described, position) {
  const { min, max, curve } = described;
  const x = clamp(position);
  const cubic = max * (min < 0 ? 2 * x - 1 : x) ** 3;
  return constrain(described, curve === "log" ? min * (max / min) ** x : curve === "cubic" ? cubic : min + (max - min) * x);
}

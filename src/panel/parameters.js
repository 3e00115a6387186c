// The daemon's parameter tables, and the curves and words that go with them.
import { clamp } from "./dom.js";

/**
 * @typedef {object} Parameter
 * @property {string} id
 * @property {"float" | "int" | "bool" | "choice"} type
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

/** @type {{patch: Parameter[], setup: Parameter[], master: Parameter[]}} */
export const tables = await (await fetch("/panel/parameters.json")).json();

const byId = new Map(Object.values(tables).flat().map((each) => [each.id, each]));

/** @param {string} id */
export const parameter = (id) => /** @type {Parameter} */ (byId.get(id));

/** @param {string} prefix */
export const under = (prefix) => tables.patch.filter(({ id }) => id.startsWith(prefix + "/"));

/** @param {string} prefix @returns {string[]} such as env/1 to env/8 */
export const instances = (prefix) =>
  [...new Set(under(prefix).map(({ id }) => `${prefix}/${id.slice(prefix.length + 1).split("/")[0]}`))];

/** @param {Parameter} described @param {number} value */
export function positionOf({ min, max, curve }, value) {
  if (curve === "log") return Math.log(value / min) / Math.log(max / min);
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

/** @param {number} key */
export const keyName = (key) => "C C♯ D D♯ E F F♯ G G♯ A A♯ B".split(" ")[key % 12] + (Math.floor(key / 12) - 1);

/** @type {Record<string, string>} */
const shortUnits = { semitones: "st", cents: "ct", degrees: "°", octaves: "oct" };

/** @param {Parameter} described @param {number} value */
export function textOf({ id, unit }, value) {
  if (/key(_low|_high)?$/.test(id)) return keyName(value);
  if (id === "setup/channel" && value === 0) return "all";
  const [scale, prefix] = unit === "Hz" && value >= 1000 ? [1e-3, "k"] : unit === "s" && value < 1 ? [1e3, "m"] : [1, ""];
  const scaled = value * scale;
  const shown = Math.abs(scaled) >= 100 ? Math.round(scaled) : Number(Number(scaled.toPrecision(3)).toFixed(4));
  return `${shown} ${prefix}${shortUnits[unit] ?? unit}`.trim();
}

/** Reads what `textOf` writes, or a bare number in the parameter's own unit. @param {string} text */
export function parseValue(text) {
  const typed = text.trim().replace(",", ".").replace("#", "♯").toUpperCase();
  const key = Array.from({ length: 128 }, (_, index) => keyName(index)).indexOf(typed);
  if (key >= 0 || typed === "ALL") return Math.max(key, 0);
  return parseFloat(typed) * (/K(HZ)?$/.test(typed) ? 1e3 : /MS$/.test(typed) ? 1e-3 : 1);
}

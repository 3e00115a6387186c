// Values as people read and type them.
import { constrain, valueAt } from "./parameters.js";

/** @typedef {import("./parameters.js").Parameter} Parameter */

const NOTES = ["C", "C♯", "D", "D♯", "E", "F", "F♯", "G", "G♯", "A", "A♯", "B"];

/** @param {number} key */
export const keyName = (key) => NOTES[key % 12] + (Math.floor(key / 12) - 1);

/** Each unit's spellings and their sizes. The first is the one shown. @type {Record<string, Record<string, number>>} */
const SPELLINGS = {
  s: { s: 1, ms: 1e-3, "µs": 1e-6, us: 1e-6, sec: 1 },
  Hz: { Hz: 1, kHz: 1e3, k: 1e3 },
  semitones: { st: 1, semitones: 1, ct: 0.01, oct: 12 },
  cents: { ct: 1, cents: 1, st: 100 },
  degrees: { "°": 1, deg: 1, degrees: 1 },
  octaves: { oct: 1, octaves: 1 },
};

/** @param {string} unit */
const spellingsOf = (unit) => SPELLINGS[unit] ?? { [unit]: 1 };

/** @param {string} id */
const isKey = (id) => /(^|\/)(key|key_low|key_high|keys\/\d)$/.test(id);

/** The word for a value that is not an amount. @param {Parameter} described @returns {[string, number] | undefined} */
const wordOf = ({ id, min }) => (id === "setup/channel" ? ["all", 0] : isKey(id) && min < 0 ? ["played", -1] : undefined);

/** @param {string} unit @param {number} value */
function shownUnit(unit, value) {
  if (unit === "Hz" && value >= 999.5) return "kHz";
  if (unit === "s" && value < 0.9995) return "ms";
  return Object.keys(spellingsOf(unit))[0];
}

/** @param {Parameter} described @param {number} value */
export function textOf(described, value) {
  const word = wordOf(described);
  if (word?.[1] === value) return word[0];
  if (isKey(described.id)) return keyName(Math.round(value));
  const unit = shownUnit(described.unit, value);
  const scaled = value / spellingsOf(described.unit)[unit];
  const places = Math.abs(scaled) >= 100 ? 0 : Math.abs(scaled) >= 10 ? 1 : Math.abs(scaled) >= 0.1 ? 2 : 3;
  return `${Number(scaled.toFixed(places))} ${unit}`.trim();
}

/** @param {string} text in lower case @returns {number | undefined} */
function keyOf(text) {
  const [, letter, accidental, octave] = /^([a-g])([#♯b♭]?)(-?\d)$/.exec(text) ?? [];
  if (!letter) return undefined;
  return NOTES.indexOf(letter.toUpperCase()) + (accidental === "" ? 0 : "#♯".includes(accidental) ? 1 : -1) + 12 * (Number(octave) + 1);
}

/**
 * A bare number is in the unit that is shown. If that is out of range, it is in the first other unit that makes sense.
 * @param {Parameter} described @param {number} number @param {number} current
 */
function fromBareNumber({ unit, min, max, type }, number, current) {
  const sizes = spellingsOf(unit);
  const others = unit === "s" || unit === "Hz" ? Object.values(sizes).slice(0, 2) : unit === "" && type === "float" && max <= 1 && Math.abs(number) > 2 ? [0.01] : [];
  const readings = [sizes[shownUnit(unit, current)], ...others].map((size) => number * size);
  return readings.find((value) => value >= min && value <= max) ?? readings[0];
}

/**
 * Reads what someone has typed, such as "200", "2.5k", "40 ms", "50%" or "F#3".
 * @param {Parameter} described @param {string} text @param {number} current @returns {number | undefined}
 */
export function parseValue(described, text, current) {
  const { id, unit, min, max, type } = described;
  const typed = text.replace(/\s/g, "").replace(/,(?=\d{3}(\D|$))(?<!^-?0,)/g, "").replace(",", ".").replace("−", "-").toLowerCase();
  const word = wordOf(described);
  if (word?.[0] === typed) return word[1];
  const key = keyOf(typed);
  if (key !== undefined && isKey(id)) return constrain(described, key);
  if (key !== undefined && unit === "Hz") return constrain(described, 440 * 2 ** ((key - 69) / 12));

  const [, digits, suffix] = /^([+-]?(?:\d+\.?\d*|\.\d+)(?:e[+-]?\d+)?)(.*)$/.exec(typed) ?? [];
  if (!digits) return undefined;
  const number = Number(digits);
  if (suffix === "") return constrain(described, fromBareNumber(described, number, current));
  const size = Object.entries(spellingsOf(unit)).find(([spelling]) => spelling.toLowerCase() === suffix)?.[1];
  if (size !== undefined) return constrain(described, number * size);
  if (suffix !== "%") return undefined;
  return unit === "" && type === "float" && min <= 0 && max <= 4 ? constrain(described, number / 100) : valueAt(described, number / 100);
}

// Reads the parameters under one prefix, for the note that the sources are drawn playing.

/** Middle C. */
const KEY = 60;

/** @typedef {ReturnType<typeof settings>} Settings */

/** @param {import("./ink.js").Value} value @param {string} prefix */
export function settings(value, prefix) {
  /** @param {string} name */
  const number = (name) => Number(value(`${prefix}/${name}`));
  /** The ratio by which a `keytrack` parameter moves a frequency. @param {string} name */
  const tracking = (name) => 2 ** ((number(name) * (KEY - 69)) / 12);
  /** The ratio of `tune` and `fine`. */
  const detuning = () => 2 ** (number("tune") / 12 + number("fine") / 1200);
  return {
    number,
    tracking,
    detuning,
    /** @param {string} name */
    whole: (name) => Math.round(number(name)),
    /** @param {string} name */
    text: (name) => String(value(`${prefix}/${name}`)),
    /** A source's pitch in hertz. */
    pitch: () => 440 * tracking("keytrack") * 2 ** Math.round(number("octave")) * detuning(),
  };
}

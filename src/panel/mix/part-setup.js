// Reading and changing the parts' set-up.
import { numbers } from "../controls/dom.js";
import { set } from "../link/daemon.js";
import { parameter } from "../link/parameters.js";
import { PARTS } from "../link/selection.js";
import { get } from "../link/store.js";

const COLOURS = ["brand", "cloud", "wind", "pulsar", "atomic", "delia", "effect", "lfo"];

/** @param {number} number of a part or a zone */
export const colourOf = (number) => `var(--${COLOURS[(number - 1) % COLOURS.length]})`;

/** @param {number} part @param {string} name such as key_low @returns {number} */
export const setting = (part, name) => get(`/part/${part}/setup/${name}`) ?? parameter(`setup/${name}`).default;

/** @param {number} part @param {Record<string, number>} settings */
export function setUp(part, settings) {
  for (const [name, value] of Object.entries(settings)) set(`/part/${part}/setup/${name}`, value);
}

/** @param {number} part @returns {string} */
export const patchName = (part) => get(`/part/${part}/patch/name`) || "no name";

export const partsOn = () => numbers(PARTS).filter((part) => setting(part, "enabled"));

export const firstPartOff = () => numbers(PARTS).find((part) => !setting(part, "enabled"));

/** Whether one keyboard plays both. @param {number} one @param {number} other */
export function shareChannel(one, other) {
  const channels = [one, other].map((part) => setting(part, "channel"));
  return channels.includes(0) || channels[0] === channels[1];
}

// How each source's controls are grouped. A parameter that is not named here still appears, under "More".
import { instances, parameter, tables, under } from "../link/parameters.js";

/** @typedef {{ title: string, ids: string[] }} Group */

const PITCH = "level pan octave tune fine keytrack";

/** A name that ends in a slash stands for everything under it. @type {Record<string, Record<string, string>>} */
const GROUPS = {
  cloud: { "Level and pitch": PITCH, "Nine oscillators": "wave spread width", Drift: "lfo_amount lfo_rate phase", "Shaper and low-pass": "drive oversample filter cutoff",
    "Ratios at full spread": "ratio/" },
  wind: { "Level and pitch": PITCH, Breath: "noise/", Sines: "sine/", Saws: "saw/", Squares: "square/", "Band-pass": "filter/" },
  pulsar: { "Level and pitch": PITCH, Stereo: "width phase", FM: "fm/", Pulsaret: "wave envelope formant hybrid cycles harmonics position", Sounds: "sound envelope_sound",
    Masks: "burst rest probability channel_mask pattern_length pattern/", Jitter: "jitter/", "When too long": "overflow overlap_limit fade" },
  atomic: { "Level and pitch": PITCH, Freeze: "freeze freeze_time", Events: "mode density sigma sigma_spread width time_harmonicity", Sizes: "distribution amp_mean amp_spread",
    Frequencies: "low high freq_harmonicity phase_spread sines", Grains: "sound position scatter scan" },
  delia: { "Level and pitch": PITCH, Chain: "ring input oversample", "Oscillator 1": "osc/1/", "Oscillator 2": "osc/2/" },
};

/** In the order of the signal. */
export const EFFECTS = ["distortion", "chorus", "eq", "delay", "reverb"];
const NOT_SOURCES = ["voice", "filter", "env", "lfo", "steps", "macro", "mod", "seq", "arp"];

/** @param {string} prefix */
export const rootOf = (prefix) => prefix.split("/")[0];

const roots = [...new Set([...Object.keys(GROUPS), ...EFFECTS, ...tables.patch.map(({ id }) => rootOf(id))])].filter((root) => !NOT_SOURCES.includes(root));

/** Such as cloud, or pulsar/2. A source is whatever has a level. */
export const SOURCE_PREFIXES = roots.flatMap((root) => (parameter(`${root}/level`) ? [root] : parameter(`${root}/1/level`) ? instances(root) : []));

/** The rest are taken for effects. */
export const EFFECT_PREFIXES = roots.filter((root) => !SOURCE_PREFIXES.some((prefix) => rootOf(prefix) === root));

/** The ids under a prefix, with the named ones first. @param {string} prefix @param {string} first */
export function inOrder(prefix, first) {
  return [...new Set([...first.split(" ").map((name) => `${prefix}/${name}`), ...under(prefix).map(({ id }) => id)])].filter(parameter);
}

/** @param {string} prefix @returns {Group[]} */
export function groupsOf(prefix) {
  const all = under(prefix).map(({ id }) => id);
  /** @param {string} name */
  const idsOf = (name) => all.filter((id) => (name.endsWith("/") ? id.startsWith(`${prefix}/${name}`) : id === `${prefix}/${name}`));
  const groups = Object.entries(GROUPS[rootOf(prefix)] ?? {}).map(([title, names]) => ({ title, ids: names.split(" ").flatMap(idsOf) }));
  const rest = all.filter((id) => !groups.some(({ ids }) => ids.includes(id)));
  return [...groups, { title: "More", ids: rest }].filter(({ ids }) => ids.length > 0);
}

// What parameters and modulators are called on the screen. An id with no entry here is its own name.
import { capitalised } from "../controls/dom.js";
import { inPart } from "./selection.js";
import { get } from "./store.js";

/** @type {Record<string, string>} */
const WORDS = { env: "Env", lfo: "LFO", eq: "EQ", fm: "FM", mpe: "MPE", seq: "sequencer", arp: "arpeggiator", mod: "route", pingpong: "ping-pong" };

/** Labels that have to fit over a knob. @type {Record<string, string>} */
const SHORT = {
  time_harmonicity: "in time", freq_harmonicity: "in pitch", sigma_spread: "spread", amp_mean: "mean", amp_spread: "spread", phase_spread: "phase",
  freeze_time: "period", vibrato_rate: "vib. rate", vibrato_depth: "vibrato", overlap_limit: "limit", channel_mask: "channels", pattern_length: "steps",
  probability: "chance", envelope_sound: "envelope's sound", resample_time: "period", bend_range: "bend", filter_routing: "filters",
  polyphony: "voices", attack_curve: "att. curve", hold_level: "hold to", low_frequency: "low at", mid_frequency: "mid at", high_frequency: "high at",
  lfo_amount: "amount", lfo_rate: "rate", resonance: "reso", saturation: "saturate", frequency: "freq", bandwidth: "width", harmonics: "partials",
  program_change: "programs", transpose: "transp.",
};

/** @param {string} text */
const spelled = (text) => text.split(/[/_]/).map((word) => WORDS[word] ?? word).join(" ");

/** @param {string} id */
export function shortName(id) {
  const last = id.slice(id.lastIndexOf("/") + 1);
  return SHORT[last] ?? spelled(last);
}

/** @param {string} id such as filter/1/cutoff */
export const fullName = (id) => capitalised(spelled(id.replace(/^env\/1\//, "loudness/").replace(/^setup\//, "")));

/** @param {string} source such as lfo/1 or macro/2 */
export function sourceName(source) {
  const own = source.startsWith("macro/") && !get("zone") && get(inPart(`patch/macro_name/${source.slice("macro/".length)}`));
  return own || capitalised(spelled(source));
}

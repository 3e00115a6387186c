// Why a control does nothing at present.
import { parameter } from "../link/parameters.js";
import { isOn, isUsed } from "../link/routes.js";
import { inPart, valueOf } from "../link/selection.js";
import { get } from "../link/store.js";
import { EFFECT_PREFIXES, SOURCE_PREFIXES, rootOf } from "./groups.js";

/** @typedef {(prefix: string) => string | false} Rule */

/** @param {string} name @param {string} words @returns {Rule} */
const needs = (name, words) => (prefix) => !isOn(`${prefix}/${name}`) && `It needs ${words}.`;

/** @param {string} name @param {string[]} wanted @returns {Rule} */
const onlyIn = (name, ...wanted) => (prefix) => !wanted.includes(valueOf(`${prefix}/${name}`)) && `It works when ${name} is ${wanted.join(" or ")}.`;

/** @param {string} name @param {string[]} unwanted @returns {Rule} */
const notIn = (name, ...unwanted) => (prefix) => unwanted.includes(valueOf(`${prefix}/${name}`)) && `It does nothing while ${name} is ${valueOf(`${prefix}/${name}`)}.`;

export const isWholeKit = () => get("zone") === 0 && get(inPart("zone/count")) > 0;

/** Each pattern's group is the prefix that its rule is given. @type {[RegExp, Rule][]} */
const RULES = [
  [/^(filter\/\d+)\/(?!type)/, notIn("type", "off")],
  [/^(filter\/\d+)\/slope/, notIn("type", "comb", "tube")],
  [/^(filter\/\d+)\/damping/, onlyIn("type", "comb", "tube")],
  [/^(cloud)\/cutoff/, needs("filter", "the filter to be on")],
  [/^(cloud)\/lfo_rate/, needs("lfo_amount", "an amount")],
  [/^(cloud)\/ratio/, needs("spread", "some spread")],
  [/^(wind\/(?:sine|saw|square|noise))\/(?!level)/, needs("level", "a level")],
  [/^(wind\/\w+)\/vibrato_rate/, needs("vibrato_depth", "some vibrato")],
  [/^(pulsar\/\d+)\/harmonics/, onlyIn("wave", "pulse")],
  [/^(pulsar\/\d+)\/sound/, onlyIn("wave", "sound")],
  [/^(pulsar\/\d+)\/envelope_sound/, onlyIn("envelope", "sound")],
  [/^(pulsar\/\d+)\/position/, (prefix) => onlyIn("envelope", "sound")(prefix) && onlyIn("wave", "sound")(prefix)],
  [/^(pulsar\/\d+)\/fade/, onlyIn("overflow", "cut")],
  [/^(pulsar\/\d+)\/burst/, needs("rest", "a rest")],
  [/^(pulsar\/\d+\/fm)\/ratio/, needs("amount", "an amount")],
  [/^(atomic)\/(?:sound|position|scatter|scan)/, onlyIn("mode", "grains")],
  [/^(atomic)\/sines/, onlyIn("mode", "cymbal")],
  [/^(atomic)\/sigma/, onlyIn("mode", "atoms", "grains")],
  [/^(atomic)\/(?:low|high|freq_harmonicity)/, onlyIn("mode", "atoms", "cymbal")],
  [/^(atomic)\/phase_spread/, onlyIn("mode", "atoms")],
  [/^(atomic)\/(?:density|time_harmonicity)/, notIn("mode", "cymbal", "dice")],
  [/^(atomic)\/freeze_time/, onlyIn("freeze", "time")],
  [/^(delia\/osc\/\d+)\/resample_time/, onlyIn("resample", "time")],
  [/^(delia\/osc\/\d+)\/resonance/, notIn("filter", "none")],
  [/^(delia\/osc\/\d+)\/shape/, needs("saturation", "some saturation")],
  [/^(delia\/osc\/2)\/(?!level)/, (prefix) => !isOn("delia/ring") && needs("level", "a level, or the ring")(prefix)],
  [/^(delia\/osc\/1)\/(?!level)/, (prefix) => !isOn("delia/ring") && valueOf("delia/osc/2/source") === "noise" && needs("level", "a level, or the ring")(prefix)],
  [/^(delia)\/input/, () => onlyIn("source", "external")("delia/osc/1")],
  [/^(env\/\d+)\/hold_level/, needs("hold", "a hold time")],
  [/^(lfo\/\d+)\/smooth/, onlyIn("wave", "saw", "square", "random")],
  [/^((?:lfo|steps)\/\d+)\/rate/, onlyIn("sync", "off")],
  [/^(delay)\/time/, onlyIn("sync", "off")],
  [/^(seq)\/interval/, onlyIn("sync", "off")],
  [/^(arp)\/(?!mode)/, notIn("mode", "off")],
  [/^(eq)\/low_/, needs("low", "a gain")],
  [/^(eq)\/mid_/, needs("mid", "a gain")],
  [/^(eq)\/high_/, needs("high", "a gain")],
  [/^(voice)\/polyphony/, onlyIn("mode", "poly")],
  [/^(voice)\/filter_routing/, () => [1, 2].some((each) => valueOf(`filter/${each}/type`) === "off") && "It needs both filters."],
  [/^(macro\/\d+)/, (macro) => !isUsed(macro) && !isWholeKit() && "Nothing is routed from it."],
];

/** @param {string} id @returns {() => string} */
export function idleReason(id) {
  const source = SOURCE_PREFIXES.find((prefix) => id.startsWith(`${prefix}/`) && id !== `${prefix}/level`);
  const isEffect = EFFECT_PREFIXES.includes(rootOf(id));
  const mix = `${rootOf(id)}/mix`;
  /** @type {(() => string | false)[]} */
  const checks = RULES.flatMap(([pattern, rule]) => pattern.exec(id)?.slice(1, 2).map((prefix) => () => rule(prefix)) ?? []);
  if (source) checks.unshift(() => !isOn(`${source}/level`) && "The source is off.");
  if (isEffect && id !== mix && parameter(mix)) checks.unshift(() => !isOn(mix) && "The effect is off.");
  if (source || /^(?:filter|env|voice(?!\/(?:level|pan|polyphony)$))\//.test(id)) checks.unshift(() => isWholeKit() && "A kit's sounds are in its zones.");
  if (isEffect) checks.unshift(() => get("zone") > 0 && "A zone has only the kit's effects.");
  return () => checks.map((check) => check()).find(Boolean) || "";
}

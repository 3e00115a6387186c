// One sound, laid out as the signal flows, with its modulators below.
import { box } from "../controls/dom.js";
import { follow, get } from "../link/store.js";
import { loudness, voice } from "./amplifier.js";
import { chips } from "./chips.js";
import { effects } from "./effects.js";
import { filters } from "./filters.js";
import { isWholeKit } from "./idle.js";
import { modulator } from "./modulator.js";
import { routeList } from "./route-list.js";
import { sources } from "./sources.js";
import { zoneBar } from "./zone-bar.js";

/** @param {() => boolean} unused @returns {(card: HTMLElement) => HTMLElement} */
const dimWhile = (unused) => (card) => follow(card, () => card.classList.toggle("bypassed", unused()));
const ofZones = dimWhile(isWholeKit);
const ofKit = dimWhile(() => get("zone") > 0);

export const build = () => [
  zoneBar(), ofZones(sources()), box("stage filters-stage", ...filters().map(ofZones)), box("stage voice-stage", ofZones(loudness()), voice()),
  ofKit(effects()), modulator(), routeList(), chips(),
];

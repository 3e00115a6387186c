// One sound, laid out as the signal flows, with its modulators below.
import { box } from "../controls/dom.js";
import { loudness, voice } from "./amplifier.js";
import { chips } from "./chips.js";
import { effects } from "./effects.js";
import { filters } from "./filters.js";
import { modulator } from "./modulator.js";
import { routeList } from "./route-list.js";
import { sources } from "./sources.js";
import { zoneBar } from "./zone-bar.js";

export const build = () => [zoneBar(), sources(), box("stage filters-stage", ...filters()), box("stage voice-stage", loudness(), voice()), effects(), modulator(), routeList(), chips()];

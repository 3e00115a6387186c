// The chosen modulator's shape and controls.
import { bars } from "../controls/bars.js";
import { accented, box, element } from "../controls/dom.js";
import { livePosition } from "../link/live.js";
import { sourceName } from "../link/names.js";
import { under } from "../link/parameters.js";
import { colourOf, disarm, routes } from "../link/routes.js";
import { valueOf } from "../link/selection.js";
import { follow, get, put, rebuilt } from "../link/store.js";
import { envelope } from "./envelope.js";
import { inOrder, rootOf } from "./groups.js";
import { lfo } from "./lfo.js";
import { controlFor, controlsFor } from "./parts.js";
import { trace } from "./trace.js";

/** @type {Record<string, string>} */
const MEANINGS = {
  macro: "A free control that moves whatever you route it to. It is on the Play page, and MIDI controllers 21 to 28 turn the eight macros.",
  velocity: "How hard the key was struck.",
  key: "Which key it is: nothing at A4, more above it and less below.",
  wheel: "The modulation wheel, which is MIDI controller 1.",
  breath: "A breath controller, which is MIDI controller 2.",
  expression: "An expression pedal, which is MIDI controller 11. It rests at the top, and sets the volume while it has no route.",
  pressure: "Aftertouch: how hard the key is pressed once it is down.",
  timbre: "MIDI controller 74, which is the finger's place along the key on an MPE controller.",
  bend: "The pitch wheel, in both directions.",
  random: "A new chance value for each note.",
  input: "How loud the sound card's input is.",
  release_velocity: "How fast the key came up. It is nothing while the key is down.",
};

/** @returns {string} */
export const shownModulator = () => get("modulator") ?? routes().find(({ source }) => /^(lfo|steps|env)\//.test(source))?.source ?? "lfo/1";

/** @param {string} source */
export function editModulator(source) {
  disarm();
  put("modulator", source);
  document.querySelector(".card.modulator")?.scrollIntoView({ block: "center" });
}

/** @param {string} source */
function editor(source) {
  const [root, name] = [rootOf(source), sourceName(source)];
  if (root === "env") return [envelope(source, name), controlsFor(inOrder(source, "attack decay sustain release curve attack_curve start peak hold hold_level end"))];
  if (root === "lfo") return [lfo(source, name), controlsFor(inOrder(source, "wave sync rate phase fade smooth"))];
  if (root === "steps") {
    const steps = under(`${source}/value`).map(({ id }) => id);
    return [bars(steps, () => valueOf(`${source}/length`), () => livePosition(source)), controlsFor(inOrder(source, "sync rate").filter((id) => !steps.includes(id)))];
  }
  return [trace(source), box("meaning", ...(root === "macro" ? [controlFor(source, "value")] : []), element("p", {}, MEANINGS[root] ?? ""))];
}

export function modulator() {
  const title = element("h2");
  const body = rebuilt(box("modulator-body"), shownModulator, editor);
  const node = element("section", { class: "card modulator", "aria-label": "Modulator" }, element("header", {}, title), body);
  node.addEventListener("pointerdown", () => put("modulator", shownModulator()));
  return follow(node, () => {
    title.textContent = shownModulator() === "env/1" ? "Env 1, the loudness" : sourceName(shownModulator());
    accented(node, colourOf(shownModulator()));
  });
}

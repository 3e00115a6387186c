// The loudness, which is envelope 1, and the settings of the voice.
import { accented, button, card } from "../controls/dom.js";
import { envelope } from "./envelope.js";
import { inOrder } from "./groups.js";
import { editModulator } from "./modulator.js";
import { controlsFor } from "./parts.js";

export function loudness() {
  const more = button("Env 1", () => editModulator("env/1"), { class: "tab", title: "The loudness is envelope 1. Show all of its controls.", "aria-label": "More about the loudness" });
  const knobs = controlsFor(["attack", "decay", "sustain", "release"].map((name) => `env/1/${name}`));
  return accented(card("Loudness", "loudness", [more], envelope("env/1", "the loudness"), knobs), "var(--env)");
}

export const voice = () => accented(card("Voice", "voice", [], controlsFor(inOrder("voice", "level pan tune fine velocity glide bend_range polyphony"))), "var(--env)");

// What a player needs during a piece.
import { button, card } from "../controls/dom.js";
import { select } from "../link/selection.js";
import { follow, get } from "../link/store.js";
import { toggleListening } from "./audio.js";
import { macros, pad } from "./macros.js";
import { scope, spectrogram } from "./monitor.js";
import { patterns } from "./patterns.js";
import { recorder } from "./recorder.js";
import { patchSign, sceneSign } from "./stage.js";

function output() {
  const listen = button("Listen", toggleListening, { title: "Play rumore's output in this browser" });
  follow(listen, () => listen.setAttribute("aria-pressed", String(get("listening") === true)));
  return card("Output", "output", [recorder(), listen], scope(), spectrogram());
}

export function build() {
  // A kit is played as a whole, whichever of its zones was last edited.
  if (get("zone") > 0) select(get("part"));
  return [patchSign(), sceneSign(), macros(), pad(), patterns(), output()];
}

// Mix: the parts, where they lie on the keyboard, what they share, and the scenes that keep it all.
import { box } from "../controls/dom.js";
import { kit } from "./kit.js";
import { masterCards } from "./master.js";
import { parts } from "./parts.js";
import { scenes } from "./scenes.js";
import { setList } from "./set-list.js";
import { splits } from "./splits.js";

export function build() {
  const [master, ...effects] = masterCards();
  return [box("stack", parts(), splits(), kit(), box("shared-effects", ...effects)), box("stack scene-cards", master, scenes(), setList())];
}

import { set } from "../link/daemon.js";
import { fullName, sourceName } from "../link/names.js";
import { parameter } from "../link/parameters.js";
import { SOURCES, colourOf, disconnect } from "../link/routes.js";
import { inPatch, valueOf } from "../link/selection.js";
import { rebuilt } from "../link/store.js";
import { accented, box, element } from "./dom.js";
import { fader } from "./fader.js";
import { iconButton } from "./icons.js";
import { menu } from "./menu.js";

/** One modulation slot: what it joins, how deeply, and through what. @param {string} slot such as mod/3 */
export function routeRow(slot) {
  const row = box("route");
  const ends = () => [valueOf(`${slot}/source`), valueOf(`${slot}/target`)];
  return rebuilt(row, () => [sourceName(ends()[0]), fullName(ends()[1])], ([source, target]) => {
    const name = `${source} to ${target}`;
    const vias = () => ["none", ...SOURCES].map((each) => /** @type {[string, string]} */ ([each, each === "none" ? "via…" : `× ${sourceName(each)}`]));
    const depth = fader(parameter(`${slot}/amount`), inPatch(`${slot}/amount`), `${name} depth`);
    depth.dataset.target = `${slot}/amount`;
    accented(row, colourOf(ends()[0]));
    return [element("span", { class: "ends", title: name }, element("b", {}, source), ` ${target}`), depth,
      menu(`${name} via`, vias, () => valueOf(`${slot}/via`), (via) => set(inPatch(`${slot}/via`), via)),
      iconButton("close", `Remove ${name}`, () => disconnect(slot))];
  });
}

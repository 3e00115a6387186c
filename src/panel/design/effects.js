// The patch's effects in the order of the signal, with one of them open.
import { accented, box, button, capitalised, card, element } from "../controls/dom.js";
import { set } from "../link/daemon.js";
import { parameter } from "../link/parameters.js";
import { isOn } from "../link/routes.js";
import { inPatch, valueOf } from "../link/selection.js";
import { follow, get, put, rebuilt } from "../link/store.js";
import { chorus, delay, distortion, reverb } from "../pictures/effects.js";
import { draw as eq } from "../pictures/equaliser.js";
import { EFFECT_PREFIXES, inOrder } from "./groups.js";
import { controlsFor, patchPicture, power } from "./parts.js";

/** @type {Record<string, import("./parts.js").Drawing>} */
const DRAWINGS = { distortion, chorus, eq, delay, reverb };

/** @type {Record<string, string>} */
const FIRST = { distortion: "mix amount", chorus: "mix rate depth feedback", eq: "low mid high mid_q", delay: "mix time feedback damping", reverb: "mix decay size damping" };

/** @param {string} prefix */
const works = (prefix) => (prefix === "eq" ? ["low", "mid", "high"] : ["mix"]).some((name) => !parameter(`${prefix}/${name}`) || isOn(`${prefix}/${name}`));

/** @returns {string} */
const opened = () => get("effect") ?? EFFECT_PREFIXES.filter(works).at(-1) ?? "reverb";

/** @param {string} prefix */
function effect(prefix) {
  const name = prefix === "eq" ? "Equaliser" : capitalised(prefix);
  const heading = button(name, () => put("effect", prefix), { class: "lamp" });
  const start = () => {
    put("effect", prefix);
    if (prefix === "distortion" && valueOf("distortion/amount") === 0) set(inPatch("distortion/amount"), 0.4);
  };
  const usualMix = { distortion: 1, chorus: 0.5 }[prefix] ?? 0.3;
  const body = rebuilt(box("effect-body"), () => opened() === prefix, (open) => (open ? [
    ...(DRAWINGS[prefix] ? [patchPicture(`Picture of the ${name.toLowerCase()}`, prefix, DRAWINGS[prefix], () => works(prefix))] : []),
    controlsFor(inOrder(prefix, FIRST[prefix] ?? "mix")),
  ] : []));
  const node = box("effect", element("header", {}, heading, ...(parameter(`${prefix}/mix`) ? [power(name, `${prefix}/mix`, 0, usualMix, start)] : [])), body);
  // An effect that is being edited stays open, even when it is turned off.
  body.addEventListener("pointerdown", () => put("effect", prefix));
  return follow(node, () => {
    heading.classList.toggle("lit", works(prefix));
    heading.setAttribute("aria-expanded", String(opened() === prefix));
    node.classList.toggle("open", opened() === prefix);
  });
}

export const effects = () => accented(card("Effects", "effects", [], ...EFFECT_PREFIXES.map(effect)), "var(--effect)");

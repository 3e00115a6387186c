// The sources: a tab for each, its picture, and its controls.
import { toggle } from "../controls/control.js";
import { accented, box, button, capitalised, card, element } from "../controls/dom.js";
import { fullName } from "../link/names.js";
import { parameter } from "../link/parameters.js";
import { isOn } from "../link/routes.js";
import { inPart, inPatch, valueOf } from "../link/selection.js";
import { follow, get, put, rebuilt } from "../link/store.js";
import { draw as atomic } from "../pictures/atomic.js";
import { draw as cloud } from "../pictures/cloud.js";
import { draw as delia } from "../pictures/delia.js";
import { draw as pulsar } from "../pictures/pulsar.js";
import { draw as wind } from "../pictures/wind.js";
import { SOURCE_PREFIXES, groupsOf, rootOf } from "./groups.js";
import { idleReason } from "./idle.js";
import { controlFor, patchPicture, power } from "./parts.js";

/** @type {Record<string, import("./parts.js").Drawing>} */
const DRAWINGS = { atomic, cloud, delia, pulsar, wind };

/** @param {string} prefix */
const sounds = (prefix) => isOn(`${prefix}/level`);

/** @param {string} prefix */
const colourOf = (prefix) => `var(--${rootOf(prefix)}, var(--brand))`;

/** The one that was last chosen, unless it is silent in a patch that has been loaded since. @returns {string} */
function shownSource() {
  const { source, patch } = get("source") ?? {};
  return source && (patch === get(inPart("patch/name")) || sounds(source)) ? source : SOURCE_PREFIXES.find(sounds) ?? SOURCE_PREFIXES[0];
}

/** @param {string} source */
const show = (source) => put("source", { source, patch: get(inPart("patch/name")) });

/** @param {string} text @param {string} name @param {string[]} prefixes those that it stands for */
function sourceTab(text, name, prefixes) {
  const node = button(text, () => show(prefixes.find(sounds) ?? prefixes[0]), { class: "tab lamp", "aria-label": name });
  return follow(accented(node, colourOf(prefixes[0])), () => {
    node.setAttribute("aria-pressed", String(prefixes.includes(shownSource())));
    node.classList.toggle("lit", prefixes.some(sounds));
  });
}

/** A pulsar's microsequencer, as one row of small switches. @param {string} prefix @param {string[]} ids */
function pattern(prefix, ids) {
  const steps = ids.map((id, index) => {
    const node = toggle(parameter(id), inPatch(id), fullName(id));
    node.dataset.address = inPatch(id);
    return follow(node, () => node.classList.toggle("unused", index >= valueOf(`${prefix}/pattern_length`) || !sounds(prefix)));
  });
  return box("control pattern", element("span", { class: "label" }, "pattern"), box("pattern-steps", ...steps));
}

/** @param {string} prefix @param {import("./groups.js").Group} group */
function groupBox(prefix, { title, ids }) {
  const steps = ids.filter((id) => /\/pattern\/\d+$/.test(id));
  const controls = [...ids.filter((id) => !steps.includes(id)).map((id) => controlFor(id)), ...(steps.length > 0 ? [pattern(prefix, steps)] : [])];
  const node = element("div", { class: ids.length > 10 && steps.length === 0 ? "group half" : "group", role: "group", "aria-label": title }, element("h3", {}, title), box("controls", ...controls));
  // Sounds take much room, and few patches use them.
  const reasons = ids.map(idleReason);
  const onlySounds = ids.every((id) => parameter(id).type === "text");
  return follow(node, () => (node.hidden = onlySounds && reasons.every((reason) => reason() !== "")));
}

/** @param {string} prefix */
function body(prefix) {
  const draw = DRAWINGS[rootOf(prefix)];
  return [...(draw ? [patchPicture(`Picture of ${fullName(prefix)}`, prefix, draw, () => sounds(prefix))] : []),
    box("groups", ...groupsOf(prefix).map((group) => groupBox(prefix, group)))];
}

export function sources() {
  /** @param {string} root */
  const family = (root) => SOURCE_PREFIXES.filter((prefix) => rootOf(prefix) === root);
  const roots = box("tabs source-tabs", ...[...new Set(SOURCE_PREFIXES.map(rootOf))].map((root) => sourceTab(capitalised(root), capitalised(root), family(root))));
  const tools = rebuilt(box("tabs"), shownSource, (prefix) => {
    const siblings = family(rootOf(prefix));
    return [...(siblings.length > 1 ? siblings.map((each, index) => sourceTab(String(index + 1), fullName(each), [each])) : []),
      power(fullName(prefix), `${prefix}/level`, 0, 0.5)];
  });
  const node = card("Sources", "sources", [roots, tools], rebuilt(box("source"), shownSource, body));
  // A source that is being edited stays in view, even when it is turned off.
  for (const kind of ["pointerdown", "keydown"]) node.addEventListener(kind, () => show(shownSource()));
  return follow(node, () => accented(node, colourOf(shownSource())));
}

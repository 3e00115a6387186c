// What is on each page. Whatever is in the tables and is not named here is taken for a source.
import { control } from "./controls.js";
import { get, inPart, watch } from "./daemon.js";
import { button, card, element, numbers, row } from "./dom.js";
import { bars, dimBeyond, envelope } from "./editors.js";
import { monitor } from "./monitor.js";
import { instances, parameter, tables, under } from "./parameters.js";

const EFFECTS = ["distortion", "chorus", "eq", "delay", "reverb"];
const PLACED = ["voice", "filter", "env", "lfo", "steps", "macro", "mod", "seq", "arp", ...EFFECTS];
const COLORS = ["#f2cc4d", "#73cc8c", "#bf8cf2", "#66b3f2", "#f27373"];

/** The controls directly under a prefix, then each branch's under a heading. @param {string} prefix */
function controls(prefix) {
  /** @type {Map<string, HTMLElement[]>} */
  const branches = new Map([["", []]]);
  for (const each of under(prefix)) {
    const branch = each.id.slice(prefix.length + 1, Math.max(each.id.lastIndexOf("/"), prefix.length + 1));
    if (!/^(step|value)\b/.test(branch)) branches.set(branch, [...(branches.get(branch) ?? []), control(each)]);
  }
  return [...branches].flatMap(([branch, nodes]) => {
    if (branch === "pattern") dimBeyond(nodes, `${prefix}/pattern_length`);
    const heading = element("h3", {}, branch === "pattern" ? "microsequencer" : titleOf(branch));
    return branch ? [element("div", { class: branch === "pattern" ? "branch pattern" : "branch" }, heading, ...nodes)] : nodes;
  });
}

/** @param {string} prefix */
const titleOf = (prefix) => prefix.replace("/", " ");

/** True if a slot reads or moves this. @param {string} name */
const isRouted = (name) => instances("mod").some((slot) => ["source", "via", "target"].some((end) => get(inPart(`${slot}/${end}`)) === name));

/**
 * A card that is folded away while what it holds is off. It never folds under the hand that is using it.
 * @param {string} prefix @param {string} kind @param {() => boolean} isOn @param {string[]} watched @param {() => Node[]} contents
 */
function folding(prefix, kind, isOn, watched, contents) {
  const node = element("details", { class: `card ${kind}` }, element("summary", {}, titleOf(prefix)));
  const fill = () => node.open && node.children.length === 1 && node.append(row(...contents()));
  node.addEventListener("toggle", () => node.isConnected && fill());
  /** @type {boolean | undefined} */
  let wasOn;
  for (const id of watched) {
    watch(inPart(id), () => {
      if (isOn() !== wasOn && (isOn() || !node.matches(":hover, :focus-within"))) node.open = isOn();
      wasOn = isOn();
      fill();
    });
  }
  return node;
}

/** @param {string} end */
const slotEnds = (end) => instances("mod").map((slot) => `${slot}/${end}`);

function play() {
  const macros = under("macro").map((macro) => control(macro, titleOf(macro.id)));
  const words = element("p");
  const about = card("patch", "wide macros", words, row(...macros));
  watch(inPart("patch/json"), (text) => {
    const patch = JSON.parse(text);
    about.children[0].textContent = patch.name ?? "patch";
    words.textContent = patch.description ?? "";
    macros.forEach((macro, index) => (macro.children[0].textContent = patch.macro_names?.[index] || `macro ${index + 1}`));
  });
  return [about, ...monitor()];
}

function sources() {
  const roots = [...new Set(tables.patch.map(({ id }) => id.split("/")[0]))].filter((root) => !PLACED.includes(root));
  return roots.flatMap((root, index) => (parameter(`${root}/level`) ? [root] : instances(root)).map((prefix) => {
    const level = `${prefix}/level`;
    const node = folding(prefix, "wide", () => get(inPart(level)) !== 0 || isRouted(level), [level, ...slotEnds("target")], () => controls(prefix));
    node.style.setProperty("--accent", COLORS[index % COLORS.length]);
    return node;
  }));
}

/** @param {string} prefix @param {() => Node[]} picture */
const modulator = (prefix, picture = () => []) =>
  folding(prefix, "half", () => prefix === "env/1" || isRouted(prefix), [...slotEnds("source"), ...slotEnds("via")], () => [...picture(), ...controls(prefix)]);

/** @param {string} prefix */
const plain = (prefix) => card(titleOf(prefix), "", row(...controls(prefix)));

const voice = () => [plain("voice"), ...instances("filter").map(plain), ...instances("env").map((prefix) => modulator(prefix, () => [envelope(prefix)]))];

/** Shows the slots that are in use, and one more. */
function slots() {
  const prefixes = instances("mod");
  const lines = prefixes.map((_, index) => element("div", { class: "line slot" }, element("b", {}, String(index + 1))));
  const show = () => {
    const used = prefixes.map((prefix) => ["source", "target"].some((end) => (get(inPart(`${prefix}/${end}`)) ?? "none") !== "none"));
    lines.forEach((line, index) => {
      line.hidden = !used[index] && index !== used.indexOf(false);
      if (!line.hidden && line.children.length === 1) line.append(...controls(prefixes[index]));
    });
  };
  for (const id of [...slotEnds("source"), ...slotEnds("target")]) watch(inPart(id), show);
  return card("slots", "wide", row(...lines));
}

const modulation = () => [slots(), ...instances("lfo").map((prefix) => modulator(prefix)),
  ...instances("steps").map((prefix) => modulator(prefix, () => [bars(under(`${prefix}/value`), `${prefix}/length`)]))];

function sequencer() {
  /** @param {string} name */
  const lane = (name) => [element("h3", {}, name), bars(instances("seq/step").map((step) => parameter(`${step}/${name}`)), "seq/length")];
  return [card("sequencer", "wide", row(control(parameter("seq/run")), ...controls("seq"), ...lane("key"), ...lane("velocity"))),
    card("arpeggiator", "", row(...controls("arp"))),
    card("drone", "", row(control(parameter("drone/on")), control(parameter("drone/frequency"))))];
}

/** @param {(part: number) => void} select */
function parts(select) {
  const lines = numbers(16).map((part) => {
    const name = button("", () => select(part));
    watch(`/part/${part}/patch/name`, (text) => (name.textContent = `edit ${text || "patch"}`));
    const [enabled, ...rest] = tables.setup.filter(({ id }) => id.startsWith("setup/")).map((each) => control(each, undefined, `/part/${part}/${each.id}`));
    watch(`/part/${part}/setup/enabled`, (value) => rest.forEach((node) => (node.hidden = !value)));
    return element("div", { class: "line", role: "group", "aria-label": `part ${part}` }, element("b", {}, String(part)), enabled, ...rest, name);
  });
  const downloads = [["touchosc", "TouchOSC"], ["open-stage-control", "Open Stage Control"]].map(([app, name]) => element("a", { href: `/layout/${app}`, download: "" }, name));
  return [card("master", "", row(...tables.master.map((each) => control(each, undefined, `/${each.id}`)))),
    card("layouts", "", element("p", {}, "A ready surface for a tablet:"), element("p", {}, ...downloads)), card("parts", "wide", row(...lines))];
}

/** @type {Record<string, (select: (part: number) => void) => HTMLElement[]>} */
export const pages = { play, sources, voice, modulation, effects: () => EFFECTS.map(plain), sequencer, parts };

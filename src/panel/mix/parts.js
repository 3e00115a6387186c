// A line for each part that is on, under a switch for each of the sixteen.
import { browsePatches } from "../browser/browser.js";
import { offerControlMenu } from "../controls/control-menu.js";
import { control } from "../controls/control.js";
import { accented, box, button, card, element, numbers } from "../controls/dom.js";
import { fader } from "../controls/fader.js";
import { markIfLearned } from "../controls/learning.js";
import { meter } from "../controls/meter.js";
import { liveLevel } from "../link/live.js";
import { parameter, tables } from "../link/parameters.js";
import { PARTS, select } from "../link/selection.js";
import { follow, get, rebuilt } from "../link/store.js";
import { colourOf, partsOn, patchName, setting, setUp } from "./part-setup.js";

/** The order of a mixing desk. Whatever else the table has comes after these. */
const ORDER = ["pan", "delay", "reverb", "key_low", "key_high", "transpose", "channel", "output", "mpe", "program_change"].map((name) => `setup/${name}`);
/** These have a control of their own, here or in another place. */
const ELSEWHERE = ["setup/enabled", "setup/volume", "drone/on", "drone/frequency", "seq/run"];
const COUNTED = ["setup/channel", "setup/output"];

/** @type {Record<string, string>} */
const LABELS = { "setup/key_low": "from", "setup/key_high": "to" };

const lineParameters = () => [...ORDER.map(parameter), ...tables.setup.filter(({ id }) => !ORDER.includes(id) && !ELSEWHERE.includes(id))];

/** @param {number} part @param {import("../link/parameters.js").Parameter} described */
function partControl(part, described) {
  const { id, min, max } = described;
  const allowed = COUNTED.includes(id) ? numbers(max - min + 1).map((count) => min + count - 1) : described.allowed;
  const lacksPair = () => id === "setup/output" && setting(part, "output") > get("status")?.outputs;
  const idle = () => (lacksPair() ? "The sound card has no such pair, so the part leaves by pair 1." : "");
  return control({ ...described, allowed }, `/part/${part}/${id}`, { label: LABELS[id], idle });
}

/** @param {number} part */
function volume(part) {
  const [described, address] = [parameter("setup/volume"), `/part/${part}/setup/volume`];
  const node = markIfLearned(fader(described, address, "Volume"), address);
  offerControlMenu(node, described, address, "Volume", () => "");
  return box("part-level", node, meter("Level", () => liveLevel(part)));
}

/** @param {number} part */
function line(part) {
  const number = button(String(part), () => select(part), { class: "square", "aria-label": `Select part ${part}`, title: "Play and edit this part" });
  const text = element("span");
  const name = button(text, () => {
    select(part);
    browsePatches();
  }, { class: "part-patch", "aria-label": "Patch", title: "Choose this part's patch" });
  const controls = box("controls", ...lineParameters().map((each) => partControl(part, each)));
  const node = element("div", { class: "part", role: "group", "aria-label": `Part ${part}` }, box("part-head", number, name), volume(part), controls);
  return follow(accented(node, colourOf(part)), () => {
    number.setAttribute("aria-pressed", String(get("part") === part));
    text.textContent = patchName(part);
  });
}

/** @param {number} part */
function partSwitch(part) {
  const toggle = () => setUp(part, { enabled: setting(part, "enabled") ? 0 : 1 });
  const node = button(String(part), toggle, { role: "switch", "aria-label": `Part ${part} on`, title: `Turn part ${part} on or off` });
  node.dataset.address = `/part/${part}/setup/enabled`;
  return follow(accented(node, colourOf(part)), () => node.setAttribute("aria-checked", String(setting(part, "enabled") !== 0)));
}

export function parts() {
  const lines = rebuilt(box("part-lines"), partsOn, (on) => (on.length > 0 ? on.map(line) : [element("p", { class: "empty" }, "Every part is off. Press a number to turn one on.")]));
  return card("Parts", "parts", [box("part-switches", ...numbers(PARTS).map(partSwitch))], lines);
}

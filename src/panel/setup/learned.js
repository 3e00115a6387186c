// The MIDI controls that have been learned.
import { field, openDialog, textInput } from "../controls/dialog.js";
import { box, button, card, element } from "../controls/dom.js";
import { iconButton } from "../controls/icons.js";
import { MODES, bindingText, bindings, learn, refreshBindings, startLearning } from "../controls/learning.js";
import { notice } from "../controls/notice.js";
import { fullName } from "../link/names.js";
import { parameter } from "../link/parameters.js";
import { perform } from "../link/requests.js";
import { rebuilt } from "../link/store.js";
import { parseValue, textOf } from "../link/value-text.js";
import { STAGE_BUTTONS } from "./stage-buttons.js";

/** @typedef {import("../controls/learning.js").Binding} Binding */
/** @typedef {import("../link/parameters.js").Parameter} Parameter */

/** What an address is called, and its parameter unless it is a button's. @param {string} address @returns {[string, Parameter | undefined]} */
function describe(address) {
  const [, part, zone, id, rest] = /^(?:\/part\/(\d+))?(?:\/zone\/(\d+)(?:\/patch)?)?\/(\S*) ?(.*)$/.exec(address) ?? [];
  const what = id === "scene/load" ? `Scene ${rest}` : `${fullName(id)} ${rest}`.trim();
  const name = [part && `Part ${part}`, zone && `Zone ${zone}`, what].filter(Boolean).join(" · ");
  return [name, rest ? undefined : parameter(id)];
}

/** The daemon takes a mode and a range only with a control, so that has to be moved again. @param {Binding} binding @param {string} name @param {Parameter} described */
function edit(binding, name, described) {
  const modes = element("select", { "aria-label": "Mode" }, ...MODES.map(([mode, text]) => new Option(text, mode, false, mode === binding.mode)));
  const ends = [binding.min, binding.max];
  const inputs = ends.map((value) => textInput(textOf(described, value)));
  const form = element("form", {}, field("Mode", modes), box("pair", field("From", inputs[0]), field("To", inputs[1])),
    element("p", {}, "Pickup waits until the knob passes the present value. The range may run backwards."),
    box("actions", button("Cancel", () => dialog.close()), element("button", { class: "primary" }, "Learn again")));
  const dialog = openDialog(name, "question", form);
  form.addEventListener("submit", (event) => {
    event.preventDefault();
    const [from, to] = inputs.map((input, end) => (input.value === input.defaultValue ? ends[end] : parseValue(described, input.value, ends[end])));
    if (from === undefined || to === undefined) {
      return notice(`Both ends must be values from ${textOf(described, described.min)} to ${textOf(described, described.max)}.`, { problem: true });
    }
    dialog.close();
    return learn(binding.address, name, false, { mode: modes.value, range: [from, to] });
  });
}

/** @param {Binding} binding */
function row(binding) {
  const [name, described] = describe(binding.address);
  const narrowed = described && [binding.min / described.min, binding.max / described.max].some((ratio) => Math.abs(ratio - 1) > 1e-5);
  const facts = [`${bindingText(binding)}, channel ${binding.channel}`, described ? binding.mode : "button",
    ...(narrowed ? [`${textOf(described, binding.min)} to ${textOf(described, binding.max)}`] : [])];
  const change = () => (described ? edit(binding, name, described) : learn(binding.address, name, true));
  const forget = () => perform("/midi/forget", binding.address).then(refreshBindings);
  return element("div", { class: "row", role: "group", "aria-label": name }, box("row-text", element("b", {}, name), element("small", {}, facts.join(" · "))),
    iconButton("edit", `Change ${name}`, change), iconButton("trash", `Forget ${name}`, forget));
}

export function learnedControls() {
  const empty = "Press Learn a control, then any knob in Play, Design or Mix, and move a knob of your MIDI controller.";
  const listed = () => bindings().filter(({ address }) => !Object.hasOwn(STAGE_BUTTONS, address));
  const rows = rebuilt(box("rows"), listed, (all) => (all.length > 0 ? all.map(row) : [element("p", { class: "empty" }, empty)]));
  const start = () => {
    startLearning();
    location.hash = "design";
  };
  return card("Learned controls", "grows", [button("Learn a control", start)], rows);
}

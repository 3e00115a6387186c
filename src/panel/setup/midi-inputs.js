// The MIDI inputs, each with a switch, and a light that shows when it is played.
import { box, button, card, element } from "../controls/dom.js";
import { hear } from "../link/daemon.js";
import { list, perform } from "../link/requests.js";
import { follow, get, put, rebuilt } from "../link/store.js";

/** Long enough to bridge the tenth of a second between two reports. */
const GLOW_MILLISECONDS = 300;

async function refresh() {
  const inputs = await list("/midi/inputs");
  for (const [name, , messages] of inputs) put(`messages ${name}`, messages);
  put("inputs", inputs.map(([name, on]) => [name, on]));
}

/** @param {[string, number]} input */
function row([name, on]) {
  const light = element("i", { class: "light", role: "img", "aria-label": "Activity" });
  const count = element("small");
  const change = () => perform("/midi/input", name, on ? 0 : 1).then(refresh);
  const toggle = button(element("i"), change, { class: "switch", role: "switch", "aria-label": `Listen to ${name}`, "aria-checked": String(on !== 0) });
  // The daemon's own port is always on.
  const own = /^rumore[^:]* \((alsa|jack)\)$/.test(name);
  const node = element("div", { class: "row", role: "group", "aria-label": name }, light, box("row-text", element("b", {}, name), count), ...(own ? [] : [toggle]));
  let timer = 0;
  hear(node, "/midi/activity", (played, messages) => {
    if (played !== name) return;
    put(`messages ${name}`, messages);
    light.classList.add("lit");
    clearTimeout(timer);
    timer = setTimeout(() => light.classList.remove("lit"), GLOW_MILLISECONDS);
  });
  return follow(node, () => {
    const messages = get(`messages ${name}`);
    const heard = messages ? `${messages} ${messages === 1 ? "message" : "messages"}` : "Nothing heard yet";
    count.textContent = !on ? "Off" : own ? `For other programs. ${heard}` : heard;
  });
}

export function midiInputs() {
  const empty = () => [element("p", { class: "empty" }, "There is no MIDI input. A keyboard appears here when you plug it in.")];
  const rows = rebuilt(box("rows"), () => get("inputs") ?? [], (inputs) => (inputs.length > 0 ? inputs.map(row) : empty()));
  const node = card("MIDI inputs", "inputs", [], rows);
  for (const news of ["online", "/midi/input"]) hear(node, news, refresh);
  refresh();
  return node;
}

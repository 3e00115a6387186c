// The sound card and its buffer.
import { field } from "../controls/dialog.js";
import { box, button, card, element } from "../controls/dom.js";
import { menu } from "../controls/menu.js";
import { hear, send } from "../link/daemon.js";
import { list, perform } from "../link/requests.js";
import { follow, get, put, rebuilt } from "../link/store.js";

/** @typedef {[name: string, system: string, channels: number, current: number, problem: string]} Output */

const BUFFERS = [32, 64, 128, 256, 512, 1024, 2048];
/** @type {Record<string, string>} */
const SYSTEMS = { alsa: "ALSA", jack: "JACK", pulse: "PulseAudio" };

async function refresh() {
  put("outputs", await list("/audio/devices"));
  send("/status");
}

/** @param {string} address @param {(string | number)[]} values */
async function change(address, ...values) {
  put("changing audio", true);
  await perform(address, ...values);
  await refresh();
  put("changing audio", false);
}

/** One with a problem can be tried all the same, since it may have been freed. @param {Output} output */
function row([name, system, channels, current, problem]) {
  const title = system === "null" ? "No sound card" : name;
  const detail = system === "null" ? "Listen and recording still work" : `${SYSTEMS[system] ?? system}, ${channels} ${channels === 1 ? "channel" : "channels"}`;
  const text = box("row-text", element("b", {}, title), element("small", { class: problem ? "problem" : "" }, problem || detail));
  const node = button(element("i"), () => current || change("/audio/device", name, system), { class: current ? "row current" : "row", role: "radio", "aria-label": title, "aria-checked": String(current !== 0) });
  node.append(text);
  return node;
}

function bufferMenu() {
  const buffer = () => get("status")?.buffer ?? 128;
  /** @returns {[string, string][]} */
  const sizes = () => [...new Set([...BUFFERS, buffer()])].sort((a, b) => a - b)
    .map((frames) => [String(frames), `${frames} frames · ${((1000 * frames) / (get("status")?.rate || 48000)).toFixed(1)} ms`]);
  // Reading "changing audio" puts the menu back when a size has been refused.
  const node = menu("Buffer", sizes, () => (get("changing audio") ? node.value : String(buffer())), (frames) => change("/audio/buffer", Number(frames)));
  const advice = element("p");
  follow(node, () => {
    node.disabled = get("status")?.audio === "jack";
    advice.textContent = node.disabled ? "The JACK server sets the buffer." : "If it crackles, choose a larger one.";
  });
  return box("buffer", field("Buffer", node), advice);
}

/** @type {Record<string, (status: Record<string, number>) => string>} */
const FIGURES = {
  Rate: ({ rate }) => `${rate / 1000} kHz`,
  Latency: ({ latency }) => `${(1000 * latency).toFixed(1)} ms`,
  Load: ({ load }) => `${Math.round(100 * load)}%`,
  Dropouts: ({ xruns }) => String(xruns),
};

function figures() {
  return element("dl", { class: "figures" }, ...Object.entries(FIGURES).map(([name, textOf]) => {
    const value = element("dd");
    return element("div", {}, element("dt", {}, name), follow(value, () => (value.textContent = get("status") ? textOf(get("status")) : "–")));
  }));
}

export function audio() {
  const outputs = element("div", { class: "rows", role: "radiogroup", "aria-label": "Sound cards" });
  rebuilt(outputs, () => get("outputs") ?? [], (/** @type {Output[]} */ all) => all.map(row));
  follow(outputs, () => outputs.setAttribute("aria-busy", String(get("changing audio") === true)));
  const automatic = button("Automatic", () => change("/audio/device", "auto"), { title: "Forget the choice, and use the config's device" });
  const node = card("Sound card", "audio", [automatic, button("Look again", refresh)], outputs, bufferMenu(), figures());
  for (const news of ["online", "/audio/device"]) hear(node, news, refresh);
  refresh();
  return node;
}

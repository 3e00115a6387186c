// The pitch wheel, the modulation wheel and the sustain pedal.
import { box, button, clamp, element } from "../controls/dom.js";
import { onDrag } from "../controls/drag.js";
import { on } from "../link/daemon.js";
import { liveOutput } from "../link/live.js";
import { follow, get, put } from "../link/store.js";
import { sendMidi } from "./midi.js";

const [CONTROL, BEND] = [0xb0, 0xe0];
const [MODULATION, SUSTAIN] = [1, 64];

/** @param {string} name @param {number} rest @param {boolean} springs @param {(position: number) => void} play */
function wheel(name, rest, springs, play) {
  const key = `wheel ${name}`;
  const node = element("div", { class: "wheel", role: "slider", tabindex: "0", "aria-label": name, "aria-valuemin": "0", "aria-valuemax": "1" },
    element("i"), element("span", {}, name.toLowerCase()));
  /** @param {number} position */
  const move = (position) => {
    put(key, clamp(position));
    play(clamp(position));
  };
  put(key, rest);
  onDrag(node, (press) => {
    const start = get(key);
    return { move: (event) => move(start + (press.clientY - event.clientY) / node.clientHeight), end: () => springs && move(rest) };
  });
  node.addEventListener("keydown", (event) => {
    const way = { ArrowUp: 1, ArrowDown: -1 }[event.key];
    if (!way) return;
    event.preventDefault();
    move(get(key) + way / (springs ? 2 : 10));
  });
  node.addEventListener("keyup", (event) => springs && event.key.startsWith("Arrow") && move(rest));
  return follow(node, () => {
    node.style.setProperty("--at", get(key));
    node.setAttribute("aria-valuenow", get(key).toFixed(2));
  });
}

export function wheels() {
  const bend = wheel("Bend", 0.5, true, (position) => {
    const value = Math.round(16383 * position);
    sendMidi(BEND, value & 127, value >> 7);
  });
  const modulation = wheel("Wheel", 0, false, (position) => sendMidi(CONTROL, MODULATION, Math.round(127 * position)));
  follow(modulation, () => liveOutput("wheel") === undefined || put("wheel Wheel", liveOutput("wheel")));
  let channel = 1;
  const sustain = button("Sustain", () => {
    put("sustain", !get("sustain"));
    channel = get("sustain") ? sendMidi(CONTROL, SUSTAIN, 127) : sendMidi(CONTROL, SUSTAIN, 0, channel);
  }, { class: "sustain" });
  follow(sustain, () => sustain.setAttribute("aria-pressed", String(get("sustain") === true)));
  // The daemon lifts the pedal of a client that has gone.
  on("offline", () => put("sustain", false));
  return box("wheels", bend, modulation, sustain);
}

// Keys for any number of fingers, and for the computer's own keyboard.
import { box, clamp, element } from "../controls/dom.js";
import { iconButton } from "../controls/icons.js";
import { on } from "../link/daemon.js";
import { liveKeys } from "../link/live.js";
import { inPart } from "../link/selection.js";
import { follow, get, put, rebuilt } from "../link/store.js";
import { keyName } from "../link/value-text.js";
import { explainSilence, sendMidi } from "./midi.js";

/** By their places, so that any layout of letters plays the same. */
const TYPED = [..."AWSEDFTGYHUJKOLP"].map((letter) => `Key${letter}`);
const [NOTE_OFF, NOTE_ON] = [0x80, 0x90];

/** @type {Map<string | number, { key: number, channel: number }>} by finger or letter */
const held = new Map();

/** @param {number} key */
const isBlack = (key) => [1, 3, 6, 8, 10].includes(key % 12);

/** @param {string | number} finger */
function lift(finger) {
  const note = held.get(finger);
  if (!note) return;
  held.delete(finger);
  if (![...held.values()].some(({ key }) => key === note.key)) sendMidi(NOTE_OFF, note.key, 64, note.channel);
  put("held keys", [...held.values()].map(({ key }) => key));
}

/** The new key goes down before the old one comes up, so that a slide is legato. @param {string | number} finger @param {number} key @param {number} velocity */
function press(finger, key, velocity) {
  if (held.get(finger)?.key === key || key > 127) return;
  const channel = sendMidi(NOTE_ON, key, Math.round(velocity));
  explainSilence(key);
  lift(finger);
  held.set(finger, { key, channel });
  put("held keys", [...held.values()].map((note) => note.key));
}

/** @param {number} octaves */
const shift = (octaves) => put("middle key", clamp(get("middle key") + 12 * octaves, 12, 108));

/** @param {KeyboardEvent} event */
function type(event) {
  const { target, code } = event;
  const isText = (target instanceof HTMLInputElement && target.type !== "file") || target instanceof HTMLTextAreaElement;
  if (isText || event.ctrlKey || event.metaKey || event.altKey || ![...TYPED, "KeyZ", "KeyX"].includes(code)) return;
  event.preventDefault();
  // Some browsers pick a list's entry by its first letter even then.
  if (target instanceof HTMLSelectElement) target.blur();
  if (event.repeat) return;
  if (TYPED.includes(code)) press(code, get("middle key") + TYPED.indexOf(code), 100);
  else shift(code === "KeyZ" ? -1 : 1);
}

/** @param {number} middle @param {number} whites how many there is room for */
function drawKeys(middle, whites) {
  const below = whites < 14 ? 5 : 12 * Math.floor(whites / 14);
  const nodes = [];
  for (let key = clamp(middle - below, 0, 12 * Math.floor(10.5 - whites / 7)), placed = 0; placed < whites; key++) {
    const node = element("div", { class: isBlack(key) ? "black" : "white", "data-key": String(key) }, key % 12 ? "" : keyName(key));
    node.style.left = `${(100 * (isBlack(key) ? placed - 0.31 : placed++)) / whites}%`;
    node.style.width = `${(isBlack(key) ? 62 : 100) / whites}%`;
    nodes.push(follow(node, () => {
      node.classList.toggle("down", liveKeys().includes(key) || (get("held keys") ?? []).includes(key));
      node.classList.toggle("outside", key < get(inPart("setup/key_low")) || key > get(inPart("setup/key_high")));
    }));
  }
  return nodes;
}

export function keyboard() {
  const keys = element("div", { class: "keys", role: "application", "aria-label": "Keyboard. Play with A to L, and W to P. Z and X change the octave." });
  /** The nearer the front of a key, the louder. @param {PointerEvent} event */
  const touch = (event) => {
    const node = document.elementFromPoint(event.clientX, event.clientY);
    if (!node?.hasAttribute("data-key") || !keys.contains(node)) return;
    const { top, height } = node.getBoundingClientRect();
    press(event.pointerId, Number(node.getAttribute("data-key")), 50 + 77 * clamp((event.clientY - top) / height));
  };
  const liftAll = () => [...held.keys()].forEach(lift);
  keys.addEventListener("pointerdown", (event) => event.button === 0 && touch(event));
  addEventListener("pointermove", (event) => held.has(event.pointerId) && touch(event));
  addEventListener("pointerup", (event) => lift(event.pointerId));
  addEventListener("pointercancel", (event) => lift(event.pointerId));
  keys.addEventListener("contextmenu", (event) => event.preventDefault());
  addEventListener("keydown", type);
  addEventListener("keyup", (event) => lift(event.code));
  addEventListener("blur", liftAll);
  on("offline", liftAll);

  const keyWidth = matchMedia("(pointer: coarse)").matches ? 34 : 28;
  put("middle key", 60);
  new ResizeObserver(() => put("white keys", clamp(Math.round(keys.clientWidth / keyWidth), 8, 50))).observe(keys);
  rebuilt(keys, () => [get("middle key"), get("white keys") ?? 8], ([middle, whites]) => drawKeys(middle, whites));
  return [box("octaves", iconButton("plus", "Octave up", () => shift(1)), iconButton("minus", "Octave down", () => shift(-1))), keys];
}

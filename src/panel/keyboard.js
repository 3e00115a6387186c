// Keys for any number of fingers, and for the computer's own keyboard.
import { inPart, on, send } from "./daemon.js";
import { button, clamp, element } from "./dom.js";
import { keyName } from "./parameters.js";

/** By their places, so that any layout of letters plays the same. */
const TYPED = [..."AWSEDFTGYHUJKOLP"].map((letter) => `Key${letter}`);

/** @param {number} key */
const isBlack = (key) => [1, 3, 6, 8, 10].includes(key % 12);

/** @param {HTMLElement} footer */
export function keyboard(footer) {
  const keys = element("div", { class: "keys", role: "img", "aria-label": "Keyboard. Play with A to L, and W to P; Z and X change the octave." });
  /** @type {Map<string | number, {key: number, off: string}>} by finger or letter */
  const held = new Map();
  let lowest = 48;

  const light = () => {
    const down = [...held.values()].map(({ key }) => key);
    for (const node of keys.children) node.classList.toggle("down", down.includes(Number(node.getAttribute("data-key"))));
  };
  /** @param {string | number} finger */
  const lift = (finger) => {
    const note = held.get(finger);
    held.delete(finger);
    if (note && ![...held.values()].some(({ key }) => key === note.key)) send(note.off, note.key);
    light();
  };
  /** @param {string | number} finger @param {number} key @param {number} velocity */
  const press = (finger, key, velocity) => {
    if (held.get(finger)?.key === key || key > 127) return;
    send(inPart("note/on"), key, velocity);
    lift(finger);
    held.set(finger, { key, off: inPart("note/off") });
    light();
  };
  const draw = () => {
    const octaves = clamp(Math.round(keys.clientWidth / 300), 1, 5);
    const width = 100 / (7 * octaves + 1);
    let whites = 0;
    keys.replaceChildren();
    for (let key = lowest; key <= Math.min(lowest + 12 * octaves, 127); key++) {
      const node = element("div", { class: isBlack(key) ? "black" : "", "data-key": String(key) }, key % 12 ? "" : keyName(key));
      node.style.left = `${(isBlack(key) ? whites - 0.32 : whites++) * width}%`;
      node.style.width = `${isBlack(key) ? 0.64 * width : width}%`;
      keys.append(node);
    }
  };
  /** @param {number} octaves */
  const shift = (octaves) => {
    lowest = clamp(lowest + 12 * octaves, 0, 108);
    draw();
  };
  /** The nearer the front of a key, the louder. @param {PointerEvent} event */
  const touch = (event) => {
    const node = document.elementFromPoint(event.clientX, event.clientY);
    if (!node?.hasAttribute("data-key")) return;
    const box = node.getBoundingClientRect();
    press(event.pointerId, Number(node.getAttribute("data-key")), 40 + (87 * (event.clientY - box.top)) / box.height);
  };
  const liftAll = () => [...held.keys()].forEach(lift);

  keys.addEventListener("pointerdown", (event) => {
    keys.setPointerCapture(event.pointerId);
    touch(event);
  });
  keys.addEventListener("pointermove", (event) => held.has(event.pointerId) && touch(event));
  keys.addEventListener("lostpointercapture", (event) => lift(event.pointerId));
  keys.addEventListener("contextmenu", (event) => event.preventDefault());
  addEventListener("keydown", (event) => {
    const typing = event.target instanceof HTMLInputElement || event.target instanceof HTMLSelectElement;
    if (typing || event.repeat || event.ctrlKey || event.metaKey || event.altKey) return;
    if (TYPED.includes(event.code)) press(event.code, lowest + 12 + TYPED.indexOf(event.code), 100);
    if (event.code === "KeyZ" || event.code === "KeyX") shift(event.code === "KeyZ" ? -1 : 1);
  });
  addEventListener("keyup", (event) => lift(event.code));
  addEventListener("blur", liftAll);
  on("offline", liftAll);
  new ResizeObserver(draw).observe(keys);
  footer.append(element("div", { class: "octaves" }, button("+", () => shift(1), "Octave up"), button("−", () => shift(-1), "Octave down")), keys);
}

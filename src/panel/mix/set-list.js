// The order in which a footswitch, or Next, goes through the scenes.
import { box, card, clamp, element } from "../controls/dom.js";
import { onDrag } from "../controls/drag.js";
import { iconButton } from "../controls/icons.js";
import { learnable } from "../controls/learning.js";
import { hear, send } from "../link/daemon.js";
import { follow, get, put, rebuilt } from "../link/store.js";
import { changeEntries, entries, loadButton, sceneNames } from "./scene-list.js";

/** @param {number} from @param {number} [to] none removes it */
function move(from, to) {
  const scenes = [...entries()];
  const [name] = scenes.splice(from, 1);
  if (to !== undefined) scenes.splice(to, 0, name);
  changeEntries(scenes);
}

/** The row follows the pointer, and those that it passes make way. @param {HTMLElement} grip @param {HTMLElement} row @param {number} index */
function reorderBy(grip, row, index) {
  onDrag(grip, (press) => {
    const rows = /** @type {HTMLElement[]} */ ([...(row.parentElement?.children ?? [])]);
    if (rows.length < 2) return undefined;
    const pitch = rows[1].offsetTop - rows[0].offsetTop;
    let to = index;
    return {
      move(event) {
        const by = clamp(event.clientY - press.clientY, -index * pitch, (rows.length - 1 - index) * pitch);
        to = index + Math.round(by / pitch);
        rows.forEach((each, at) => (each.style.translate = `0 ${at === index ? by : at > index && at <= to ? -pitch : at < index && at >= to ? pitch : 0}px`));
      },
      drop: () => move(index, to),
      end: () => rows.forEach((each) => (each.style.translate = "")),
    };
  });
}

/** @param {string} name @param {number} index @param {string[]} all */
function row(name, index, all) {
  const grip = element("span", { class: "grip", title: `Drag ${name}` }, String(index + 1));
  const up = iconButton("up", `Move ${name} up`, () => move(index, index - 1));
  const down = iconButton("down", `Move ${name} down`, () => move(index, index + 1));
  [up.disabled, down.disabled] = [index === 0, index === all.length - 1];
  const missing = element("small", { class: "problem" }, "missing");
  const node = box("row", grip, loadButton(name), missing, up, down, iconButton("close", `Take ${name} off the set list`, () => move(index)));
  reorderBy(grip, node, index);
  return follow(node, () => {
    node.classList.toggle("current", get("/setlist/position") === index + 1);
    missing.hidden = !get("scenes") || sceneNames().includes(name);
  });
}

/** @param {"previous" | "next"} way @param {string} label */
const stepper = (way, label) => learnable(iconButton(way, label, () => send(`/scene/${way}`)), `/scene/${way}`);

export function setList() {
  const empty = "Press + beside a scene to put it here. Next and Previous, or a footswitch, then follow this order.";
  const rows = rebuilt(box("rows"), entries, (names) => (names.length > 0 ? names.map(row) : [element("p", { class: "empty" }, empty)]));
  const node = card("Set list", "", [stepper("previous", "Previous scene"), stepper("next", "Next scene")], rows);
  const ask = () => ["/setlist", "/setlist/position"].forEach((address) => send(address));
  hear(node, "/setlist", (...names) => put("set list", names.filter(Boolean)));
  hear(node, "online", ask);
  ask();
  return node;
}

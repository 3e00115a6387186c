// The patch's macros as knobs, and any two of them as a pad.
import { patchControl } from "../controls/control.js";
import { accented, box, card, clamp, element } from "../controls/dom.js";
import { onDrag } from "../controls/drag.js";
import { menu } from "../controls/menu.js";
import { idleReason } from "../design/idle.js";
import { beginStep, set } from "../link/daemon.js";
import { sourceName } from "../link/names.js";
import { under } from "../link/parameters.js";
import { inPatch, valueOf } from "../link/selection.js";
import { follow, get, put, rebuilt } from "../link/store.js";

const MACROS = under("macro").map(({ id }) => id);

put("pad across", MACROS[0]);
put("pad up", MACROS[1]);

export function macros() {
  const knobs = rebuilt(box("controls"), () => MACROS.map(sourceName), (names) =>
    MACROS.map((id, index) => patchControl(id, { label: names[index], name: names[index], idle: idleReason(id) })));
  return accented(card("Macros", "macros", [], knobs), "var(--macro)");
}

export function pad() {
  const surface = element("div", { class: "pad", role: "img", "aria-label": "XY pad" }, element("i"));
  /** @param {PointerEvent} event */
  const move = (event) => {
    const { left, bottom, width, height } = surface.getBoundingClientRect();
    set(inPatch(get("pad across")), clamp((event.clientX - left) / width));
    set(inPatch(get("pad up")), clamp((bottom - event.clientY) / height));
  };
  onDrag(surface, () => ({ move, tap: move, end: beginStep() }));
  follow(surface, () => {
    surface.style.setProperty("--x", valueOf(get("pad across")));
    surface.style.setProperty("--y", valueOf(get("pad up")));
  });
  /** @param {string} axis @param {string} arrow */
  const axisMenu = (axis, arrow) =>
    menu(`Pad ${axis}`, () => MACROS.map((id) => [id, `${arrow} ${sourceName(id)}`]), () => get(`pad ${axis}`), (id) => put(`pad ${axis}`, id));
  return accented(card("Pad", "xy", [axisMenu("across", "→"), axisMenu("up", "↑")], surface), "var(--macro)");
}

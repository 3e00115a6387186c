import { choice } from "../controls/control.js";
import { accented, card } from "../controls/dom.js";
import { onDrag } from "../controls/drag.js";
import { beginStep, set } from "../link/daemon.js";
import { fullName } from "../link/names.js";
import { instances, parameter, positionOf, valueAt } from "../link/parameters.js";
import { inPatch, valueOf } from "../link/selection.js";
import { draw } from "../pictures/filter.js";
import { inOrder } from "./groups.js";
import { controlsFor, patchPicture, power } from "./parts.js";

/** Dragging the curve moves the cutoff sideways and the resonance up. @param {HTMLElement} node @param {string} prefix */
function draggable(node, prefix) {
  const ids = [`${prefix}/cutoff`, `${prefix}/resonance`];
  onDrag(node, (press) => {
    if (valueOf(`${prefix}/type`) === "off") return undefined;
    const starts = ids.map((id) => positionOf(parameter(id), valueOf(id)));
    return {
      move(event) {
        const moves = [(event.clientX - press.clientX) / node.clientWidth, (press.clientY - event.clientY) / node.clientHeight];
        ids.forEach((id, index) => set(inPatch(id), valueAt(parameter(id), starts[index] + moves[index])));
      },
      end: beginStep(),
    };
  });
  node.classList.add("draggable");
  return node;
}

/** @param {string} prefix */
function filter(prefix) {
  const [name, type] = [fullName(prefix), `${prefix}/type`];
  const response = patchPicture(`Response of ${name}`, prefix, draw, () => valueOf(type) !== "off");
  const controls = controlsFor(inOrder(prefix, "cutoff resonance drive keytrack gain damping").filter((id) => id !== type));
  const types = choice(parameter(type), inPatch(type), fullName(type));
  types.dataset.address = inPatch(type);
  return accented(card(name, "filter", [types, power(name, type, "off", "lowpass")], draggable(response, prefix), controls), "var(--filter)");
}

export const filters = () => instances("filter").map(filter);

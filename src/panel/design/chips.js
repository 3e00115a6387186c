// A chip for each modulator. Drag one onto a knob, or tap it and then the knob.
import { accented, box, button, element } from "../controls/dom.js";
import { onDrag } from "../controls/drag.js";
import { notice } from "../controls/notice.js";
import { liveOutput } from "../link/live.js";
import { sourceName } from "../link/names.js";
import { SOURCES, armedSource, colourOf, connect, disarm, isUsed } from "../link/routes.js";
import { follow, get, put } from "../link/store.js";
import { editModulator, shownModulator } from "./modulator.js";

/** @type {Record<string, string>} */
const FAMILIES = { lfo: "LFO", env: "Env", steps: "Steps", macro: "Macro" };

/** @param {string} source */
function arm(source) {
  put("modulator", source);
  if (armedSource() === source) return disarm();
  put("armed", source);
  const isSmall = matchMedia("(max-width: 1279px)").matches;
  notice(`Press a knob, and ${sourceName(source)} will move it.`, { seconds: 0, actions: { ...(isSmall ? { Edit: () => editModulator(source) } : {}), Cancel: disarm } });
}

/** @param {PointerEvent} event */
const knobUnder = (event) => /** @type {HTMLElement | null | undefined} */ (document.elementFromPoint(event.clientX, event.clientY)?.closest("[data-target]"));

/** @param {string} source @returns {import("../controls/drag.js").Gesture} */
function carrying(source) {
  const ghost = accented(box("ghost", sourceName(source)), colourOf(source));
  /** @type {HTMLElement | null | undefined} */
  let hovered;
  return {
    move(event) {
      if (!ghost.isConnected) {
        disarm();
        put("carried", source);
        document.body.append(ghost);
      }
      ghost.style.translate = `${event.clientX}px ${event.clientY}px`;
      hovered?.classList.remove("hovered");
      hovered = knobUnder(event);
      hovered?.classList.add("hovered");
    },
    drop(event) {
      const target = knobUnder(event)?.dataset.target;
      if (target) connect(source, target);
      put("modulator", source);
    },
    tap: () => arm(source),
    end() {
      ghost.remove();
      hovered?.classList.remove("hovered");
      put("carried", "");
    },
  };
}

/** @param {string} source @param {string[]} family */
function chip(source, family) {
  const [name, level] = [element("span", { class: "name" }), element("i")];
  const number = /\d+$/.exec(source)?.[0];
  const node = accented(button(level, () => {}, { class: number ? "chip numbered" : "chip" }), colourOf(source));
  node.append(name, element("span", { class: "number" }, number ?? ""));
  node.addEventListener("click", (event) => event.detail === 0 && arm(source)); // by the keyboard
  node.addEventListener("contextmenu", (event) => event.preventDefault());
  onDrag(node, () => carrying(source));
  follow(level, () => (level.style.transform = `scaleX(${Math.min(Math.abs(liveOutput(source) ?? 0), 1)})`));
  return follow(node, () => {
    name.textContent = sourceName(source);
    node.title = sourceName(source);
    node.setAttribute("aria-label", `${sourceName(source)} modulator`);
    node.setAttribute("aria-current", String(shownModulator() === source));
    node.classList.toggle("used", isUsed(source));
    // A small screen shows those in use, and the next of each family.
    node.classList.toggle("spare", number !== undefined && !isUsed(source) && source !== family.find((each) => !isUsed(each)));
  });
}

addEventListener("keydown", (event) => event.key === "Escape" && disarm());
addEventListener("hashchange", disarm);
follow(document.body, () => {
  const source = armedSource() || get("carried");
  document.body.classList.toggle("routing", Boolean(source));
  document.body.style.setProperty("--offer", source ? colourOf(source) : "var(--brand)");
});

export function chips() {
  const rows = Object.entries(FAMILIES).map(([root, title]) => {
    const family = SOURCES.filter((source) => source.startsWith(`${root}/`));
    return box("chip-row", element("h3", {}, title), ...family.map((source) => chip(source, family)));
  });
  const hands = SOURCES.filter((source) => !(source.split("/")[0] in FAMILIES));
  return element("section", { class: "card chips", "aria-label": "Modulators" },
    element("header", {}, element("h2", {}, "Modulators"), element("p", {}, "Drag one onto a knob")), ...rows, box("chip-row hands", ...hands.map((source) => chip(source, hands))));
}

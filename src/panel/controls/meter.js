import { follow } from "../link/store.js";
import { clamp, element } from "./dom.js";

/** A bar over the top 60 dB. @param {string} name @param {() => number} peak */
export function meter(name, peak) {
  const cover = element("i");
  const node = element("div", { class: "meter", role: "meter", "aria-label": name }, cover);
  return follow(node, () => {
    const share = clamp(1 + Math.log10(peak() + 1e-9) / 3);
    cover.style.transform = `scaleX(${1 - share})`;
    node.setAttribute("aria-valuenow", String(Math.round(100 * share)));
  });
}

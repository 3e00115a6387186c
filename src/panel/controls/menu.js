import { follow } from "../link/store.js";
import { element } from "./dom.js";

/**
 * A drop-down list.
 * @param {string} name @param {() => [string, string][]} options values and their texts
 * @param {() => string} value @param {(value: string) => unknown} change
 */
export function menu(name, options, value, change) {
  const node = element("select", { "aria-label": name });
  let listed = "";
  node.addEventListener("change", () => change(node.value));
  return follow(node, () => {
    const wanted = options();
    if (listed !== JSON.stringify(wanted)) node.replaceChildren(...wanted.map(([each, text]) => new Option(text, each)));
    listed = JSON.stringify(wanted);
    node.value = value();
  });
}

import { box, button, element } from "../controls/dom.js";
import { notice } from "../controls/notice.js";
import { perform } from "../link/requests.js";

/** @param {[string, string, number, string][]} items as /trash lists them @param {() => unknown} refresh */
export function trashRows(items, refresh) {
  if (items.length === 0) return [element("p", {}, "Patches that you delete or save over are kept here.")];
  return items.map(([, name, number, time]) => {
    const restore = async () => {
      if (await perform("/patch/restore", name, number)) notice(`${name} is back.`);
      refresh();
    };
    const when = new Date(time).toLocaleString([], { dateStyle: "medium", timeStyle: "short" });
    return box("trash-row", element("b", {}, name), element("span", {}, when), button("Restore", restore, { "aria-label": `Restore ${name}` }));
  });
}

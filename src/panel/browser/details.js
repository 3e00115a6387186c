// The browser's side panel, with what can be done to the patch that is loaded.
import { askText } from "../controls/dialog.js";
import { box, button, element } from "../controls/dom.js";
import { icon } from "../controls/icons.js";
import { notice } from "../controls/notice.js";
import { download, urlOf } from "../link/files.js";
import { changePatch } from "../link/patches.js";
import { perform } from "../link/requests.js";
import { inPart } from "../link/selection.js";
import { follow, get, rebuilt } from "../link/store.js";

/** @typedef {import("../link/patches.js").PatchInfo} PatchInfo */

/** @param {string} name @param {() => unknown} refresh */
function ownActions(name, refresh) {
  const rename = async () => {
    const wanted = await askText(`Rename ${name}`, "New name", name, "Rename it");
    if (wanted && wanted !== name && (await perform("/patch/rename", name, wanted))) refresh();
  };
  const remove = async () => {
    if (!(await perform("/patch/delete", name))) return;
    notice(`${name} is in the trash.`, { actions: { "Put it back": () => perform("/patch/restore", name).then(refresh) } });
    refresh();
  };
  return [button("Rename", rename), button("Delete", remove)];
}

/** @param {PatchInfo} patch @param {() => unknown} refresh */
function describe({ name, title, description, author, tags, favourite, origin, error }, refresh) {
  const star = button(icon("star"), () => perform("/patch/favourite", name, favourite ? 0 : 1).then(refresh), { "aria-pressed": String(favourite) });
  star.append("Favourite");
  const revert = button("Revert", () => changePatch("revert"), { title: "Go back to the patch as it was saved" });
  follow(revert, () => (revert.hidden = !get(inPart("patch/modified"))));
  return [
    box("words", element("h3", {}, title || name), element("small", {}, [origin === "user" ? "Yours" : "Factory", author, ...tags].filter(Boolean).join(" · ")),
      element("p", {}, error ?? description)),
    box("actions", star, button("Export", () => download(urlOf("/export/patches", name))), revert, ...(origin === "user" ? ownActions(name, refresh) : [])),
  ];
}

/** @param {() => string} chosen @param {() => unknown} refresh */
export function details(chosen, refresh) {
  const patch = () => /** @type {PatchInfo[]} */ (get("library") ?? []).find(({ name }) => name === chosen());
  return rebuilt(box("details"), patch, (found) =>
    (found ? describe(found, refresh) : [element("p", {}, "Choose a patch to hear it. The arrow keys go through the list, and the letters A to L play.")]));
}

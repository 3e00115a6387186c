// The saved scenes. A scene holds every part with its patch, the master, the tuning and the learned controls.
import { askText, confirm, openDialog } from "../controls/dialog.js";
import { box, button, card, element } from "../controls/dom.js";
import { iconButton } from "../controls/icons.js";
import { learn } from "../controls/learning.js";
import { notice } from "../controls/notice.js";
import { hear } from "../link/daemon.js";
import { download, fileButton, urlOf } from "../link/files.js";
import { perform } from "../link/requests.js";
import { follow, get, rebuilt } from "../link/store.js";
import { takeFile } from "../shell/dropping.js";
import { changeEntries, entries, loadButton, loadMessage, refreshScenes, sceneNames } from "./scene-list.js";

/** @param {string} name @returns {Promise<void>} */
async function save(name = get("/scene/name") ?? "") {
  const typed = (await askText("Save the scene", "Name", name, "Save"))?.replace(/\.json$/i, "");
  if (!typed) return;
  await refreshScenes();
  const taken = sceneNames().includes(typed);
  if (taken && !(await confirm(`Replace the scene ${typed}?`, "The one that it replaces goes to the trash.", "Replace"))) return save(typed);
  if (await perform("/scene/save", typed)) notice(`Saved the scene ${typed}.`);
  return refreshScenes();
}

/** @param {string} name */
async function rename(name) {
  const typed = await askText(`Rename ${name}`, "Name", name, "Rename");
  if (typed && typed !== name) await perform("/scene/rename", name, typed);
  refreshScenes();
}

/** @param {string} name @param {number[]} number its number in the trash, if not the newest of that name */
async function restore(name, ...number) {
  if (await perform("/scene/restore", name, ...number)) notice(`${name} is back.`);
  refreshScenes();
}

/** @param {string} name */
async function remove(name) {
  if (await perform("/scene/delete", name)) notice(`${name} is in the trash.`, { actions: { Restore: () => restore(name) } });
  refreshScenes();
}

/** A button that first closes the dialog that it is in. @param {string} text @param {() => unknown} action */
function closing(text, action, attributes = {}) {
  const node = button(text, () => {
    node.closest("dialog")?.close();
    action();
  }, attributes);
  return node;
}

/** @param {string} name */
function showActions(name) {
  openDialog(name, "question", box("actions",
    closing("Rename", () => rename(name)), closing("Export", () => download(urlOf("/export/scenes", name))),
    closing("Learn a MIDI button", () => learn(loadMessage(name), `the scene ${name}`, true)), closing("Delete", () => remove(name))));
}

function showTrash() {
  /** @type {[string, string, number, string][]} */
  const items = get("deleted scenes") ?? [];
  openDialog("Deleted and replaced scenes", "question", box("rows", ...items.map(([, name, number, time]) => {
    const when = new Date(time).toLocaleString([], { dateStyle: "medium", timeStyle: "short" });
    return box("row", box("row-text", element("b", {}, name), element("small", {}, when)), closing("Restore", () => restore(name, number), { "aria-label": `Restore ${name}` }));
  })));
}

/** @param {string} name */
function row(name) {
  const add = iconButton("plus", `Add ${name} to the set list`, () => changeEntries([...entries(), name]));
  const node = box("row", loadButton(name), add, iconButton("more", `More for ${name}`, () => showActions(name)));
  return follow(node, () => node.classList.toggle("current", get("/scene/name") === name));
}

export function scenes() {
  const empty = "A scene keeps every part with its patch, the master, the tuning and the learned controls. Save one for each song.";
  const rows = rebuilt(box("rows"), sceneNames, (names) => (names.length > 0 ? names.map(row) : [element("p", { class: "empty" }, empty)]));
  const trash = iconButton("trash", "Deleted scenes", showTrash);
  follow(trash, () => (trash.disabled = !get("deleted scenes")?.length));
  const node = card("Scenes", "", [trash, fileButton("Import", takeFile), button("Save scene", () => save(), { class: "primary" })], rows);
  for (const news of ["online", "files", "/scene/name"]) hear(node, news, refreshScenes);
  refreshScenes();
  return node;
}

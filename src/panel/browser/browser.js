// The patch browser: shelves and tags on the left, what matches in the middle, and the chosen patch on the right.
import { answerOf, openDialog, textInput } from "../controls/dialog.js";
import { box, button, element } from "../controls/dom.js";
import { icon } from "../controls/icons.js";
import { hear } from "../link/daemon.js";
import { fileButton } from "../link/files.js";
import { allPatches, changePatch } from "../link/patches.js";
import { list } from "../link/requests.js";
import { inPart } from "../link/selection.js";
import { follow, get, put, rebuilt } from "../link/store.js";
import { takeFile } from "../shell/dropping.js";
import { details } from "./details.js";
import { filters, matching } from "./filters.js";
import { trashRows } from "./trash.js";

/** @typedef {import("../link/patches.js").PatchInfo} PatchInfo */

/** A library may have thousands, and a search finds the rest. */
const MOST_ROWS = 300;

async function refresh() {
  put("library", await allPatches());
  put("trash", (await list("/trash")).filter(([kind]) => kind === "patches"));
}

/** @param {PatchInfo} patch @param {() => string} chosen @param {(name: string) => void} pick */
function row({ name, title, tags, favourite }, chosen, pick) {
  const node = button(element("b", {}, title || name), () => pick(name), { class: "patch-row", role: "option", "aria-label": name });
  node.append(element("span", {}, name), element("em", {}, tags.join(", ")), favourite ? icon("star") : element("i"));
  return follow(node, () => {
    node.setAttribute("aria-selected", String(chosen() === name));
    node.tabIndex = chosen() === name || !node.previousElementSibling ? 0 : -1;
  });
}

/** @param {HTMLElement} rows @param {KeyboardEvent} event @param {boolean} auditions */
function moveByArrow(rows, event, auditions) {
  const way = { ArrowDown: 1, ArrowUp: -1 }[event.key];
  if (!way) return;
  event.preventDefault();
  const all = /** @type {HTMLElement[]} */ ([...rows.querySelectorAll(".patch-row")]);
  const focused = all.findIndex((each) => each === document.activeElement);
  const from = focused >= 0 ? focused : all.findIndex((each) => each.getAttribute("aria-selected") === "true");
  const next = all[from < 0 ? 0 : from + way];
  next?.focus();
  if (auditions) next?.click();
}

/** @param {string} title @param {() => string} chosen @param {(name: string) => void} pick @param {Node[]} tools @param {Node[]} aside */
function openBrowser(title, chosen, pick, tools, aside) {
  // A touch screen's keyboard would cover the list.
  const search = textInput("", { type: "search", placeholder: "Search", "aria-label": "Search patches", ...(matchMedia("(pointer: coarse)").matches ? {} : { autofocus: "" }) });
  put("search", "");
  search.addEventListener("input", () => put("search", search.value));
  search.addEventListener("keydown", (event) => event.key === "Enter" && search.blur());
  const rows = element("div", { class: "patch-rows", role: "listbox", "aria-label": "Patches found" });
  rebuilt(rows, () => (get("shelf") === "Trash" ? { trash: get("trash") } : { found: get("library") && matching() }), ({ trash, found }) => {
    if (trash) return trashRows(trash, refresh);
    if (!found) return [];
    const rest = found.length === 0 ? "No patch matches." : found.length > MOST_ROWS ? `Search to find the other ${found.length - MOST_ROWS}.` : "";
    requestAnimationFrame(() => rows.contains(document.activeElement) || rows.querySelector('[aria-selected="true"]')?.scrollIntoView({ block: "center" }));
    return [.../** @type {PatchInfo[]} */ (found).slice(0, MOST_ROWS).map((patch) => row(patch, chosen, pick)), ...(rest ? [element("p", {}, rest)] : [])];
  });
  const dialog = openDialog(title, "browser", box("browser-top", search, ...tools), box("browser-body", filters(), rows, ...aside));
  dialog.addEventListener("keydown", (event) => moveByArrow(rows, event, aside.length > 0));
  for (const news of ["files", "online"]) hear(dialog, news, refresh);
  refresh();
  return dialog;
}

/** Choosing a patch loads it, and the browser stays open so that the next can be tried. */
export function browsePatches() {
  const chosen = () => get(inPart("patch/name"));
  const init = button("Init", () => {
    dialog.close();
    changePatch("init");
    location.hash = "design";
  }, { title: "Start a new patch from a plain saw" });
  const dialog = openBrowser("Patches", chosen, (name) => changePatch("load", name), [init, fileButton("Import", takeFile)], [details(chosen, refresh)]);
}

/** Asks for a patch's name, and loads nothing. @param {string} title @returns {Promise<string | undefined>} */
export function choosePatch(title) {
  const dialog = openBrowser(title, () => "", (name) => dialog.close(name), [], []);
  return answerOf(dialog);
}

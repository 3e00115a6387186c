// Scala scales and keyboard maps, and the reference pitch.
import { control } from "../controls/control.js";
import { field } from "../controls/dialog.js";
import { box, button, card } from "../controls/dom.js";
import { iconButton } from "../controls/icons.js";
import { menu } from "../controls/menu.js";
import { notice } from "../controls/notice.js";
import { beginStep, hear, send } from "../link/daemon.js";
import { download, fileButton, importFile, urlOf } from "../link/files.js";
import { tables } from "../link/parameters.js";
import { list, perform } from "../link/requests.js";
import { follow, get, put } from "../link/store.js";

/** @typedef {"scl" | "kbm"} Kind */

/** @param {Kind} kind @returns {string} */
const inUse = (kind) => get(`/tuning/${kind}`) ?? "";

/** Subscribers are not told of a new tuning, but they are told of the step that would undo it. */
const askWhich = () => ["/tuning/scl", "/tuning/kbm"].forEach((address) => send(address));

async function refresh() {
  askWhich();
  put("tunings", await list("/tunings"));
}

/** The daemon can only drop both files and the reference together, so the others are put back. @param {Kind} kind */
async function drop(kind) {
  const other = kind === "scl" ? "kbm" : "scl";
  const [kept, reference] = [inUse(other), get("/tuning/reference")];
  const endStep = beginStep();
  send("/tuning/reset");
  send("/tuning/reference", reference);
  if (kept) await perform(`/tuning/${other}`, kept);
  endStep();
  send("/tuning/reference");
}

/** @param {Kind} kind @param {string} name none for the usual */
async function use(kind, name) {
  await (name ? perform(`/tuning/${kind}`, name) : drop(kind));
  // If the file was refused, the answer puts the menu back.
  put(`/tuning/${kind}`, name);
  askWhich();
}

/** @param {File} file */
async function upload(file) {
  for (const { kind, name, path } of await importFile(file)) {
    if (kind !== "tunings") continue;
    if (await perform(path.endsWith(".kbm") ? "/tuning/kbm" : "/tuning/scl", name)) notice(`The tuning is now ${name}.`);
  }
}

/** @param {Kind} kind @param {string} label @param {string} usual */
function chooser(kind, label, usual) {
  /** @type {() => string[]} */
  const files = () => (get("tunings") ?? []).filter((/** @type {string[]} */ [, ending]) => ending === kind).map((/** @type {string[]} */ [name]) => name);
  const names = menu(label, () => [...new Set(["", ...files(), inUse(kind)])].map((name) => [name, name || usual]), () => inUse(kind), (name) => use(kind, name));
  const save = iconButton("download", `Download the ${label.toLowerCase()}`, () => download(urlOf("/files/tunings", `${inUse(kind)}.${kind}`)));
  return box("chooser", field(label, names), follow(save, () => (save.disabled = !files().includes(inUse(kind)))));
}

export function tuning() {
  const knobs = tables.master.filter(({ id }) => id.startsWith("tuning/")).map((each) => control(each, `/${each.id}`));
  const choosers = box("stack", chooser("scl", "Scale", "Equal temperament"), chooser("kbm", "Keyboard map", "From middle C"));
  const tools = [button("Reset", () => send("/tuning/reset"), { "aria-label": "Reset the tuning" }), fileButton("Load Scala file", upload)];
  const node = card("Tuning", "", tools, box("tuning", choosers, box("controls", ...knobs)));
  for (const news of ["online", "files"]) hear(node, news, refresh);
  hear(node, "/history", askWhich);
  refresh();
  return node;
}

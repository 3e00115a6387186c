// Which part, and which zone of its kit, the panel is editing. It also keeps the values that every place needs fresh.
import { numbers } from "../controls/dom.js";
import { on, send } from "./daemon.js";
import { parameter } from "./parameters.js";
import { get, put } from "./store.js";

export const PARTS = 16;

put("part", Number(sessionStorage.getItem("part") ?? 1));
put("zone", 0);

/** @param {string} id such as patch/name or setup/volume */
export const inPart = (id) => `/part/${get("part")}/${id}`;

/** The address of a patch's parameter, in the zone if one is being edited. @param {string} id such as cloud/spread */
export const inPatch = (id) => inPart(get("zone") > 0 ? `zone/${get("zone")}/patch/${id}` : id);

/** @param {string} id @returns {any} a number, or the name of a choice */
export const valueOf = (id) => get(inPatch(id)) ?? parameter(id).default;

function fetchSelection() {
  send("/dump", `/part/${get("part")}`);
  if (get("zone") > 0) send("/dump", inPart(`zone/${get("zone")}`));
  for (const word of ["name", "modified", "title", "description", "author", "tags"]) send(inPart(`patch/${word}`));
  for (const macro of numbers(8)) send(inPart("patch/macro_name"), macro);
  send(inPart("zone/count"));
  send("/live", get("part"), ...(get("zone") > 0 ? [get("zone")] : []));
}

/** @param {number} part @param {number} [zone] from 1, or 0 for the part's own patch */
export function select(part, zone = 0) {
  put("part", part);
  put("zone", zone);
  sessionStorage.setItem("part", String(part));
  fetchSelection();
}

on("online", () => {
  fetchSelection();
  for (const address of ["/part/*/setup/*", "/master//*", "/tuning/reference", "/scene/name", "/history", "/status"]) send(address);
  for (const part of numbers(PARTS)) send(`/part/${part}/patch/name`);
});
on("/history", (undos, redos, undoCause, redoCause) => put("history", { undos, redos, undoCause, redoCause }));
on("/status", (json) => put("status", JSON.parse(json)));
setInterval(() => send("/status"), 1000);

for (const part of numbers(PARTS)) {
  const prefix = `/part/${part}`;
  on(`${prefix}/patch/macro_name`, (macro, name) => put(`${prefix}/patch/macro_name/${macro}`, name));
  on(`${prefix}/patch/tags`, (...tags) => put(`${prefix}/patch/tags`, tags.filter(Boolean)));
  on(`${prefix}/zone/count`, (count) => part === get("part") && get("zone") > count && select(part));
}

// Files to and from the daemon. A change is announced as "files", with the kind.
import { choose } from "../controls/dialog.js";
import { element } from "../controls/dom.js";
import { notice } from "../controls/notice.js";
import { announce } from "./daemon.js";

/** @typedef {{ kind: string, name: string, path: string, outcome: string }} Imported */

/** @param {string} route such as /export/patches @param {string} name */
export const urlOf = (route, name) => `${route}/${name.split("/").map(encodeURIComponent).join("/")}`;

/** It asks first whether that will work, so that a failure shows its cause. @param {string} url */
export async function download(url) {
  const abort = new AbortController();
  const response = await fetch(url, { signal: abort.signal }).catch(() => undefined);
  if (!response?.ok) return notice(response ? await response.text() : "The daemon did not answer.", { problem: true });
  abort.abort();
  element("a", { href: url, download: "" }).click();
}

/** @param {File} file @param {string} [query] */
const upload = (file, query = "") => fetch(urlOf("/import", file.name) + query, { method: "PUT", body: file }).catch(() => undefined);

/**
 * Imports a patch, scene, tuning, sound or archive, and asks before it replaces anything.
 * @param {File} file @returns {Promise<Imported[]>} none if it failed or was called off
 */
export async function importFile(file) {
  notice(`Sending ${file.name}…`, { seconds: 0 });
  let response = await upload(file);
  if (response?.status === 409) {
    notice("");
    const answer = await choose(`${file.name} has the name of a different file`, "What you replace goes to the trash.", ["Keep both", "Replace"]);
    if (!answer) return [];
    response = await upload(file, `?existing=${answer === "Replace" ? "replace" : "keep-both"}`);
  }
  if (!response?.ok) {
    notice(`${file.name}: ${response ? await response.text() : "it could not be sent"}`, { problem: true });
    return [];
  }
  /** @type {{ files: Imported[], missing_sounds?: string[] }} */
  const { files, missing_sounds: missing = [] } = await response.json();
  for (const kind of new Set(files.map((each) => each.kind))) announce("files", kind);
  const lacking = missing.length > 0 ? ` These sounds are missing: ${missing.join(", ")}.` : "";
  notice(`Added ${files.length === 1 ? files[0].name : `${files.length} files`}.${lacking}`, { problem: lacking !== "" });
  return files;
}

/** A button that opens the device's file chooser. @param {string} text @param {(file: File) => unknown} take */
export function fileButton(text, take = importFile) {
  const input = element("input", { type: "file", multiple: "", class: "unseen", "aria-label": text });
  input.addEventListener("change", async () => {
    const files = [...(input.files ?? [])];
    input.value = "";
    for (const file of files) await take(file);
  });
  return element("label", { class: "button" }, text, input);
}

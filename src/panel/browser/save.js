// Saving the part's patch, with its words.
import { confirm, field, openDialog, textInput } from "../controls/dialog.js";
import { box, button, element, numbers } from "../controls/dom.js";
import { notice } from "../controls/notice.js";
import { oneStep, send, set } from "../link/daemon.js";
import { allPatches } from "../link/patches.js";
import { names, perform } from "../link/requests.js";
import { inPart } from "../link/selection.js";
import { get, put, rebuilt } from "../link/store.js";
import { KINDS, tagButton, tagsOf } from "./filters.js";

/** @param {string} text */
const splitTags = (text) => [...new Set(text.toLowerCase().split(text.includes(",") ? "," : /\s/).map((tag) => tag.trim()).filter(Boolean))];

/** A field for any tags, and buttons for those that the library has. */
function tagsField() {
  const input = textInput("", { placeholder: "pad, warm" });
  /** @param {string[]} tags */
  const show = (tags) => {
    input.value = tags.join(", ") + (tags.length === 1 && tags[0].includes(" ") ? "," : "");
    put("tags to save", tags);
  };
  show(get(inPart("patch/tags")) ?? []);
  input.addEventListener("input", () => put("tags to save", splitTags(input.value)));
  const known = () => [...new Set([...KINDS, ...tagsOf(get("library") ?? [])])].slice(0, 30);
  return [field("Tags", input), rebuilt(box("tags"), known, (tags) => tags.map((tag) => tagButton(tag, () => get("tags to save"), show)))];
}

/** @param {string} name */
async function mayWrite(name) {
  if (!(await names("/patches")).includes(name.replace(/\.json$/i, ""))) return true;
  const isOwn = (await allPatches()).some((each) => each.name === name && each.origin === "user");
  return confirm(`Replace ${name}?`, isOwn ? "The old one goes to the trash, where you can get it back." : "Yours will hide the factory patch, until you delete it.", "Replace");
}

export function savePatch() {
  const loaded = get(inPart("patch/name")) || "init";
  const name = textInput(loaded, { required: "", autofocus: "" });
  const description = element("textarea", { rows: "4" }, get(inPart("patch/description")) ?? "");
  const author = textInput(get(inPart("patch/author")) ?? "");
  const macros = numbers(8).map((macro) => textInput(get(inPart(`patch/macro_name/${macro}`)) ?? "", { "aria-label": `Name of macro ${macro}`, placeholder: String(macro) }));
  const form = element("form", {}, field("Name", name), ...tagsField(), field("Description", description),
    element("details", {}, element("summary", {}, "Author and the macros' names"), field("Author", author), box("macro-names", ...macros)),
    box("actions", button("Cancel", () => dialog.close()), element("button", { class: "primary" }, "Save")));
  const dialog = openDialog("Save the patch", "question save", form);
  name.select();

  // A factory patch is nearly always saved as a copy.
  allPatches().then((library) => {
    put("library", library);
    if (name.value !== loaded || library.some((each) => each.name === loaded && each.origin === "user")) return;
    name.value = `mine/${loaded.split("/").at(-1)}`;
    if (document.activeElement === name) name.select();
  });

  const sendWords = () => {
    const tags = get("tags to save");
    send(inPart("patch/tags"), ...(tags.length > 0 ? tags : [""]));
    set(inPart("patch/description"), description.value.trim());
    set(inPart("patch/author"), author.value.trim());
    macros.forEach((input, index) => send(inPart("patch/macro_name"), index + 1, input.value.trim()));
  };
  form.addEventListener("submit", async (event) => {
    event.preventDefault();
    const wanted = name.value.trim();
    if (!(await mayWrite(wanted))) return;
    oneStep(sendWords);
    if (!(await perform(inPart("patch/save"), wanted))) return;
    dialog.close();
    notice(`Saved as ${wanted}.`);
  });
}

// The patch's name, and the dialog that lists, loads and saves.
import { get, inPart, on, send } from "./daemon.js";
import { button, element, notice, numbers } from "./dom.js";

/** @param {HTMLElement} bar */
export function patchBrowser(bar) {
  /** @type {string[]} */
  let names = [];
  let saving = "";
  let typed = false;
  const search = element("input", { type: "search", placeholder: "Search", "aria-label": "Search patches" });
  const list = element("div", { class: "patches" });
  const saveAs = element("input", { "aria-label": "Name to save as", placeholder: "mine/name", required: "" });
  const form = element("form", { class: "cluster" }, saveAs, element("button", {}, "Save"));
  const dialog = element("dialog", { "aria-label": "Patches" },
    element("div", { class: "cluster" }, search, button("Close", () => dialog.close())), list, form);
  const current = () => String(get(inPart("patch/name")) ?? "");

  const mark = () => {
    for (const node of list.children) node.setAttribute("aria-pressed", String(node.textContent === current()));
  };
  const show = () => {
    const found = names.filter((each) => each.toLowerCase().includes(search.value.toLowerCase()));
    list.replaceChildren(...found.map((each) => button(each, () => send(inPart("patch/load"), each))));
    mark();
  };
  const name = button("", () => {
    names = [];
    typed = false;
    saveAs.value = current();
    send("/patches");
    dialog.showModal();
  });
  name.className = "name";
  name.title = "Browse and save patches";

  search.addEventListener("input", show);
  saveAs.addEventListener("input", () => (typed = true));
  form.addEventListener("submit", (event) => {
    event.preventDefault();
    saving = saveAs.value;
    send(inPart("patch/save"), saving);
    send("/sync");
    dialog.close();
  });
  on("/patches", (each) => names.push(each));
  on("/end", (address) => address === "/patches" && show());
  on("/error", () => (saving = ""));
  on("/synced", () => saving && notice(`Saved as ${saving}`));
  for (const part of numbers(16)) {
    on(`/part/${part}/patch/name`, () => {
      name.textContent = current() || "(no name)";
      if (!typed) saveAs.value = current();
      mark();
      send(inPart("patch/json"));
    });
  }
  bar.append(button("‹", () => send(inPart("patch/previous")), "Previous patch"), name,
    button("›", () => send(inPart("patch/next")), "Next patch"), dialog);
}

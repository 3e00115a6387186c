// The patch and the scene, large enough to read from across a stage.
import { box, button, element } from "../controls/dom.js";
import { iconButton } from "../controls/icons.js";
import { learnable } from "../controls/learning.js";
import { hear, send } from "../link/daemon.js";
import { inPart } from "../link/selection.js";
import { follow, get, put } from "../link/store.js";
import { browsePatches } from "../browser/browser.js";

export function patchSign() {
  const title = button("", browsePatches, { class: "sign", title: "Choose another patch" });
  const [heading, tags, description] = [element("h2"), element("small"), element("p")];
  const node = element("section", { class: "card patch-sign", "aria-label": "Patch" }, element("header", {}, heading, tags), title, description);
  return follow(node, () => {
    heading.textContent = `Part ${get("part")}${get(inPart("setup/enabled")) === 0 ? " is off" : ""}`;
    title.textContent = get(inPart("patch/title")) || get(inPart("patch/name")) || "No name";
    tags.textContent = (get(inPart("patch/tags")) ?? []).join(" · ");
    description.textContent = get(inPart("patch/description")) ?? "";
  });
}

export function sceneSign() {
  const [name, place, next] = [element("a", { class: "sign", href: "#mix" }), element("small"), element("p")];
  const [back, forward] = [iconButton("previous", "Previous scene", () => send("/scene/previous")), iconButton("next", "Next scene", () => send("/scene/next"))];
  const node = element("section", { class: "card scene-sign", "aria-label": "Scene" }, element("header", {}, element("h2", {}, "Scene"), place),
    box("scene-line", learnable(back, "/scene/previous"), box("scene-words", name, next), learnable(forward, "/scene/next")));
  const ask = () => ["/setlist", "/setlist/position"].forEach((address) => send(address));
  hear(node, "/setlist", (...scenes) => put("set list", scenes.filter(Boolean)));
  hear(node, "online", ask);
  ask();
  return follow(node, () => {
    const [scenes, position] = [get("set list") ?? [], get("/setlist/position") ?? 0];
    name.textContent = get("/scene/name") || "No scene";
    name.classList.toggle("long", name.textContent.length > 10);
    place.textContent = position > 0 ? `${position} of ${scenes.length}` : "";
    next.textContent = scenes.length > 0 ? `Next: ${scenes[position % scenes.length]}` : get("/scene/name") ? "There is no set list." : "Save scenes in Mix.";
  });
}

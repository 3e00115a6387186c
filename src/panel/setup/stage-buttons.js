// What a footswitch or a pad can do, whichever scene is loaded.
import { box, button, card, element } from "../controls/dom.js";
import { iconButton } from "../controls/icons.js";
import { bindingOf, bindingText, learn, refreshBindings } from "../controls/learning.js";
import { perform } from "../link/requests.js";
import { follow, get } from "../link/store.js";

/** @type {Record<string, string>} */
export const STAGE_BUTTONS = {
  "/scene/previous": "Previous scene",
  "/scene/next": "Next scene",
  "/undo": "Undo",
  "/redo": "Redo",
  "/record/start": "Start recording",
  "/record/stop": "Stop recording",
  "/panic": "Panic",
};

/** @param {[string, string]} entry */
function row([address, name]) {
  const state = element("small");
  const teach = button(box("row-text", element("b", {}, name), state), () => learn(address, name, true), { class: "row-name", "aria-label": `Learn a button for ${name}` });
  const forget = iconButton("trash", `Forget the button for ${name}`, () => perform("/midi/forget", address).then(refreshBindings));
  const node = box("row", teach, forget);
  return follow(node, () => {
    const binding = bindingOf(address);
    state.textContent = get("offered") === address ? "Press it now" : binding ? `${bindingText(binding)}, channel ${binding.channel}` : "Not learned";
    state.classList.toggle("known", binding !== undefined);
    forget.hidden = !binding;
    node.classList.toggle("current", get("offered") === address);
  });
}

export const stageButtons = () =>
  card("Stage buttons", "", [], element("p", {}, "Press one, and then a footswitch or a pad. It works in every scene."), box("pair buttons", ...Object.entries(STAGE_BUTTONS).map(row)));

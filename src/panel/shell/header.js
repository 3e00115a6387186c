// The bar that every place has: the part and its patch, undo, and the daemon's health.
import { browsePatches } from "../browser/browser.js";
import { savePatch } from "../browser/save.js";
import { openDialog } from "../controls/dialog.js";
import { box, button, byId, element, numbers } from "../controls/dom.js";
import { iconButton } from "../controls/icons.js";
import { learnable, startLearning, stopLearning } from "../controls/learning.js";
import { menu } from "../controls/menu.js";
import { meter } from "../controls/meter.js";
import { notice } from "../controls/notice.js";
import { on, send } from "../link/daemon.js";
import { changePatch } from "../link/patches.js";
import { PARTS, inPart, select } from "../link/selection.js";
import { follow, get, put } from "../link/store.js";

function patchTools() {
  const parts = () => numbers(PARTS).map((part) => /** @type {[string, string]} */ ([String(part), `Part ${part}${get(`/part/${part}/setup/enabled`) === 0 ? " (off)" : ""}`]));
  const [text, mark] = [element("span"), element("i", { title: "It has edits that are not saved" }, "edited")];
  const name = button(text, browsePatches, { class: "patch-name", "aria-label": "Browse patches" });
  name.append(mark);
  follow(name, () => {
    text.textContent = get(inPart("patch/name")) || "no name";
    mark.hidden = !get(inPart("patch/modified"));
  });
  /** @param {"previous" | "next"} way @param {string} label */
  const stepper = (way, label) => {
    const node = iconButton(way, label, () => changePatch(way));
    return follow(node, () => learnable(node, inPart(`patch/${way}`)));
  };
  return [menu("Part", parts, () => String(get("part")), (part) => select(Number(part))), stepper("previous", "Previous patch"), name,
    stepper("next", "Next patch"), iconButton("save", "Save patch", savePatch)];
}

/** @param {"undo" | "redo"} way @param {string} label */
function historyButton(way, label) {
  const node = learnable(iconButton(way, label, () => send(`/${way}`)), `/${way}`);
  return follow(node, () => {
    node.disabled = !get("history")?.[`${way}s`] && !get("learning");
    node.title = `${label} ${get("history")?.[`${way}Cause`] ?? ""}`;
  });
}

/** @param {KeyboardEvent} event */
function shortcut(event) {
  if (!(event.ctrlKey || event.metaKey) || event.target instanceof HTMLInputElement || event.target instanceof HTMLTextAreaElement) return;
  const action = { z: () => send(event.shiftKey ? "/redo" : "/undo"), y: () => send("/redo"), s: savePatch }[event.key.toLowerCase()];
  if (!action || document.querySelector("dialog")) return;
  event.preventDefault();
  action();
}

on("/meter", (left, right, voices, load) => {
  put("left peak", left);
  put("right peak", right);
  put("health", `${voices} ${voices === 1 ? "voice" : "voices"} · ${Math.round(100 * load)}%`);
});

function health() {
  const [text, trouble] = [element("span"), element("span", { class: "trouble" })];
  const node = element("a", { class: "health", href: "#setup" }, meter("Left level", () => get("left peak") ?? 0), meter("Right level", () => get("right peak") ?? 0), box("", text, trouble));
  return follow(node, () => {
    const { audio, xruns = 0 } = get("status") ?? {};
    text.textContent = get("online") ? get("health") ?? "" : "offline";
    trouble.textContent = audio === "null" ? " · no card" : xruns > 0 ? ` · ${xruns} xruns` : "";
    node.title = `Voices, and the share of the processor that they take. Dropouts so far: ${xruns}.`;
  });
}

function learnButton() {
  const node = button("MIDI learn", () => (get("learning") ? stopLearning() : startLearning()));
  return follow(node, () => node.setAttribute("aria-pressed", String(get("learning") === true)));
}

function panicButton() {
  return learnable(button("Panic", () => {
    send("/panic");
    notice("All sound is stopped.");
  }), "/panic");
}

/** What a small screen has no room for. */
function moreTools() {
  const dialog = openDialog("More", "question", health(), box("actions", learnButton(), panicButton()));
  dialog.addEventListener("click", (event) => event.target instanceof Element && event.target.closest("button, a") && dialog.close());
}

export function showHeader() {
  const keys = iconButton("keys", "Show the keys", () => put("keys shown", !get("keys shown")));
  keys.classList.add("keys-button");
  follow(keys, () => {
    keys.setAttribute("aria-pressed", String(get("keys shown") === true));
    document.body.classList.toggle("keys-shown", get("keys shown") === true);
  });
  const more = iconButton("more", "More", moreTools);
  more.classList.add("more-button");
  byId("patch").append(...patchTools());
  byId("tools").append(historyButton("undo", "Undo"), historyButton("redo", "Redo"), keys, more, box("spare-tools", learnButton(), panicButton(), health()));
  addEventListener("keydown", shortcut);
}

// Dialogs, and the questions that are asked with them.
import { box, button, element } from "./dom.js";
import { iconButton } from "./icons.js";

/**
 * Opens a dialog, which leaves the page when it closes. Esc and a press outside close it too.
 * @param {string} title @param {string} kind @param {Node[]} children
 */
export function openDialog(title, kind, ...children) {
  const heading = element("header", {}, element("h2", {}, title), iconButton("close", "Close", () => node.close()));
  /** @type {HTMLDialogElement} */
  const node = element("dialog", { class: kind, "aria-label": title }, box("sheet", heading, ...children), element("div", { class: "notices", role: "status" }));
  node.addEventListener("pointerdown", (event) => event.target === node && node.close());
  node.addEventListener("close", () => node.remove());
  document.body.append(node);
  node.showModal();
  return node;
}

/** @param {HTMLDialogElement} node @returns {Promise<string | undefined>} what it was closed with */
export const answerOf = (node) => new Promise((resolve) => node.addEventListener("close", () => resolve(node.returnValue || undefined)));

/** @param {string} question @param {string} detail @param {string[]} answers @returns {Promise<string | undefined>} nothing for Cancel */
export function choose(question, detail, answers) {
  const buttons = answers.map((answer) => button(answer, () => node.close(answer), { class: "primary" }));
  const node = openDialog(question, "question", element("p", {}, detail), box("actions", button("Cancel", () => node.close(), { autofocus: "" }), ...buttons));
  return answerOf(node);
}

/** @param {string} question @param {string} detail @param {string} yes the button that goes ahead */
export const confirm = async (question, detail, yes) => (await choose(question, detail, [yes])) === yes;

/** @param {string} label @param {HTMLElement} input */
export const field = (label, input) => element("label", { class: "field" }, element("span", {}, label), input);

/** @param {string} value @param {Record<string, string>} [attributes] */
export const textInput = (value, attributes = {}) =>
  element("input", { value, autocomplete: "off", autocapitalize: "off", spellcheck: "false", ...attributes });

/** @param {string} title @param {string} label @param {string} value @param {string} yes @returns {Promise<string | undefined>} */
export function askText(title, label, value, yes) {
  const input = textInput(value, { required: "", autofocus: "" });
  const form = element("form", {}, field(label, input), box("actions", button("Cancel", () => node.close()), element("button", { class: "primary" }, yes)));
  const node = openDialog(title, "question", form);
  form.addEventListener("submit", (event) => {
    event.preventDefault();
    node.close(input.value.trim());
  });
  input.select();
  return answerOf(node);
}

// One line of news, with buttons if there is something to do about it.
import { box, button, byId, element } from "./dom.js";

let timer = 0;

/**
 * @param {string} text none clears it
 * @param {{ seconds?: number, problem?: boolean, extras?: Node[], actions?: Record<string, () => unknown> }} [options] 0 seconds leaves it up
 */
export function notice(text, { problem = false, actions = {}, extras = [], seconds = problem || Object.keys(actions).length ? 12 : 4 } = {}) {
  const buttons = Object.entries(actions).map(([name, action]) => button(name, () => {
    notice("");
    action();
  }));
  const content = box(problem ? "notice problem" : "notice", element("span", {}, text.trim()), ...extras, ...buttons);
  for (const old of document.querySelectorAll(".notice")) old.remove();
  // An open dialog covers everything else.
  const place = [...document.querySelectorAll("dialog[open] > .notices")].at(-1) ?? byId("notices");
  if (text) place.append(content);
  clearTimeout(timer);
  if (seconds > 0) timer = setTimeout(() => content.remove(), 1000 * seconds);
}

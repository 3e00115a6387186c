// Building elements. Strings always become text, never markup.

/**
 * @template {keyof HTMLElementTagNameMap} Tag
 * @param {Tag} tag
 * @param {Record<string, string>} [attributes]
 * @param {(Node | string)[]} children
 * @returns {HTMLElementTagNameMap[Tag]}
 */
export function element(tag, attributes = {}, ...children) {
  const node = document.createElement(tag);
  for (const [name, value] of Object.entries(attributes)) node.setAttribute(name, value);
  node.append(...children);
  return node;
}

/** @param {string} tag @param {Record<string, string>} attributes @param {Node[]} children */
export function shape(tag, attributes, ...children) {
  const node = document.createElementNS("http://www.w3.org/2000/svg", tag);
  for (const [name, value] of Object.entries(attributes)) node.setAttribute(name, value);
  node.append(...children);
  return node;
}

/** @param {string} kind its classes @param {(Node | string)[]} children */
export const box = (kind, ...children) => element("div", { class: kind }, ...children);

/** @param {Node | string} face @param {() => unknown} action @param {Record<string, string>} [attributes] */
export function button(face, action, attributes = {}) {
  const node = element("button", { type: "button", ...attributes }, face);
  node.addEventListener("click", action);
  return node;
}

/** @param {string} title @param {string} kind @param {Node[]} tools for the heading's line @param {Node[]} children */
export function card(title, kind, tools, ...children) {
  const heading = element("header", {}, element("h2", {}, title), ...tools);
  return element("section", { class: `card ${kind}`, "aria-label": title }, heading, ...children);
}

/** @param {HTMLElement} node @param {string} colour such as var(--cloud) */
export function accented(node, colour) {
  node.style.setProperty("--accent", colour);
  return node;
}

/** @param {string} id */
export const byId = (id) => /** @type {HTMLElement} */ (document.getElementById(id));

/** @param {number} value */
export const clamp = (value, low = 0, high = 1) => Math.min(Math.max(value, low), high);

/** @param {number} count @returns {number[]} from 1 to count */
export const numbers = (count) => Array.from({ length: count }, (_, index) => index + 1);

/** @param {string} text */
export const capitalised = (text) => text.charAt(0).toUpperCase() + text.slice(1);

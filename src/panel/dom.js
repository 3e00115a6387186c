/**
 * Builds an element. Strings become text, never markup.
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

/** @param {string} text @param {() => void} action @param {string} [label] for a button whose text is a symbol */
export function button(text, action, label) {
  const node = element("button", label ? { type: "button", "aria-label": label } : { type: "button" }, text);
  node.addEventListener("click", action);
  return node;
}

/** @param {string} title @param {string} kind @param {Node[]} children */
export function card(title, kind, ...children) {
  return element("section", { class: `card ${kind}` }, element("h2", {}, title), ...children);
}

/** @param {Node[]} children */
export const row = (...children) => element("div", { class: "row" }, ...children);

/** @param {string} id */
export const byId = (id) => /** @type {HTMLElement} */ (document.getElementById(id));

/** @param {number} value */
export const clamp = (value, low = 0, high = 1) => Math.min(Math.max(value, low), high);

/** @param {number} count @returns {number[]} from 1 to count */
export const numbers = (count) => Array.from({ length: count }, (_, index) => index + 1);

/**
 * Follows one finger or the mouse from its press to its release.
 * @param {HTMLElement} node
 * @param {(press: PointerEvent) => (move: PointerEvent) => void} begin
 */
export function onDrag(node, begin) {
  node.addEventListener("pointerdown", (press) => {
    if (press.button !== 0) return;
    const move = begin(press);
    const ended = new AbortController();
    node.setPointerCapture(press.pointerId);
    node.addEventListener("pointermove", (event) => event.pointerId === press.pointerId && move(event), { signal: ended.signal });
    node.addEventListener("lostpointercapture", () => ended.abort(), { signal: ended.signal });
  });
}

let noticeTimer = 0;

/** @param {string} text @param {number} [seconds] 0 leaves it up */
export function notice(text, seconds = 5) {
  byId("notice").textContent = text;
  clearTimeout(noticeTimer);
  if (seconds > 0) noticeTimer = setTimeout(() => notice("", 0), 1000 * seconds);
}

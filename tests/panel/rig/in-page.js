// These functions run in the page, so each stands alone.

/**
 * The one visible element that a path leads to, or else a sentence that says why not. Each step is looked for inside the
 * one before, and is {text}, {pattern, flags} or {css}. An open modal dialog hides all else.
 */
export function findInPage(path) {
  const CONTROLS = "button, a[href], input, select, textarea, summary, [tabindex], [role=button], [role=slider], [role=tab], [role=option]";
  const tidy = (text) => (text ?? "").replace(/\s+/g, " ").trim();
  const ownText = (node) => [...node.childNodes].filter((child) => child.nodeType === Node.TEXT_NODE).map((child) => child.data).join("");
  const label = (node) => tidy(node.getAttribute("aria-label") ??
    document.getElementById(node.getAttribute("aria-labelledby"))?.textContent ?? (node.labels?.[0] && node.labels[0].textContent));
  const visible = (node) => node.checkVisibility({ visibilityProperty: true }) && node.getBoundingClientRect().width > 0 && !node.closest("[inert]");
  let scopes = [[...document.querySelectorAll("dialog:modal")].at(-1) ?? document];
  for (const [index, { text, pattern, flags, css }] of path.entries()) {
    const fits = (words) => words !== "" && (pattern ? new RegExp(pattern, flags).test(words) : words === text);
    const nodes = [...new Set(scopes.flatMap((scope) => [...scope.querySelectorAll(css ?? "*")]))];
    const nameOf = (node) => label(node) || (node.matches(CONTROLS) && tidy(node.textContent)) || tidy(node.getAttribute("title") ?? node.getAttribute("placeholder"));
    // The name of a control counts first, then that of a group, and then any text.
    const tests = css ? [() => true] : [
      (node) => (index < path.length - 1 || node.matches(CONTROLS)) && fits(nameOf(node)),
      (node) => fits(label(node)),
      (node) => fits(tidy(ownText(node))),
    ];
    scopes = tests.map((test) => nodes.filter((node) => test(node) && visible(node))).find((found) => found.length > 0);
    if (!scopes) return `nothing visible fits ${text ?? pattern ?? css}`;
  }
  if (scopes.length > 1 && scopes[0].matches(CONTROLS)) return `${scopes.length} things fit: ${scopes.map((node) => node.cloneNode().outerHTML).join(" ")}`;
  return scopes[0];
}

/** Scrolls what a user could scroll until a point of the element can be touched. Returns the point, or why there is none. */
export async function reachInPage(node, [across, down], mayScroll) {
  const point = () => {
    const { left, top, width, height } = node.getBoundingClientRect();
    return { x: Math.round(left + across * width), y: Math.round(top + down * height), width, height };
  };
  const cover = () => document.elementFromPoint(point().x, point().y);
  const reached = () => node.contains(cover()) || [...(node.labels ?? [])].some((label) => label.contains(cover()));
  for (let box = node.parentElement; box && mayScroll && !reached(); box = box.parentElement) {
    const root = box === document.documentElement;
    const { overflowX, overflowY } = getComputedStyle(box);
    const scrolls = (overflow) => (root ? overflow !== "hidden" : overflow === "auto" || overflow === "scroll");
    const { left, top, width, height } = root ? new DOMRect(0, 0, innerWidth, innerHeight) : box.getBoundingClientRect();
    const { x, y } = point();
    box.scrollBy({ left: scrolls(overflowX) ? x - left - width / 2 : 0, top: scrolls(overflowY) ? y - top - height / 2 : 0, behavior: "instant" });
  }
  const before = point();
  await new Promise(requestAnimationFrame);
  if (!node.isConnected || before.x !== point().x || before.y !== point().y) return "it keeps moving";
  if (node.matches(":disabled")) return "it is disabled";
  if (reached()) return before;
  return cover() ? `it is covered by ${cover().cloneNode().outerHTML}` : "it is off the screen";
}

/** No browser lets a test drag from the desktop, so these events are made by hand. Returns whether the page took the files. */
export function dropInPage({ x, y }, files) {
  const dataTransfer = new DataTransfer();
  for (const [name, base64] of files) dataTransfer.items.add(new File([Uint8Array.from(atob(base64), (byte) => byte.charCodeAt(0))], name));
  const taken = (type) =>
    !document.elementFromPoint(x, y).dispatchEvent(new DragEvent(type, { dataTransfer, clientX: x, clientY: y, bubbles: true, cancelable: true }));
  taken("dragenter");
  return taken("dragover") && taken("drop");
}

/** What is clipped, spills from its box, or makes the page scroll sideways. Text that ends in an ellipsis is meant to be cut. */
export function misfitsInPage() {
  const found = [];
  const describe = (node) => `<${node.localName} class="${node.getAttribute("class") ?? ""}"> ${(node.getAttribute("aria-label") ?? node.textContent).slice(0, 40)}`;
  if (document.documentElement.scrollWidth > document.documentElement.clientWidth) found.push("the page scrolls sideways");
  for (const node of document.body.querySelectorAll("*")) {
    const box = node.getBoundingClientRect();
    if (node.ownerSVGElement || box.width <= 1 || box.height <= 1 || !node.checkVisibility({ visibilityProperty: true })) continue;
    const style = getComputedStyle(node);
    if (node.matches("main") && node.scrollWidth > node.clientWidth + 1) found.push("<main> scrolls sideways");
    const hasText = [...node.childNodes].some((child) => child.nodeType === Node.TEXT_NODE && child.data.trim());
    if (!hasText && !node.matches("button, input, select, canvas, svg, [role=slider]")) continue;
    const mayBeCut = style.textOverflow === "ellipsis" || style.webkitLineClamp !== "none" || /auto|scroll/.test(style.overflowX);
    if (hasText && !mayBeCut && node.clientWidth > 0 && node.scrollWidth > node.clientWidth + 1) found.push(`too narrow for its text: ${describe(node)}`);
    for (const [overflow, start, end] of [["overflowX", "left", "right"], ["overflowY", "top", "bottom"]]) {
      let frame = style.position === "fixed" ? null : node.parentElement;
      while (frame && getComputedStyle(frame)[overflow] === "visible") frame = getComputedStyle(frame).position === "fixed" ? null : frame.parentElement;
      const framing = frame && getComputedStyle(frame);
      const canBeSeen = frame ? /auto|scroll/.test(framing[overflow]) || framing.textOverflow === "ellipsis" : overflow === "overflowY" && style.position !== "fixed";
      const edges = frame?.getBoundingClientRect() ?? new DOMRect(0, 0, innerWidth, innerHeight);
      if (!canBeSeen && (box[start] < edges[start] - 1 || box[end] > edges[end] + 1)) found.push(`clipped: ${describe(node)}`);
    }
  }
  return [...new Set(found)];
}

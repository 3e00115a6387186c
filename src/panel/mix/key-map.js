// Ranges of keys as bars over a keyboard. A bar is dragged whole, or by either end.
import { accented, box, clamp, element, numbers } from "../controls/dom.js";
import { onDrag } from "../controls/drag.js";
import { beginStep, oneStep } from "../link/daemon.js";
import { liveKeys } from "../link/live.js";
import { follow, get, put, rebuilt } from "../link/store.js";
import { keyName } from "../link/value-text.js";

/**
 * @typedef {[number, number]} Span the lowest key and the highest
 * @typedef {object} KeyRange
 * @property {string} name for a screen reader
 * @property {string} colour
 * @property {() => string} text
 * @property {() => Span} keys
 * @property {() => boolean} chosen
 * @property {() => unknown} choose
 * @property {(keys: Span) => void} move
 * @property {(end: number) => KeyRange[]} [neighbours] those whose other end is to move with this one
 */

const TOP = 127;

/** @param {Span} keys */
export function spanText([low, high]) {
  if (low === high) return keyName(low);
  if (low === 0) return high === TOP ? "all keys" : `${keyName(high)} and below`;
  return high === TOP ? `${keyName(low)} and above` : `${keyName(low)} to ${keyName(high)}`;
}

/** Takes hold of one end, and returns what moves it to a key. Every range keeps a key at least. @param {KeyRange} range @param {number} end */
function holdEnd(range, end) {
  const [low, high] = range.keys();
  const others = (range.neighbours?.(end) ?? []).map((other) => ({ other, far: other.keys()[end] }));
  const fars = others.map(({ far }) => far);
  /** @param {number} key */
  return (key) => {
    const at = end === 0 ? clamp(key, Math.max(-1, ...fars) + 1, high) : clamp(key, low, Math.min(TOP + 1, ...fars) - 1);
    range.move(end === 0 ? [at, high] : [low, at]);
    for (const { other, far } of others) other.move(end === 0 ? [far, at - 1] : [at + 1, far]);
  };
}

/** The same for the whole range. An end at the keyboard's limit stays there. @param {KeyRange} range */
function holdWhole(range) {
  const [low, high] = range.keys();
  if (low === 0 && high === TOP) return () => {};
  if (low !== high && (low === 0 || high === TOP)) {
    const end = low === 0 ? 1 : 0;
    const [moveEnd, from] = [holdEnd(range, end), range.keys()[end]];
    return (/** @type {number} */ by) => moveEnd(from + by);
  }
  return (/** @type {number} */ by) => range.move([clamp(low + by, 0, TOP - high + low), clamp(high + by, high - low, TOP)]);
}

/** @param {HTMLElement} node @param {KeyRange} range @param {Span} view @param {() => (keys: number) => void} hold */
function draggable(node, range, view, hold) {
  onDrag(node, (press) => {
    const keyWidth = Number(node.closest(".key-map")?.clientWidth) / (view[1] - view[0] + 1);
    const moveBy = hold();
    /** @type {(() => void) | undefined} */
    let endStep;
    put("keys held", true);
    return {
      tap: range.choose,
      move(event) {
        endStep ??= beginStep();
        moveBy(Math.round((event.clientX - press.clientX) / keyWidth));
      },
      end() {
        endStep?.();
        put("keys held", false);
      },
    };
  });
}

/** @param {KeyRange} range @param {number} end 0 or 1 @param {Span} view */
function handle(range, end, view) {
  const name = `${range.name} ${end === 0 ? "lowest" : "highest"} key`;
  const node = element("div", { class: `handle end-${end}`, role: "slider", tabindex: "0", "aria-label": name, "aria-valuemin": "0", "aria-valuemax": String(TOP) });
  draggable(node, range, view, () => {
    const [moveEnd, from] = [holdEnd(range, end), clamp(range.keys()[end], ...view)];
    // The edge of the picture stands for all the keys beyond it.
    return (by) => moveEnd(from + by <= view[0] ? 0 : from + by >= view[1] ? TOP : from + by);
  });
  node.addEventListener("keydown", (event) => {
    const by = { ArrowLeft: -1, ArrowDown: -1, ArrowRight: 1, ArrowUp: 1, PageDown: -12, PageUp: 12, Home: -TOP, End: TOP }[event.key];
    if (!by) return;
    event.preventDefault();
    oneStep(() => holdEnd(range, end)(range.keys()[end] + by));
  });
  return follow(node, () => {
    node.setAttribute("aria-valuenow", String(range.keys()[end]));
    node.setAttribute("aria-valuetext", keyName(range.keys()[end]));
  });
}

/** @param {KeyRange} range @param {number} lane @param {Span} view */
function bar(range, lane, view) {
  const body = box("range-body");
  const node = accented(box("range", body, handle(range, 0, view), handle(range, 1, view)), range.colour);
  node.style.setProperty("--lane", String(lane));
  draggable(body, range, view, () => holdWhole(range));
  return follow(node, () => {
    const [low, high] = range.keys().map((key) => (clamp(key, ...view) - view[0]) / (view[1] - view[0] + 1));
    const width = Math.max(high - low, 0) + 1 / (view[1] - view[0] + 1);
    Object.assign(node.style, { left: `${100 * low}%`, width: `${100 * width}%` });
    node.classList.toggle("chosen", range.chosen());
    node.classList.toggle("narrow", width < 0.12);
    body.title = `${spanText(range.keys())} · ${range.text()}`;
    body.textContent = width < 0.12 ? "" : body.title;
  });
}

/** Every key is as wide as the next, as at the back of a real keyboard, so that a bar ends where its key does. @param {Span} view */
function keyboard([first, last]) {
  const keys = numbers(last - first + 1).map((count) => first + count - 1);
  const nodes = keys.map((key) => element("i", { class: [1, 3, 6, 8, 10].includes(key % 12) ? "black" : [4, 11].includes(key % 12) ? "before-white" : "" }));
  const names = keys.filter((key) => key % 12 === 0 && key < last - 2).map((key) => {
    const node = element("span", {}, keyName(key));
    node.style.left = `${(100 * (key - first)) / keys.length}%`;
    return node;
  });
  const node = element("div", { class: "map-keys", "aria-hidden": "true" }, ...nodes, ...names);
  return follow(node, () => nodes.forEach((each, index) => each.classList.toggle("down", liveKeys().includes(keys[index]))));
}

/** The lowest lane in which each range meets no earlier one. @param {Span[]} spans */
function lanesOf(spans) {
  /** @type {number[]} */
  const lanes = [];
  for (const [low, high] of spans) {
    const taken = lanes.filter((_, other) => spans[other][0] <= high && spans[other][1] >= low);
    lanes.push(Number(numbers(spans.length).find((lane) => !taken.includes(lane - 1))) - 1);
  }
  return lanes;
}

/** @param {() => KeyRange[]} ranges @param {Span} least what is shown even if no range ends near it */
export function keyMap(ranges, least) {
  function arrange() {
    const spans = ranges().map((range) => range.keys());
    const ends = spans.flat().filter((key) => key > 0 && key < TOP);
    /** @type {Span} */
    const view = [Math.max(Math.min(least[0], ...ends.map((key) => key - 2)), 0), Math.min(Math.max(least[1], ...ends.map((key) => key + 2)), TOP)];
    return { view, lanes: lanesOf(spans), names: ranges().map(({ name }) => name) };
  }
  let layout = arrange();
  const node = box("key-map");
  // The picture holds still under a drag.
  return rebuilt(node, () => (get("keys held") ? layout : (layout = arrange())), ({ view, lanes }) => {
    node.style.setProperty("--lanes", String(Math.max(0, ...lanes) + 1));
    return [box("lanes", ...ranges().slice(0, lanes.length).map((range, index) => bar(range, lanes[index], view))), keyboard(view)];
  });
}

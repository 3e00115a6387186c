import { button, shape } from "./dom.js";

/** Strokes on a grid of 24. */
const PATHS = {
  previous: "M15 5l-7 7 7 7",
  next: "M9 5l7 7-7 7",
  up: "M5 15l7-7 7 7",
  down: "M5 9l7 7 7-7",
  close: "M6 6l12 12M18 6L6 18",
  plus: "M12 5v14M5 12h14",
  minus: "M5 12h14",
  undo: "M8 5L4 9l4 4M4 9h10a5 5 0 010 10h-4",
  redo: "M16 5l4 4-4 4M20 9H10a5 5 0 000 10h4",
  power: "M12 4v8M7.5 7a7 7 0 109 0",
  star: "M12 4l2.4 5.2 5.6.7-4.1 3.9 1.1 5.6-5-2.8-5 2.8 1.1-5.6L4 9.9l5.6-.7z",
  save: "M5 5h11l3 3v11H5zM9 5v4h5V5M8 19v-6h8v6",
  download: "M12 4v11M7 11l5 5 5-5M5 20h14",
  trash: "M5 7h14M10 7V4h4v3M7 7l1 13h8l1-13",
  edit: "M5 19l1-4L16 5l3 3L9 18z",
  keys: "M4 6h16v12H4zM9.3 18v-5M14.7 18v-5M9.3 6v7M14.7 6v7M8.5 6v6h1.6V6M13.9 6v6h1.6V6",
  play: "M8 5l11 7-11 7z",
  more: "M5.5 12h.5M11.75 12h.5M18 12h.5",
};

/** @param {keyof typeof PATHS} name */
export const icon = (name) => shape("svg", { class: `icon icon-${name}`, viewBox: "0 0 24 24", "aria-hidden": "true" }, shape("path", { d: PATHS[name] }));

/** @param {keyof typeof PATHS} name @param {string} label @param {() => unknown} action */
export const iconButton = (name, label, action) => button(icon(name), action, { class: "square", "aria-label": label, title: label });

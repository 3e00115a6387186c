import { follow, get, put } from "../link/store.js";
import { element } from "./dom.js";

/** @typedef {{ accent: string, faint: string, text: string }} Colours */

let lastCanvas = 0;

/**
 * A sharp canvas that fills its box. It is drawn again when its size, or anything that `draw` reads with `get`, changes.
 * @param {string} name for a screen reader
 * @param {(pen: CanvasRenderingContext2D, width: number, height: number, colours: Colours) => void} draw in CSS pixels
 */
export function picture(name, draw) {
  const canvas = element("canvas", { role: "img", "aria-label": name });
  const frame = element("div", { class: "picture" }, canvas);
  const pen = /** @type {CanvasRenderingContext2D} */ (canvas.getContext("2d"));
  const sizeKey = `canvas ${++lastCanvas}`;
  /** @type {Colours | undefined} */
  let colours;
  new ResizeObserver(() => put(sizeKey, frame.isConnected ? [frame.clientWidth, frame.clientHeight] : undefined)).observe(frame);
  return follow(frame, () => {
    const [width, height] = get(sizeKey) ?? [0, 0];
    if (width === 0 || height === 0) return;
    const [across, down] = [width, height].map((size) => Math.round(size * devicePixelRatio));
    if (canvas.width !== across || canvas.height !== down) Object.assign(canvas, { width: across, height: down });
    if (!colours) {
      const style = getComputedStyle(frame);
      const [accent, faint, text] = ["--accent", "--line", "--dim"].map((each) => style.getPropertyValue(each).trim());
      colours = { accent, faint, text };
    }
    pen.save();
    pen.scale(across / width, down / height);
    pen.clearRect(0, 0, width, height);
    draw(pen, width, height, colours);
    pen.restore();
  });
}

/** A pointer that has gone this many pixels is dragging, and not tapping. */
const SLACK = 5;

/**
 * @typedef {object} Gesture
 * @property {(event: PointerEvent) => void} [move] once the pointer has really moved
 * @property {(event: PointerEvent) => void} [tap] it came up where it went down
 * @property {(event: PointerEvent) => void} [drop] it came up after moving
 * @property {() => void} [end] always last, even if the browser took the touch for a scroll
 */

/**
 * Follows one finger or the mouse from its press to its release. The node's `touch-action` says which ways still scroll.
 * @param {HTMLElement} node @param {(press: PointerEvent) => Gesture | undefined} begin
 */
export function onDrag(node, begin) {
  let dragging = false;
  // Chromium would end a quick drag with an unseen fling, and take the next tap as the way to stop it.
  node.addEventListener("touchmove", (event) => dragging && event.cancelable && event.preventDefault(), { passive: false });
  node.addEventListener("pointerdown", (press) => {
    const gesture = press.button === 0 ? begin(press) : undefined;
    if (!gesture) return;
    const ended = new AbortController();
    const scrolls = press.pointerType === "touch" ? getComputedStyle(node).touchAction : "none";
    let moved = false;
    let scrolling = false;
    /** @param {"pointermove" | "pointerup" | "pointercancel"} kind @param {(event: PointerEvent) => void} listener */
    const listen = (kind, listener) =>
      addEventListener(kind, (event) => event.pointerId === press.pointerId && listener(event), { signal: ended.signal });
    const finish = () => {
      ended.abort();
      dragging = false;
      gesture.end?.();
    };
    listen("pointermove", (event) => {
      const [across, down] = [Math.abs(event.clientX - press.clientX), Math.abs(event.clientY - press.clientY)];
      if (!moved && Math.hypot(across, down) < SLACK) return;
      // A browser reports the first moves of a scroll before it cancels the pointer.
      if (!moved) scrolling = scrolls === (down > across ? "pan-y" : "pan-x");
      moved = true;
      dragging = !scrolling;
      if (dragging) gesture.move?.(event);
    });
    listen("pointerup", (event) => {
      if (!scrolling) (moved ? gesture.drop : gesture.tap)?.(event);
      finish();
    });
    listen("pointercancel", finish);
  });
}

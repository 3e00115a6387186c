import { setTimeout as sleep } from "node:timers/promises";

export { sleep };

/** In milliseconds. */
export const PATIENCE = 1000 * Number(process.env.PANEL_PATIENCE ?? 20);

/** Returns the condition's first true result. `what` may be a function, so that it can tell what was last seen. */
export async function until(condition, what = String(condition)) {
  for (const end = Date.now() + PATIENCE; ; await sleep(25)) {
    const result = await condition();
    if (result) return result;
    if (Date.now() > end) throw new Error(`gave up waiting for ${typeof what === "function" ? what() : what}`);
  }
}

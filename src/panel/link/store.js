// The panel's copy of the daemon's values, and the views that follow it. The panel's own state has keys with no slash.

/** @typedef {{ node: Node, update: () => void, keys: Set<string> }} Follower */

/** @type {Map<string, any>} */
const values = new Map();
/** @type {Map<string, Set<Follower>>} */
const followers = new Map();
/** @type {Set<Follower>} */
const outdated = new Set();
/** @type {Follower | undefined} */
let running;

/** Inside `follow`, this also makes the view depend on the key. @param {string} key @returns {any} */
export function get(key) {
  if (running && !running.keys.has(key)) {
    running.keys.add(key);
    followers.set(key, (followers.get(key) ?? new Set()).add(running));
  }
  return values.get(key);
}

/** Changes the panel's copy only. @param {string} key @param {any} value */
export function put(key, value) {
  if (values.get(key) === value) return;
  values.set(key, value);
  const wasIdle = outdated.size === 0;
  for (const follower of followers.get(key) ?? []) outdated.add(follower);
  if (wasIdle && outdated.size > 0) requestAnimationFrame(catchUp);
}

/** @param {Follower} follower */
function detach(follower) {
  for (const key of follower.keys) followers.get(key)?.delete(follower);
  follower.keys.clear();
}

/** @template T @param {Follower | undefined} follower @param {() => T} action @returns {T} */
function runAs(follower, action) {
  const outer = running;
  running = follower;
  try {
    return action();
  } finally {
    running = outer;
  }
}

function catchUp() {
  for (const follower of outdated) {
    outdated.delete(follower);
    detach(follower);
    try {
      if (follower.node.isConnected) runAs(follower, follower.update);
    } catch (error) {
      reportError(error); // One broken view must not stop the others.
    }
  }
}

/**
 * Runs `update` now, and again before the next frame whenever something that it read with `get` has changed.
 * That ends when the node leaves the page, so a node that has been removed cannot be put back.
 * @template {Node} T @param {T} node @param {() => void} update @returns {T}
 */
export function follow(node, update) {
  runAs({ node, update, keys: new Set() }, update);
  return node;
}

let sweepTimer = 0;

/** Views of values that never change would otherwise keep their removed nodes alive. */
function sweep() {
  for (const group of followers.values()) {
    for (const follower of group) if (!follower.node.isConnected) detach(follower);
  }
}

/**
 * Builds a node's children, and builds them afresh whenever what `key` returns is different as JSON.
 * @template {Element} T @template K
 * @param {T} node @param {() => K} key @param {(key: K) => (Node | string)[]} build @returns {T}
 */
export function rebuilt(node, key, build) {
  /** @type {string | undefined} */
  let shown;
  return follow(node, () => {
    const wanted = key();
    const text = JSON.stringify([wanted]);
    if (text === shown) return;
    shown = text;
    // Someone who uses only the keyboard would lose their place when the focused control is replaced.
    const focused = node.contains(document.activeElement) ? document.activeElement : null;
    const label = focused?.getAttribute("aria-label") ?? focused?.textContent;
    node.replaceChildren(...runAs(undefined, () => build(wanted)));
    const twin = focused && [...node.querySelectorAll(focused.tagName)].find((each) => (each.getAttribute("aria-label") ?? each.textContent) === label);
    if (twin instanceof HTMLElement) twin.focus({ preventScroll: true });
    clearTimeout(sweepTimer);
    sweepTimer = setTimeout(sweep, 2000);
  });
}

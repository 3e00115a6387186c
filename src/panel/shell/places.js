// The four places. Each is a module whose `build` returns its cards, and is fetched when it is first opened.
import { byId, element } from "../controls/dom.js";
import { notice } from "../controls/notice.js";
import { announce, on } from "../link/daemon.js";
import { follow, get, put, rebuilt } from "../link/store.js";

/** @typedef {{ build: () => Node[] }} Place */

/** `perPatch` places are built afresh when another part or zone is chosen. @type {Record<string, { title: string, perPatch: boolean, load: () => Promise<Place> }>} */
const PLACES = {
  play: { title: "Play", perPatch: true, load: () => import("../play/play.js") },
  design: { title: "Design", perPatch: true, load: () => import("../design/design.js") },
  mix: { title: "Mix", perPatch: false, load: () => import("../mix/mix.js") },
  setup: { title: "Set-up", perPatch: false, load: () => import("../setup/setup.js") },
};

/** Where bookmarks of other pages lead. @type {Record<string, string>} */
const MOVED = { sources: "design", voice: "design", modulation: "design", effects: "design", parts: "mix" };

/** @type {Map<string, Place>} */
const loaded = new Map();

function wanted() {
  const name = location.hash.slice(1);
  return Object.hasOwn(PLACES, name) ? name : Object.hasOwn(MOVED, name) ? MOVED[name] : "play";
}

/** A browser remembers that a module failed to come, so only loading the page again can mend that. @param {string} name */
async function fetchPlace(name) {
  try {
    loaded.set(name, await PLACES[name].load());
  } catch (error) {
    on("online", () => location.reload());
    if (name === wanted()) notice(`${PLACES[name].title} could not be fetched: ${error}`, { problem: true, actions: { Reload: () => location.reload() } });
  }
}

async function open() {
  const name = wanted();
  await fetchPlace(name);
  if (name === wanted() && loaded.has(name)) put("place", name);
}

export function showPlaces() {
  byId("places").append(...Object.entries(PLACES).map(([name, { title }]) => {
    const link = element("a", { href: `#${name}` }, title);
    return follow(link, () => link.setAttribute("aria-current", String(get("place") === name)));
  }));
  const main = byId("place");
  rebuilt(main, () => [get("place"), ...(PLACES[get("place")]?.perPatch ? [get("part"), get("zone")] : [])], ([name]) => {
    if (document.body.dataset.place !== name) main.scrollTop = 0;
    document.body.dataset.place = name ?? "";
    queueMicrotask(() => announce("place"));
    return name ? [element("div", { class: `place place-${name}` }, ...(loaded.get(name)?.build() ?? []))] : [];
  });
  addEventListener("hashchange", open);
  // The others are fetched soon after, so that they open at once.
  open().then(() => setTimeout(() => Object.keys(PLACES).forEach(fetchPlace), 1000));
}

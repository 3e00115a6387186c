// Files that are dropped anywhere on the page.
import { notice } from "../controls/notice.js";
import { oneStep, send, set } from "../link/daemon.js";
import { importFile } from "../link/files.js";
import { changePatch } from "../link/patches.js";
import { list } from "../link/requests.js";
import { inPart, inPatch, valueOf } from "../link/selection.js";
import { get, put } from "../link/store.js";

/** Turns a source on with this sound, and shows it. @param {string} prefix @param {Record<string, string>} settings */
function playOn(prefix, settings) {
  oneStep(() => {
    for (const [name, value] of Object.entries(settings)) set(inPatch(`${prefix}/${name}`), value);
    if (valueOf(`${prefix}/level`) === 0) set(inPatch(`${prefix}/level`), 0.5);
    // An atom's usual 2 ms is too short to hear anything of a recording in it.
    if (prefix === "atomic" && valueOf("atomic/sigma") < 0.01) Object.entries({ sigma: 0.04, density: 40, scan: 1 }).forEach(([name, value]) => set(inPatch(`atomic/${name}`), value));
  });
  put("source", { source: prefix, patch: get(inPart("patch/name")) });
  location.hash = "design";
}

/** At the usual formant a recording would run some thirty times too fast to be heard. @param {string} sound */
async function playAsPulsaret(sound) {
  playOn("pulsar/1", { wave: "sound", sound });
  const prefix = inPatch("pulsar/1");
  /** @type {{ state: string, what?: string } | undefined} */
  let use;
  do {
    await new Promise((resolve) => setTimeout(resolve, 50));
    const [[status] = ["{}"]] = await list("/sounds/status");
    use = JSON.parse(status).sounds?.find((/** @type {Record<string, string>} */ each) => each.name === sound && each.use === "pulsaret");
  } while (use?.state === "loading");
  if (!use?.what?.startsWith("recording")) return;
  // This is its own speed, and a place past the silence that it may start with.
  oneStep(() => Object.entries({ formant: 48000 / 2048, cycles: 1, position: 0.2 }).forEach(([name, value]) => set(`${prefix}/${name}`, value)));
}

/** @param {string} sound its name @param {string} text */
export function offerSound(sound, text) {
  notice(text, { seconds: 30, actions: {
    "Play as grains": () => playOn("atomic", { mode: "grains", sound }),
    "Play as a pulsaret": () => playAsPulsaret(sound),
  } });
}

/** Imports a file, and then uses it or offers to. @param {File} file */
export async function takeFile(file) {
  const files = await importFile(file);
  const [scene, patch, tuning, sound] = ["scenes", "patches", "tunings", "sounds"].map((kind) => files.find((each) => each.kind === kind));
  if (scene) {
    notice(`Added the scene ${scene.name}.`, { actions: { "Load it": () => send("/scene/load", scene.name) } });
  } else if (patch) {
    changePatch("load", patch.name);
  } else if (tuning) {
    notice(`Added the tuning ${tuning.name}.`, { actions: { "Use it": () => send(tuning.path.endsWith(".kbm") ? "/tuning/kbm" : "/tuning/scl", tuning.name) } });
  } else if (sound) {
    offerSound(sound.name, `Added the sound ${sound.name}.`);
  }
}

export function acceptDrops() {
  let timer = 0;
  addEventListener("dragover", (event) => {
    if (!event.dataTransfer?.types.includes("Files")) return;
    event.preventDefault();
    document.body.classList.add("dropping");
    clearTimeout(timer);
    timer = setTimeout(() => document.body.classList.remove("dropping"), 400);
  });
  addEventListener("drop", async (event) => {
    const files = [...(event.dataTransfer?.files ?? [])];
    if (event.defaultPrevented || files.length === 0) return;
    event.preventDefault();
    for (const file of files) await takeFile(file);
  });
}

// The sounds and the recordings: hear one in this browser, download it, or add another.
import { box, card, element } from "../controls/dom.js";
import { iconButton } from "../controls/icons.js";
import { notice } from "../controls/notice.js";
import { hear } from "../link/daemon.js";
import { download, fileButton, urlOf } from "../link/files.js";
import { list, names } from "../link/requests.js";
import { follow, get, put, rebuilt } from "../link/store.js";
import { recorder } from "../play/recorder.js";
import { offerSound, takeFile } from "../shell/dropping.js";

/** @typedef {{ name: string, state: string, what?: string, problem?: string }} SoundInUse */

const player = new Audio();
player.addEventListener("ended", () => put("hearing", ""));
addEventListener("hashchange", () => hearFile(""));

/** @param {string} url none stops it */
function hearFile(url) {
  player.pause();
  put("hearing", url);
  if (!url) return;
  player.src = url;
  player.play().catch((error) => {
    if (error.name === "AbortError") return;
    put("hearing", "");
    notice("This browser cannot play that file. You can still download it.", { problem: true });
  });
}

/** @param {string} name @param {string} url @param {string} sound its name as a sound @param {Node[]} notes */
function row(name, url, sound, ...notes) {
  const play = iconButton("play", `Hear ${name} in this browser`, () => hearFile(get("hearing") === url ? "" : url));
  follow(play, () => play.setAttribute("aria-pressed", String(get("hearing") === url)));
  return box("row", play, box("row-text", element("b", {}, name), ...notes),
    iconButton("keys", `Use ${name} in the patch`, () => offerSound(sound, `Use ${name} in this patch:`)), iconButton("download", `Download ${name}`, () => download(url)));
}

async function refreshUses() {
  const [[status] = ["{}"]] = await list("/sounds/status");
  put("sounds in use", JSON.parse(status));
}

async function refreshSounds() {
  await refreshUses();
  put("sounds", await names("/sounds"));
}

/** @param {{ files: string[], used: SoundInUse[] }} sounds */
function soundRows({ files, used }) {
  /** @param {SoundInUse | undefined} use */
  const noteOf = (use) => (use ? [element("small", { class: use.problem ? "problem" : "" }, use.problem || `In use: ${use.what || use.state}`)] : []);
  const missing = used.filter(({ name, state }) => state === "missing" && !files.includes(name));
  // Uploads have no folder, and come first.
  const sorted = files.filter((name) => !name.startsWith("recordings/")).sort((a, b) => Number(a.includes("/")) - Number(b.includes("/")));
  return [
    ...missing.map((use) => box("row", box("row-text", element("b", {}, use.name), ...noteOf(use)))),
    ...sorted.map((name) => row(name, urlOf("/files/sounds", name), name, ...noteOf(used.find((use) => use.name === name)))),
  ];
}

export function sounds() {
  const rows = rebuilt(box("rows"), () => ({ files: get("sounds") ?? [], used: get("sounds in use")?.sounds ?? [] }), soundRows);
  const memory = element("p");
  follow(memory, () => {
    const { memory: taken = 0, budget = 0 } = get("sounds in use") ?? {};
    memory.textContent = `Drop a file anywhere to add it. Those in use take ${(taken / 2 ** 20).toFixed(1)} of ${Math.round(budget / 2 ** 20)} MiB.`;
  });
  const node = card("Sounds", "sounds grows", [fileButton("Add a sound", takeFile)], rows, memory);
  for (const news of ["online", "files"]) hear(node, news, refreshSounds);
  // Nothing tells when a sound has been loaded, so it is asked each second, along with the status.
  hear(node, "/status", refreshUses);
  refreshSounds();
  return node;
}

// A recording that has no name of its own is called by its time, so backwards is newest first.
const refreshRecordings = async () => put("recordings", (await list("/recordings")).reverse());

export function recordings() {
  const underWay = () => get("status")?.recording ?? "";
  const empty = "Press Record, here or in Play, and all that you play is written to a WAV file.";
  const rows = rebuilt(box("rows"), () => get("recordings") ?? [], (/** @type {string[][]} */ files) => (files.length === 0 ? [element("p", { class: "empty" }, empty)]
    : files.map(([name, ending]) => row(`${name}.${ending}`, urlOf("/files/recordings", `${name}.${ending}`), `recordings/${name}`))));
  const node = card("Recordings", "recordings grows", [recorder()], rows);
  /** @type {string | undefined} */
  let listedAt;
  for (const news of ["online", "files"]) hear(node, news, refreshRecordings);
  return follow(node, () => {
    if (listedAt !== underWay()) refreshRecordings();
    listedAt = underWay();
  });
}

import { box, button } from "../controls/dom.js";
import { learnable } from "../controls/learning.js";
import { announce, send } from "../link/daemon.js";
import { download, urlOf } from "../link/files.js";
import { perform } from "../link/requests.js";
import { get, put, rebuilt } from "../link/store.js";

/** The name has this device's time of day, since a Pi with no network has no clock. */
function newName() {
  const now = new Date();
  const [day, time] = new Date(now.getTime() - 60000 * now.getTimezoneOffset()).toISOString().split(/[T.]/);
  return `${day}-${time.replaceAll(":", "")}`;
}

async function start() {
  const name = newName();
  if (await perform("/record/start", name)) put("take", name);
  send("/status");
}

async function stop() {
  await perform("/record/stop");
  send("/status");
  announce("files", "recordings");
}

/** Record and Stop, and then the take to download. */
export const recorder = () => rebuilt(box("recorder"), () => [Boolean(get("status")?.recording), get("take")], ([recording, take]) => {
  if (recording) return [learnable(button("Stop", stop, { class: "record running" }), "/record/stop")];
  return [...(take ? [button("Download", () => download(urlOf("/files/recordings", `${take}.wav`)), { title: `${take}.wav` })] : []),
    learnable(button("Record", start, { class: "record" }), "/record/start")];
});

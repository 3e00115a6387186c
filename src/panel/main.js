import { byId, capitalised } from "./controls/dom.js";
import { notice } from "./controls/notice.js";
import { on, stayConnected } from "./link/daemon.js";
import { follow, get } from "./link/store.js";
import { acceptDrops } from "./shell/dropping.js";
import { showHeader } from "./shell/header.js";
import { keyboard } from "./shell/keyboard.js";
import { showPlaces } from "./shell/places.js";
import { wheels } from "./shell/wheels.js";

// With no connection, a control would seem to work and do nothing.
follow(document.body, () => ["patch", "place", "keyboard"].forEach((id) => (byId(id).inert = !get("online"))));

let wasLost = false;
on("online", () => {
  if (wasLost) notice("");
  wasLost = false;
});
on("lost", () => {
  wasLost = true;
  notice("Looking for rumore…", { seconds: 0, problem: true });
});
on("/error", (_address, reason) => notice(capitalised(reason), { problem: true }));
on("/hint", (_address, text) => notice(capitalised(text), { seconds: 8 }));

stayConnected();
showHeader();
byId("keyboard").append(wheels(), ...keyboard());
acceptDrops();
showPlaces();

import { byId, capitalised } from "./controls/dom.js";
import { notice } from "./controls/notice.js";
import { on, stayConnected } from "./link/daemon.js";
import { acceptDrops } from "./shell/dropping.js";
import { showHeader } from "./shell/header.js";
import { keyboard } from "./shell/keyboard.js";
import { showPlaces } from "./shell/places.js";
import { wheels } from "./shell/wheels.js";

on("online", () => {
  if (document.body.classList.contains("offline")) notice("");
  document.body.classList.remove("offline");
});
on("lost", () => {
  document.body.classList.add("offline");
  notice("Looking for rumore…", { seconds: 0, problem: true });
  // A login that has lapsed looks the same to a WebSocket. Loading the page again brings the login page.
  fetch("/?HOST_INFO").then(({ status }) => status === 401 && location.reload(), () => {});
});
on("/error", (_address, reason) => notice(capitalised(reason), { problem: true }));
on("/hint", (_address, text) => notice(capitalised(text), { seconds: 8 }));

stayConnected();
showHeader();
byId("keyboard").append(wheels(), ...keyboard());
acceptDrops();
showPlaces();

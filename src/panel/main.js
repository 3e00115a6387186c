import { patchBrowser } from "./browser.js";
import { connect, inPart, leavePage, on, selection, send } from "./daemon.js";
import { button, byId, element, notice, numbers } from "./dom.js";
import { keyboard } from "./keyboard.js";
import { listenButton } from "./monitor.js";
import { pages } from "./pages.js";
import { health, learnButton } from "./status.js";

const partMenu = element("select", { "aria-label": "Part" }, ...numbers(16).map((part) => new Option(`part ${part}`, String(part))));

function showPage() {
  const name = Object.keys(pages).find((each) => `#${each}` === location.hash) ?? "play";
  leavePage();
  byId("page").replaceChildren(...pages[name]((part) => {
    select(part);
    location.hash = "play";
  }));
  for (const tab of byId("tabs").children) tab.setAttribute("aria-current", String(tab.textContent?.toLowerCase() === name));
  send(inPart("patch/json"));
}

function fetchPart() {
  send("/dump", `/part/${selection.part}`);
  send(inPart("patch/name"));
}

/** @param {number} part */
function select(part) {
  selection.part = part;
  partMenu.value = String(part);
  fetchPart();
  showPage();
}

on("online", () => {
  document.body.classList.remove("offline");
  notice("");
  fetchPart();
  for (const address of ["/part/*/setup/*", "/master/*", "/tuning/reference", "/status"]) send(address);
  for (const part of numbers(16)) send(`/part/${part}/patch/name`);
});
on("offline", () => {
  document.body.classList.add("offline");
  notice("Looking for the daemon…", 0);
  // A login that has lapsed looks the same to a WebSocket. Loading the page again brings the login page.
  fetch("/?HOST_INFO").then(({ status }) => status === 401 && location.reload(), () => {});
});
on("/error", (address, reason) => notice(`${address}: ${reason}`, 8));
on("/hint", (_address, text) => notice(text, 8));

partMenu.addEventListener("change", () => select(Number(partMenu.value)));
addEventListener("hashchange", showPage);
byId("tabs").append(...Object.keys(pages).map((name) => button(name[0].toUpperCase() + name.slice(1), () => (location.hash = name))));
byId("tools").append(partMenu, listenButton(), learnButton(), button("Panic", () => send("/panic")));
patchBrowser(byId("patch"));
health(byId("health"));
keyboard(byId("keyboard"));
showPage();
connect();

// What `rumore doctor` says, and logging out.
import { box, button, capitalised, card, element } from "../controls/dom.js";
import { hear } from "../link/daemon.js";
import { perform } from "../link/requests.js";
import { follow, get, put, rebuilt } from "../link/store.js";

/** @typedef {{ check: string, state: "ok" | "warning" | "problem", text: string }} Finding */

const WORST_FIRST = ["problem", "warning", "ok"];

async function refresh() {
  put("findings", undefined);
  /** @type {Finding[]} */
  const unanswered = [{ check: "checks", state: "warning", text: "rumore did not answer" }];
  /** @type {Finding[]} */
  const findings = await fetch("/doctor").then((response) => (response.ok ? response.json() : unanswered)).catch(() => unanswered);
  put("findings", findings.sort((a, b) => WORST_FIRST.indexOf(a.state) - WORST_FIRST.indexOf(b.state)));
}

/** @param {Finding} finding */
const row = ({ check, state, text }) =>
  box("row", element("i", { class: `light ${state}`, role: "img", "aria-label": state }), box("row-text", element("b", {}, capitalised(check)), element("small", {}, text)));

function logOut() {
  const node = button("Log out", () => perform("/logout").then(() => location.replace("/")));
  return follow(node, () => (node.hidden = !get("status")?.password));
}

export function checkup() {
  const rows = rebuilt(box("rows"), () => get("findings"), (findings) => findings?.map(row) ?? [element("p", { class: "empty" }, "Checking…")]);
  const version = element("p");
  follow(version, () => (version.textContent = `rumore ${get("status")?.version ?? ""}`));
  const node = card("Check-up", "checkup grows", [logOut(), button("Check again", refresh)], rows, version);
  hear(node, "online", refresh);
  refresh();
  return node;
}

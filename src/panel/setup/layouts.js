import { box, card, element } from "../controls/dom.js";
import { icon } from "../controls/icons.js";
import { follow, get } from "../link/store.js";

const APPS = { touchosc: "TouchOSC", "open-stage-control": "Open Stage Control" };

export function layouts() {
  const advice = element("p");
  const local = ["localhost", "127.0.0.1", "[::1]"].includes(location.hostname);
  follow(advice, () => {
    const where = `${local ? "this machine" : location.hostname} on UDP port ${get("status")?.osc_port ?? 9030}`;
    advice.replaceChildren(`Open one in its app, send to ${where}, and press Connect.`, ...(local ? [" For a tablet, start with ", element("code", {}, "rumore --lan"), "."] : []));
  });
  const links = Object.entries(APPS).map(([route, name]) => element("a", { class: "button", href: `/layout/${route}`, download: "" }, icon("download"), name));
  return card("Tablet layouts", "layouts", [], advice, box("actions", ...links));
}

import { choosePatch } from "../browser/browser.js";
import { control } from "../controls/control.js";
import { askText } from "../controls/dialog.js";
import { accented, box, button, element } from "../controls/dom.js";
import { iconButton } from "../controls/icons.js";
import { notice } from "../controls/notice.js";
import { send, set } from "../link/daemon.js";
import { tables } from "../link/parameters.js";
import { inPart, select } from "../link/selection.js";
import { follow, get } from "../link/store.js";
import { colourOf } from "./part-setup.js";

/** What is shown, and what a screen reader says. @type {Record<string, { label: string, name: string }>} */
const NAMES = {
  "keys/1": { label: "from", name: "Lowest key" },
  "keys/2": { label: "to", name: "Highest key" },
  "velocities/1": { label: "softest", name: "Lowest velocity" },
  "velocities/2": { label: "hardest", name: "Highest velocity" },
  key: { label: "pitch", name: "Pitch" },
};

/** @param {number} zone of the selected part's kit */
export function zoneSettings(zone) {
  const prefix = inPart(`zone/${zone}`);
  const name = () => get(`${prefix}/name`) || `Zone ${zone}`;
  const text = element("span");
  follow(text, () => (text.textContent = name()));

  async function changePatch() {
    const patch = await choosePatch(`A patch for zone ${zone}`);
    if (patch) send(`${prefix}/load`, patch);
  }
  async function rename() {
    const typed = await askText("Rename the zone", "Name", name(), "Rename");
    if (typed) set(`${prefix}/name`, typed);
  }
  function design() {
    select(get("part"), zone);
    location.hash = "design";
  }
  function remove() {
    notice(`${name()} is removed.`, { actions: { "Put it back": () => send("/undo") } });
    send(`${prefix}/remove`);
  }

  const patch = button(text, changePatch, { class: "part-patch", "aria-label": "Zone's patch", title: "Give the zone another patch" });
  const tools = box("zone-tools", patch, iconButton("edit", "Rename the zone", rename), iconButton("trash", "Remove the zone", remove), button("Edit in Design", design));
  return [tools, accented(box("controls", ...tables.zone.map((each) => control(each, `${prefix}/${each.id}`, NAMES[each.id]))), colourOf(zone))];
}

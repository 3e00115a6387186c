import { control } from "../controls/control.js";
import { accented, box, button, card } from "../controls/dom.js";
import { learnable } from "../controls/learning.js";
import { send } from "../link/daemon.js";
import { tables } from "../link/parameters.js";
import { get } from "../link/store.js";

/** Why a control does nothing at present. @type {Record<string, () => string>} */
const IDLE = {
  "master/tempo": () => ((get("/master/clock") ?? "internal") === "internal" ? "" : "The tempo follows an outside clock."),
  "master/delay/time": () => ((get("/master/delay/sync") ?? "off") === "off" ? "" : "Sync sets the time."),
};

/** "delay" for master/delay/time, and nothing for master/volume. @param {{ id: string }} parameter */
const effectOf = ({ id }) => /^master\/([^/]+)\//.exec(id)?.[1] ?? "";

/** A card for the master, and then one for each effect that the parts share. The tuning is in Set-up. */
export function masterCards() {
  const parameters = tables.master.filter(({ id }) => !id.startsWith("tuning/"));
  return [...new Set(["", ...parameters.map(effectOf)])].map((effect) => {
    const own = parameters.filter((each) => effectOf(each) === effect);
    const controls = box("controls", ...own.map((each) => control(each, `/${each.id}`, { idle: IDLE[each.id] })));
    if (effect) return accented(card(`Shared ${effect}`, "", [], controls), "var(--effect)");
    return card("Master", "master", [learnable(button("Tap tempo", () => send("/master/tap")), "/master/tap")], controls);
  });
}

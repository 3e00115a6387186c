import { accented, box, card, element } from "../controls/dom.js";
import { routeRow } from "../controls/route-row.js";
import { routes } from "../link/routes.js";
import { rebuilt } from "../link/store.js";
import { shownModulator } from "./modulator.js";

/** Every route of the patch, with the chosen modulator's first. */
export function routeList() {
  /** @param {import("../link/routes.js").Route} route */
  const rank = ({ source }) => (source === shownModulator() ? 0 : 1);
  const slots = () => [...routes()].sort((one, other) => rank(one) - rank(other)).map(({ slot }) => slot);
  const hint = "Nothing moves yet. Drag a modulator onto any knob, or press one and then the other. The knob gets a ring for the depth, and a dot that shows its real value as you play.";
  const list = rebuilt(box("routes"), slots, (some) => (some.length > 0 ? some.map(routeRow) : [element("p", {}, hint)]));
  return accented(card("Routes", "route-list", [], list), "var(--hands)");
}

import { box, element, numbers } from "../controls/dom.js";
import { menu } from "../controls/menu.js";
import { inPart, select } from "../link/selection.js";
import { follow, get } from "../link/store.js";

/** For a kit, this chooses whose sound is edited. */
export function zoneBar() {
  const count = () => get(inPart("zone/count")) ?? 0;
  /** @returns {[string, string][]} */
  const zones = () => numbers(count()).map((zone) => [String(zone), `Zone ${zone}: ${get(inPart(`zone/${zone}/name`)) || "no name"}`]);
  const words = get("zone") > 0 ? "A zone has no effects of its own. Choose the whole kit to edit those." : "This patch is a kit. Choose a zone to edit its sources, filters and loudness.";
  const node = box("zone-bar", menu("Zone to edit", () => [["0", "The whole kit"], ...zones()], () => String(get("zone")), (zone) => select(get("part"), Number(zone))),
    element("p", {}, words), element("a", { href: "#mix" }, "Keys and pads"));
  return follow(node, () => (node.hidden = count() === 0));
}

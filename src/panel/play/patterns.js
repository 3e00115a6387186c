// What plays by itself: the arpeggiator, the sequencer and the drone.
import { bars } from "../controls/bars.js";
import { picture } from "../controls/canvas.js";
import { control } from "../controls/control.js";
import { accented, box, button, element, numbers } from "../controls/dom.js";
import { onDrag } from "../controls/drag.js";
import { turning } from "../controls/knob.js";
import { learnable } from "../controls/learning.js";
import { asSlider } from "../controls/slider.js";
import { tabs } from "../controls/tabs.js";
import { inOrder } from "../design/groups.js";
import { controlFor, controlsFor } from "../design/parts.js";
import { send } from "../link/daemon.js";
import { livePosition } from "../link/live.js";
import { fullName } from "../link/names.js";
import { parameter, under } from "../link/parameters.js";
import { inPart, inPatch, valueOf } from "../link/selection.js";
import { follow, get, rebuilt } from "../link/store.js";
import { keyName } from "../link/value-text.js";
import { draw as drawArpeggio } from "../pictures/arpeggio.js";

const STEPS_IN_A_ROW = 8;

/** @param {string} id @param {string} label */
const partControl = (id, label) => control(parameter(id), inPart(id), { label });

function arpeggiator() {
  const sketch = picture("Picture of the arpeggio", (pen, width, height, colours) => drawArpeggio(pen, width, height, valueOf, { ...colours, prefix: "arp" }));
  return [follow(sketch, () => sketch.classList.toggle("off", valueOf("arp/mode") === "off")), controlsFor(inOrder("arp", "mode sync"))];
}

/** A step's key, which is dragged like a knob. @param {number} step */
function stepKey(step) {
  const id = `seq/step/${step}/key`;
  const node = box("step-key");
  node.dataset.address = inPatch(id);
  asSlider(node, parameter(id), inPatch(id), fullName(id));
  onDrag(node, (press) => turning(parameter(id), inPatch(id), press));
  return follow(node, () => {
    node.textContent = keyName(valueOf(id));
    node.classList.toggle("unused", step > valueOf("seq/length"));
  });
}

/** @param {number} before how many steps the earlier rows have */
function stepRow(before) {
  const steps = numbers(STEPS_IN_A_ROW).map((step) => before + step);
  const velocities = bars(steps.map((step) => `seq/step/${step}/velocity`), () => valueOf("seq/length") - before, () => (livePosition("seq") ?? -1) - before);
  return box("step-row", box("step-keys", ...steps.map(stepKey)), velocities);
}

function sequencer() {
  const rows = rebuilt(box("step-rows"), () => Math.ceil(valueOf("seq/length") / STEPS_IN_A_ROW), (count) => numbers(count).map((row) => stepRow((row - 1) * STEPS_IN_A_ROW)));
  const settings = under("seq").filter(({ id }) => !id.startsWith("seq/step/")).map(({ id }) => controlFor(id));
  return [rows, box("controls", partControl("seq/run", "run"), ...settings)];
}

const drone = () => [element("p", {}, "The drone holds one note of this patch, at any frequency, while your hands are free."),
  box("controls", partControl("drone/on", "on"), partControl("drone/frequency", "frequency"))];

/** @type {Record<string, () => Node[]>} */
const PATTERNS = { Arpeggiator: arpeggiator, Sequencer: sequencer, Drone: drone };

export function patterns() {
  const tap = learnable(button("", () => send("/master/tap"), { "aria-label": "Tap tempo", title: "Tap the tempo" }), "/master/tap");
  follow(tap, () => (tap.textContent = `Tap ${Math.round(get("/master/tempo") ?? 120)}`));
  const heading = element("header", {}, tabs("pattern", Object.keys(PATTERNS)), tap);
  const body = rebuilt(box("pattern-body"), () => get("pattern"), (name) => PATTERNS[name]());
  return accented(element("section", { class: "card patterns", "aria-label": "Patterns" }, heading, body), "var(--steps)");
}

// Meters and health, and MIDI learn.
import { on, send } from "./daemon.js";
import { button, clamp, element, notice } from "./dom.js";

/** @param {HTMLElement} bar */
export function health(bar) {
  const meters = ["left", "right"].map((side) => element("div", { role: "meter", "aria-label": `${side} level`, "aria-valuenow": "0" }));
  const text = element("span");
  let status = { xruns: 0, audio: "" };
  on("/status", (json) => (status = JSON.parse(json)));
  on("/meter", (left, right, voices, load) => {
    [left, right].forEach((peak, side) => {
      const percent = Math.round(100 * clamp(1 + Math.log10(peak + 1e-9) / 3));
      meters[side].style.setProperty("--level", `${percent}%`);
      meters[side].setAttribute("aria-valuenow", String(percent));
    });
    const device = status.audio === "null" ? " · no sound card" : "";
    text.textContent = `voices ${voices} · load ${Math.round(100 * load)}% · xruns ${status.xruns}${device}`;
  });
  setInterval(() => send("/status"), 1000);
  bar.append(element("div", { class: "levels" }, ...meters), text);
}

/** While it is on, touching a control, or Enter on it, offers it to the next MIDI control that moves. */
export function learnButton() {
  let offered = "";
  /** @param {boolean} learning */
  const turn = (learning) => {
    document.body.classList.toggle("learning", learning);
    node.setAttribute("aria-pressed", String(learning));
    offered = "";
  };
  const node = button("MIDI learn", () => {
    if (offered) send("/midi/forget", offered);
    const learning = !document.body.classList.contains("learning");
    notice(offered ? `${offered} has no MIDI control` : learning ? "Choose a control" : "");
    turn(learning);
  });
  /** @param {Event} event */
  const choose = (event) => {
    const control = event.target instanceof Element && event.target.closest("body.learning [data-address]");
    if (!control || (event instanceof KeyboardEvent && event.key !== "Enter")) return;
    event.preventDefault();
    event.stopPropagation();
    offered = String(control.getAttribute("data-address"));
    send("/midi/learn", offered);
    notice(`Move a MIDI control for ${offered}, or press MIDI learn again to leave it with none`, 0);
  };
  for (const kind of ["pointerdown", "click", "keydown"]) document.addEventListener(kind, choose, true);
  on("/midi/map", (address, kind, channel, number) => {
    if (address !== offered) return;
    notice(`${address} follows ${kind.toUpperCase()} ${number} on channel ${channel}`);
    turn(false);
  });
  return node;
}

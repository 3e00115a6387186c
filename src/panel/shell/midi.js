// The panel plays as a MIDI keyboard does, on the selected part's channel, so splits and layers sound as they will on stage.
import { numbers } from "../controls/dom.js";
import { notice } from "../controls/notice.js";
import { send, set } from "../link/daemon.js";
import { PARTS, inPart } from "../link/selection.js";
import { get } from "../link/store.js";
import { keyName } from "../link/value-text.js";

/** @param {number} part @param {string} name */
const setting = (part, name) => get(`/part/${part}/setup/${name}`);

const ownChannel = () => setting(get("part"), "channel") || 1;

/** @param {number} status @param {number} first @param {number} second @returns {number} the channel */
export function sendMidi(status, first, second, channel = ownChannel()) {
  send("/midi", status + channel - 1, first, second);
  return channel;
}

/** Says why, if the selected part is off or no part has this key. @param {number} key */
export function explainSilence(key) {
  /** @param {number} part */
  const plays = (part) => setting(part, "enabled") !== 0 && [0, ownChannel()].includes(setting(part, "channel") ?? 0) &&
    !(key < setting(part, "key_low") || key > setting(part, "key_high"));
  if (setting(get("part"), "enabled") === 0) {
    notice(`Part ${get("part")} is off.`, { actions: { "Turn it on": () => set(inPart("setup/enabled"), 1) } });
  } else if (!numbers(PARTS).some(plays)) {
    notice(`No part plays ${keyName(key)}. Their key ranges are in Mix.`);
  }
}

// A daemon with enough in it that no part of the panel is empty.
import { wavOf } from "./sound.js";

export const PLACES = ["Play", "Design", "Mix", "Set-up"];

export const JUST_SCALE = "! just.scl\nFive-limit just intonation\n12\n16/15\n9/8\n6/5\n5/4\n4/3\n45/32\n3/2\n8/5\n5/3\n9/5\n15/8\n2/1\n";

const MESSAGES = [
  ["/patch/load", "hybrid/gravel-flute"], ["/setup/key_low", 55], ["/setup/reverb", 0.3],
  ["/macro/1", 0.3], ["/macro/2", 0.65], ["/macro/3", 0.2], ["/macro/4", 0.45],
  ["/part/2/patch/load", "wind/brass"], ["/part/2/setup/enabled", 1], ["/part/2/setup/key_high", 54], ["/part/2/setup/volume", -4],
  ["/part/3/zone/add", "wind/flute"], ["/part/3/zone/1/keys", 36, 59], ["/part/3/zone/add", "wind/brass"], ["/part/3/zone/2/keys", 60],
  ["/part/3/setup/channel", 10], ["/part/3/setup/enabled", 1], ["/part/3/setup/pan", 0.3],
  ["/scene/save", "intro"], ["/scene/save", "ballad"], ["/scene/save", "encore"], ["/scene/save", "last song"],
  ["/setlist", "intro", "ballad", "last song"], ["/scene/load", "ballad"],
  ["/midi/learn", "/filter/1/cutoff", "pickup"], ["/midi", 0xb0, 40, 64], ["/midi/learn", "/part/2/setup/volume"], ["/midi", 0xb0, 41, 100],
  ["/midi/learn", "/panic"], ["/midi", 0xb0, 80, 127],
];

export async function furnish(daemon) {
  daemon.write("tunings/just.scl", JUST_SCALE);
  for (const name of ["sounds/rain", "recordings/sound check"]) daemon.write(`${name}.wav`, wavOf(1, (time) => 0.5 * Math.sin(2000 * time)));
  for (const message of MESSAGES) await daemon.send(...message);
}

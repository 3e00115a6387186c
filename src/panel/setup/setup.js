// Set-up: what is plugged in, what it controls, and the files that come and go.
import { box } from "../controls/dom.js";
import { audio } from "./audio.js";
import { checkup } from "./checkup.js";
import { layouts } from "./layouts.js";
import { learnedControls } from "./learned.js";
import { midiInputs } from "./midi-inputs.js";
import { recordings, sounds } from "./sound-files.js";
import { stageButtons } from "./stage-buttons.js";
import { tuning } from "./tuning.js";

export const build = () => [
  box("stack", audio(), midiInputs(), checkup()),
  box("stack", learnedControls(), stageButtons(), layouts()),
  box("stack", tuning(), sounds(), recordings()),
];

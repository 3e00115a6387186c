// Runs every file of tasks/ in one process, so that they share the browsers. rig/index.js lists the settings.
import { readdirSync } from "node:fs";
import { after } from "node:test";
import { closeBrowsers } from "./rig/index.js";

// A file's tests may end while the next is still being read, so the browsers are closed once all are declared.
for (const name of readdirSync(new URL("tasks", import.meta.url)).sort()) {
  if (new RegExp(process.env.PANEL_TASK ?? "").test(name)) await import(`./tasks/${name}`);
}
after(closeBrowsers);

// Puts a user in front of a fresh daemon.
//
//   PANEL=all, firefox, phone or firefox:phone,chromium:tablet   where to run; otherwise each test gets one pair, by the commit
//   PANEL_TASK=REGEXP  only these files of tasks/
//   PANEL_FILES=1      serves the panel from src/panel, so that it needs no build
//   PANEL_SHOTS=DIR    keeps a picture of each failure
//   PANEL_PATIENCE=S   how long to wait for anything
import assert from "node:assert/strict";
import { spawnSync } from "node:child_process";
import { mkdirSync, mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { test } from "node:test";
import { BROWSERS, DEVICES, openPage } from "./browsers.js";
import { Daemon } from "./daemon.js";
import { User } from "./user.js";

export { closeBrowsers, DEVICES } from "./browsers.js";
export { Daemon } from "./daemon.js";
export { hertzOf, soundOfWav, wavOf } from "./sound.js";
export { sleep, until } from "./wait.js";

export const MATRIX = BROWSERS.flatMap((browser) => Object.keys(DEVICES).map((device) => [browser, device]));

/** The pairs of browser and device that a setting such as PANEL's names. */
export function pairsOf(setting) {
  const pairs = MATRIX.filter((pair) => setting.split(",").some((one) => one.split(":").every((word) => word === "all" || pair.includes(word))));
  assert.ok(pairs.length > 0, `${setting} is none of ${MATRIX.map((pair) => pair.join(":")).join(", ")}`);
  return pairs;
}

/**
 * Calls `action` with {user, daemon, page}. `prepare(daemon)` may set its flags, config and files before it starts.
 * It fails if a script does, or if the page asks another host for anything.
 */
export async function visit(browser, device, action, prepare) {
  const daemon = new Daemon();
  const folder = mkdtempSync(`${tmpdir()}/rumore-user-`);
  const problems = [];
  let page;
  try {
    await prepare?.(daemon);
    await daemon.start();
    mkdirSync(`${folder}/downloads`);
    page = await openPage(browser, device, `${folder}/downloads`);
    // Firefox reports a WebSocket that a stopping daemon has refused as if a script had failed.
    page.on("pageerror", (error) => /establish a connection|was interrupted/.test(error.message) || problems.push(error.stack ?? error.message));
    page.on("console", (message) => /Content.Security.Policy/.test(message.text()) && problems.push(message.text()));
    page.on("request", (request) => /^(data|blob):/.test(request.url()) || request.url().startsWith(daemon.url) || problems.push(request.url()));
    await page.goto(daemon.url);
    const user = new User(page, browser, device, folder);
    if (daemon.config.password === undefined) await user.arrives();
    await action({ user, daemon, page });
  } catch (error) {
    if (process.env.PANEL_SHOTS) await page?.screenshot({ path: `${process.env.PANEL_SHOTS}/failed-${browser}-${device}.png` });
    throw problems.length > 0 ? new Error(`${error.message}\nThe page's own errors: ${problems.join("\n")}`, { cause: error }) : error;
  } finally {
    await page?.browserContext().close();
    await daemon.close();
    rmSync(folder, { recursive: true });
  }
  assert.deepEqual(problems, []);
}

let turn = parseInt(spawnSync("git", ["rev-parse", "HEAD"], { encoding: "utf8" }).stdout?.slice(0, 6) || "0", 16);

/** Declares a test for each chosen browser and device. `only` narrows them, in PANEL's words. */
export function task(title, action, { prepare, only = "all" } = {}) {
  const able = pairsOf(only);
  const chosen = process.env.PANEL ? pairsOf(process.env.PANEL).filter((pair) => able.includes(pair)) : [able[turn++ % able.length]];
  for (const [browser, device] of chosen) test(`${title} (${browser}:${device})`, () => visit(browser, device, action, prepare));
}

// Usage: node bench.js. How soon the panel is usable, how smoothly it draws, and what it costs the daemon.
// PANEL picks browsers and devices. Run it on a quiet machine.
import { readdirSync, readFileSync } from "node:fs";
import { closeBrowsers, pairsOf, sleep, visit } from "./rig/index.js";

const SECONDS = 5;

/** The share of a core that all the daemon's threads take. */
async function costOf({ process: { pid } }) {
  const used = () => readdirSync(`/proc/${pid}/task`).reduce((sum, thread) => sum + parseInt(readFileSync(`/proc/${pid}/task/${thread}/schedstat`, "utf8")), 0);
  const before = used();
  await sleep(1000 * SECONDS);
  return (used() - before) / 1e9 / SECONDS;
}

/** Notes when the patch's name is shown and the controls work. */
function timeOpeningInPage() {
  const check = () => {
    if (document.querySelector("main:not([inert]) .dial") && document.querySelector(".patch-name")?.textContent.includes("/")) window.usableAt = performance.now();
    else requestAnimationFrame(check);
  };
  check();
}

async function frameTimesInPage(seconds) {
  const times = [];
  while (times.length < 2 || times.at(-1) - times[0] < 1000 * seconds) times.push(await new Promise(requestAnimationFrame));
  return times.slice(1).map((time, index) => time - times[index]).sort((one, other) => one - other);
}

const percent = (share) => `${(100 * share).toFixed(1)}%`;

try {
  for (const [browser, device] of pairsOf(process.env.PANEL ?? "desktop")) {
    await visit(browser, device, async ({ user, daemon, page }) => {
      const report = (text) => console.log(`${browser}:${device}  ${text}`);
      await daemon.send("/patch/load", "cloud/slow-glass");
      await daemon.send("/filter/1/type", "ladder");
      for (const [end, value] of Object.entries({ source: "lfo/8", target: "filter/1/cutoff", amount: 0.25 })) await daemon.send(`/mod/32/${end}`, value);
      await page.evaluateOnNewDocument(timeOpeningInPage);
      await page.setCacheEnabled(false);
      for (const place of ["play", "design"]) {
        await page.goto("about:blank");
        await page.goto(`${daemon.url}#${place}`);
        report(`${place} is usable after ${Math.round(await (await page.waitForFunction(() => window.usableAt)).jsonValue())} ms, with nothing cached`);
      }
      for (const key of [48, 52, 55, 59, 62, 66, 69, 72]) await daemon.send("/note/on", key, 90);
      const costs = {};
      for (const place of ["Play", "Design", "Mix"]) {
        await user.open(place);
        await sleep(1500);
        const [cost, frames] = await Promise.all([costOf(daemon), page.evaluate(frameTimesInPage, SECONDS)]);
        costs[place] = cost;
        report(`${place} draws ${Math.round(frames.length / SECONDS)} frames a second; 99% take ${frames[Math.floor(0.99 * frames.length)].toFixed(0)} ms or less`);
      }
      await page.goto("about:blank");
      const alone = await costOf(daemon);
      report(`eight voices take ${percent(alone)} of a core; ${Object.entries(costs).map(([place, cost]) => `${place} adds ${percent(cost - alone)}`).join(", ")}`);
    });
  }
} finally {
  await closeBrowsers();
}

// Usage: node screenshots.js FOLDER [PLACE...]. Pictures of every place at every size, with a chord sounding.
// A place that scrolls gets a second picture, of all of it. PANEL picks browsers and devices; the default is chromium.
//        node screenshots.js --docs. The pictures of docs/figures.
import { mkdirSync } from "node:fs";
import { closeBrowsers, DEVICES, pairsOf, sleep, visit } from "./rig/index.js";
import { furnish, PLACES } from "./rig/show.js";

const FIGURES = { desktop: { Play: "play", Mix: "mix", "Set-up": "setup", Design: "design" }, phone: { Play: "phone" } };
/** Design is pictured with the sound that docs/first-steps.md makes. */
const FIRST_STEPS = [
  ["/patch/load", "cloud/supersaw"], ["/setup/key_low", 0], ["/cloud/spread", 0.3], ["/env/1/attack", 0.8], ["/filter/1/type", "lowpass"], ["/filter/1/resonance", 0.4],
  ["/mod/32/source", "lfo/1"], ["/mod/32/target", "filter/1/cutoff"], ["/mod/32/amount", 0.2],
];

const [destination, ...named] = process.argv.slice(2);
const forDocs = destination === "--docs";
const folder = forDocs ? new URL("../../docs/figures", import.meta.url).pathname : destination;

async function play(daemon, place) {
  // The spectrogram needs a phrase to fill it.
  for (const key of place === "Play" ? [62, 69, 74, 72, 65, 67] : []) {
    await daemon.send("/note/play", key, 110, 1);
    await sleep(forDocs ? 900 : 200);
  }
  for (const [status, key] of [[0x90, 50], [0x90, 62], [0x90, 69]]) await daemon.send("/midi", status, key, 100);
  await sleep(800);
}

async function pictureWhole(page, device, path) {
  const hidden = await page.evaluate(() => Math.max(...[document.documentElement, document.querySelector("main")].map((box) => box.scrollHeight - box.clientHeight)));
  if (hidden < 2) return;
  const viewport = page.viewport();
  await page.setViewport({ ...viewport, height: DEVICES[device].height + hidden });
  await sleep(300);
  await page.screenshot({ path });
  await page.setViewport(viewport);
}

mkdirSync(folder, { recursive: true });
try {
  for (const [browser, device] of pairsOf(forDocs ? "chromium:desktop,chromium:phone" : (process.env.PANEL ?? "chromium"))) {
    await visit(browser, device, async ({ user, daemon, page }) => {
      await furnish(daemon);
      for (const place of forDocs ? Object.keys(FIGURES[device]) : named.length > 0 ? named : PLACES) {
        if (forDocs && place === "Design") for (const message of FIRST_STEPS) await daemon.send(...message);
        await user.open(place);
        if (forDocs && place === "Design") await user.press("LFO 1 modulator").then(() => user.keys("Escape"));
        await play(daemon, place);
        const stem = `${folder}/${forDocs ? `panel-${FIGURES[device][place]}` : `${browser}-${device}-${place.toLowerCase()}`}`;
        await page.screenshot({ path: `${stem}.png` });
        for (const misfit of await user.misfits()) console.log(`${browser}:${device} ${place}: ${misfit}`);
        if (!forDocs) await pictureWhole(page, device, `${stem}-whole.png`);
        await daemon.send("/midi", 0xb0, 123, 0);
      }
      if (forDocs && device === "desktop") {
        await user.press("Browse patches");
        await user.sees("cloud/supersaw");
        await sleep(300);
        await page.screenshot({ path: `${folder}/panel-browser.png` });
      }
    });
  }
} finally {
  await closeBrowsers();
}

// Usage: node screenshots.js FOLDER. Every page, at desktop and phone size, with a chord sounding.
import { setTimeout as sleep } from "node:timers/promises";
import { startRig } from "./rig.js";

const rig = await startRig();
try {
  rig.send("/patch/load", "hybrid/gravel-flute");
  [0.3, 0.65, 0.1, 0.45].forEach((value, index) => rig.send(`/macro/${index + 1}`, value));
  for (const [size, viewport] of Object.entries({ desktop: { width: 1200, height: 660 }, phone: { width: 390, height: 780 } })) {
    const page = await rig.open({ viewport });
    for (const key of [62, 69, 74, 72, 65, 67, 74, 77]) {
      rig.send("/note/play", key, 110, 1);
      await sleep(700);
    }
    await page.keyboard.down("g");
    for (const name of ["Play", "Sources", "Voice", "Modulation", "Effects", "Sequencer", "Parts"]) {
      if (name !== "Play") await page.getByRole("button", { name, exact: true }).click();
      await sleep(400);
      await page.screenshot({ path: `${process.argv[2]}/${size}-${name.toLowerCase()}.png` });
    }
    await page.close();
  }
} finally {
  await rig.close();
}

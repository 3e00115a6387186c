import assert from "node:assert/strict";
import { DEVICES, sleep, task } from "../rig/index.js";
import { furnish, PLACES } from "../rig/show.js";

// Layout is what breaks most easily, so every run tries every size.
for (const device of Object.keys(DEVICES)) {
  task("nothing is clipped, or overflows sideways", async ({ user, daemon }) => {
    await furnish(daemon);
    const misfits = [];
    for (const place of PLACES) {
      await user.open(place);
      await sleep(400); // for the place's lists to arrive
      misfits.push(...(await user.misfits()).map((misfit) => `${place}: ${misfit}`));
    }
    assert.deepEqual(misfits, []);
  }, { only: device });
}

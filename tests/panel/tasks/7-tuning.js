import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { hertzOf, soundOfWav, task } from "../rig/index.js";

/** Five notes to the octave, as Windows saves a file. E4, the fourth key up, is then 7/4 above middle C. */
const SCALE = "\ufeff! five.scl\r\nSeptimal pentatonic\r\n 5\r\n!\r\n 8/7\r\n 4/3\r\n 3/2\r\n 7/4\r\n 2/1\r\n";

task("load a Scala file, record a phrase and download it", async ({ user, daemon }) => {
  await daemon.send("/patch/init");
  await user.open("Set-up");
  await user.upload("Load Scala file", { "five.scl": SCALE });
  await daemon.becomes("/tuning/scl", "five");
  await user.sees(["Tuning", "Scale"], "five");

  await user.open("Play");
  await user.press("Record");
  await user.sees("Stop");
  for (const letter of ["a", "d"]) {
    await user.holdKeys([letter], () => daemon.voices(1).then(() => daemon.listen(0.3)));
    await daemon.voices(0);
    await daemon.listen(0.05); // a rest between the notes
  }
  await user.press("Stop");
  const { name, bytes } = await user.download("Download");
  assert.ok(bytes.equals(readFileSync(`${daemon.folder}/recordings/${name}`)));

  const notes = soundOfWav(bytes).notes();
  assert.equal(notes.length, 2);
  assert.ok(Math.abs(notes[0].strongest(200, 500) - hertzOf(60)) < 2);
  assert.ok(Math.abs(notes[1].strongest(200, 500) - (7 / 4) * hertzOf(60)) < 2);

  await user.open("Set-up");
  assert.ok((await user.download(["Recordings", `Download ${name}`])).bytes.equals(bytes));
  await user.choose(["Tuning", "Scale"], "Equal temperament");
  await daemon.becomes("/tuning/scl", "");
});

import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import { existsSync } from "node:fs";
import { after, test } from "node:test";
import { OSCQueryDiscovery } from "oscquery";
import { startRig, until } from "./rig.js";

const rig = await startRig();
const page = await rig.open();
after(() => rig.close());

const slider = (name) => page.getByRole("slider", { name, exact: true });
const press = (name) => page.getByRole("button", { name, exact: true }).click();
const shows = (name, text) => until(async () => (await slider(name).getAttribute("aria-valuetext")) === text);
const becomes = (address, value) => until(() => Math.abs(rig.get(address) - value) < 0.011 || rig.get(address) === value);

async function drag(locator, right, up) {
  await locator.hover();
  const box = await locator.boundingBox();
  await page.mouse.down();
  await page.mouse.move(box.x + box.width / 2 + right, box.y + box.height / 2 - up, { steps: 4 });
  await page.mouse.up();
}

test("an independent OSCQuery client reads the tree and its values", async () => {
  rig.send("/cloud/spread", 0.25);
  const service = await new OSCQueryDiscovery().queryNewService("127.0.0.1", Number(rig.http));
  assert.equal(service.hostInfo.oscPort, Number(rig.osc));
  assert.equal(service.resolvePath("/part/1/cloud/spread").getValue(0), 0.25);
  assert.equal(service.resolvePath("/master/clock").getValue(0), "internal");
  assert.ok([...service.flat()].length > 600);
});

test("a patch is found and loaded, and only its sources are unfolded", async () => {
  await page.getByTitle("Browse and save patches").click();
  await page.getByLabel("Search patches").fill("BRASS");
  await press("wind/brass");
  await press("Close");
  await becomes("/patch/name", "wind/brass");
  await press("Sources");
  await until(async () => String(await page.locator("details[open] summary").allTextContents()) === "wind");
});

test("a knob takes a drag, a fine drag, typing, keys and a reset", async () => {
  await drag(slider("wind/pan"), 0, 50);
  await becomes("/wind/pan", 0.5);
  await page.keyboard.down("Shift");
  await drag(slider("wind/pan"), 0, -50);
  await page.keyboard.up("Shift");
  await becomes("/wind/pan", 0.45);
  await slider("wind/pan").press("End");
  await becomes("/wind/pan", 1);
  await slider("wind/pan").dblclick();
  await becomes("/wind/pan", 0);
  await page.getByLabel("wind/filter/frequency value").fill("2.5k");
  await page.keyboard.press("Enter");
  await becomes("/wind/filter/frequency", 2500);
});

test("it follows oscsend, and MIDI that it has learned", async () => {
  execFileSync("oscsend", ["127.0.0.1", rig.osc, "/wind/filter/frequency", "f", "1230"]);
  await shows("wind/filter/frequency", "1.23 kHz");
  await press("MIDI learn");
  await slider("wind/saw/taper").click();
  await until(() => rig.send("/midi", 176, 40, 64) === "" && rig.send("/midi/map").includes("taper"));
  await page.getByText("follows CC 40").waitFor();
  await shows("wind/saw/taper", "0.5");
});

test("envelopes, step lanes, sequencers, slots and parts can be edited", async () => {
  rig.send("/patch/json", JSON.stringify({ pulsar: [{ level: 0.5 }] }));
  await press("pulsar/1/pattern/4");
  await becomes("/pulsar/1/pattern/4", 0);
  await press("Voice");
  await drag(page.locator(".envelope .point").nth(2), 40, -48);
  await becomes("/env/1/sustain", 0.5);
  await until(() => rig.get("/env/1/decay") > 0.15);
  await press("Modulation");
  await page.getByLabel("mod/1/source").selectOption("steps/1");
  await page.getByLabel("mod/1/target").selectOption("voice/tune");
  await becomes("/mod/1/target", "voice/tune");
  await drag(slider("steps/1/value/3"), 0, 24);
  await until(() => Math.abs(rig.get("/steps/1/value/3") - 0.5) < 0.05);
  await press("Sequencer");
  await slider("seq/step/2/key").press("ArrowUp");
  await becomes("/seq/step/2/key", 70);
  await press("Parts");
  await page.getByRole("group", { name: "part 2", exact: true }).getByLabel("setup/enabled").click();
  await becomes("/part/2/setup/enabled", 1);
});

test("a key sounds, the meter and the scope move, and Listen plays it", async (context) => {
  context.after(() => page.keyboard.up("a"));  // so that a failure here leaves no voice for the next test to count
  await press("Play");
  await page.evaluate(() => {
    const { start } = AudioBufferSourceNode.prototype;
    AudioBufferSourceNode.prototype.start = function (when) {
      window.loudest = Math.max(window.loudest ?? 0, ...this.buffer.getChannelData(0));
      start.call(this, when);
    };
  });
  await press("Listen");
  await page.keyboard.down("a");
  await rig.voices(1);
  await until(async () => Number(await page.getByLabel("left level").getAttribute("aria-valuenow")) > 40);
  await page.waitForFunction(() => window.loudest > 0.02);
  // Silence draws a line across the middle, so only a wave reaches the top rows.
  await until(() => page.getByLabel("scope").evaluate((canvas) => canvas.getContext("2d").getImageData(0, 0, 720, 100).data.some(Boolean)));
  await page.keyboard.up("a");
  await press("Listen");
  await rig.voices(0);
});

test("two fingers play two keys, which closing the tab releases", async () => {
  const phone = await rig.open({ viewport: { width: 390, height: 780 }, hasTouch: true });
  const boxes = await Promise.all([48, 55].map((key) => phone.locator(`[data-key="${key}"]`).boundingBox()));
  const touches = await phone.context().newCDPSession(phone);
  await touches.send("Input.dispatchTouchEvent", { type: "touchStart", touchPoints: boxes.map(({ x, y }, id) => ({ x: x + 15, y: y + 80, id })) });
  await rig.voices(2);
  assert.equal(await phone.evaluate(() => document.documentElement.scrollWidth), 390);
  await phone.close();
  await rig.voices(0);
});

test("it saves, and a patch's words stay text", async () => {
  const markup = "<img src=x onerror=alert(1)>";
  rig.send("/patch/json", JSON.stringify({ name: markup, description: markup, macro_names: [markup] }));
  await until(async () => (await page.getByText(markup).count()) === 4);
  assert.equal(await page.locator("img").count(), 0);
  await page.getByTitle("Browse and save patches").click();
  await page.getByLabel("Name to save as").fill("mine/<b>one");
  rig.send("/patch/load", "wind/flute");
  await page.getByTitle("Browse and save patches").getByText("wind/flute").waitFor();
  assert.equal(await page.getByLabel("Name to save as").inputValue(), "mine/<b>one");
  await press("Save");
  await page.getByText("Saved as mine/<b>one").waitFor();
  assert.ok(existsSync(`${rig.folder}/patches/mine/<b>one.json`));
});

test("it survives a restart of the daemon", async () => {
  await rig.stop();
  await page.getByText("Looking for the daemon").waitFor();
  await rig.start();
  rig.send("/macro/2", 0.75);
  await shows("macro/2", "0.75");
  await slider("macro/2").press("Home");
  await becomes("/macro/2", 0);
});

test("no script failed, and nothing was fetched from elsewhere", () => assert.deepEqual(rig.problems, []));

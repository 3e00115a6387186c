import assert from "node:assert/strict";
import { OSCQueryDiscovery } from "oscquery";
import { task, until } from "../rig/index.js";

task("the panel follows other clients, lets go while it is hidden, and survives a restart", async ({ user, daemon, page }) => {
  const subscribers = (count) => until(async () => (await daemon.status()).subscribers === count, `${count} subscribers`);
  // A headless browser never hides a tab.
  const hide = (hidden) => page.evaluate((value) => {
    Object.defineProperty(document, "hidden", { value, configurable: true });
    document.dispatchEvent(new Event("visibilitychange"));
  }, hidden);
  await daemon.send("/patch/init");
  await daemon.send("/macro/2", 0.25);
  await user.sees(["Macros", "Macro 2 value"], "0.25");

  await hide(true);
  await subscribers(0);
  await daemon.send("/macro/2", 0.5);
  await hide(false);
  await user.sees(["Macros", "Macro 2 value"], "0.5");

  await daemon.stop();
  await user.sees("Looking for rumore…");
  await daemon.start();
  await daemon.send("/macro/2", 0.75);
  await user.sees(["Macros", "Macro 2 value"], "0.75");
  await user.seesNo("Looking for rumore…");
  await user.type(["Macros", "Macro 2 value"], "1\n");
  await daemon.becomes("/macro/2", 1);
});

task("an independent OSCQuery client reads the tree and its values", async ({ daemon }) => {
  await daemon.send("/cloud/spread", 0.25);
  const service = await new OSCQueryDiscovery().queryNewService("127.0.0.1", daemon.httpPort);
  assert.equal(service.hostInfo.oscPort, daemon.oscPort);
  assert.equal(service.resolvePath("/part/1/cloud/spread").getValue(0), 0.25);
  assert.equal(service.resolvePath("/master/clock").getValue(0), "internal");
  assert.ok([...service.flat()].length > 600);
}, { only: "chromium:phone" });

// The system's own Chromium and Firefox, and the devices that they pose as. Neither can reach another host.
import { once } from "node:events";
import { existsSync } from "node:fs";
import { createServer } from "node:net";
import puppeteer from "puppeteer-core";

export const BROWSERS = ["chromium", "firefox"];

export const DEVICES = {
  desktop: { width: 1440, height: 900, touch: false },
  tablet: { width: 1024, height: 768, touch: true },
  phone: { width: 390, height: 844, touch: true },
  landscape: { width: 844, height: 390, touch: true },
};

function onPath(...names) {
  const found = names.flatMap((name) => process.env.PATH.split(":").map((folder) => `${folder}/${name}`)).find(existsSync);
  if (!found) throw new Error(`${names[0]} is not installed`);
  return found;
}

function launchChromium() {
  const args = [
    "--disable-gpu", "--disable-quic", "--mute-audio", "--no-proxy-server", "--disable-component-update",
    "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1",
    // Without a screen it would tell a page that there is no mouse.
    "--blink-settings=primaryHoverType=2,availableHoverTypes=2,primaryPointerType=4,availablePointerTypes=4",
  ];
  if (process.getuid() === 0) args.push("--no-sandbox");
  return puppeteer.launch({ executablePath: onPath("chromium"), args, pipe: true, ignoreDefaultArgs: ["--hide-scrollbars"] });
}

async function launchFirefox(touch) {
  // All but loopback goes to a proxy of ours, which hangs up.
  const proxy = createServer((socket) => socket.destroy()).listen(0, "127.0.0.1").unref();
  await once(proxy, "listening");
  const [coarse, fineWithHover] = [1, 6];
  const extraPrefsFirefox = {
    "network.proxy.type": 1, "network.proxy.failover_direct": false, "network.proxy.allow_bypass": false,
    "network.proxy.http": "127.0.0.1", "network.proxy.http_port": proxy.address().port,
    "network.proxy.ssl": "127.0.0.1", "network.proxy.ssl_port": proxy.address().port,
    "network.dns.disabled": true, "network.trr.mode": 5, "media.volume_scale": "0.0", "dom.ipc.processPrelaunch.enabled": false,
    "browser.download.alwaysOpenPanel": false, // it would take the focus
    // On a busy machine a tap would turn into a long press.
    "apz.max_tap_time": 60000, "apz.content_response_timeout": 60000, "ui.click_hold_context_menus.delay": 60000,
    "dom.w3c_touch_events.enabled": Number(touch), "ui.useOverlayScrollbars": Number(touch),
    "ui.primaryPointerCapabilities": touch ? coarse : fineWithHover, "ui.allPointerCapabilities": touch ? coarse : fineWithHover,
  };
  return puppeteer.launch({ browser: "firefox", executablePath: onPath("firefox-esr", "firefox"), extraPrefsFirefox, timeout: 120000 });
}

const running = new Map();

/** A page with no history. Closing its context closes it. */
export async function openPage(browser, device, downloadPath) {
  const { width, height, touch } = DEVICES[device];
  // Firefox takes the kind of pointer only as it starts.
  const key = browser === "firefox" ? `${browser} ${touch}` : browser;
  if (!running.has(key)) running.set(key, browser === "firefox" ? launchFirefox(touch) : launchChromium());
  const context = await (await running.get(key)).createBrowserContext({ downloadBehavior: { policy: "allow", downloadPath } });
  const page = await context.newPage();
  await page.setViewport({ width, height, ...(browser === "chromium" && { hasTouch: touch, isMobile: touch }) });
  return page;
}

export async function closeBrowsers() {
  for (const browser of running.values()) await (await browser).close();
  running.clear();
}

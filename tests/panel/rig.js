// A daemon on ports of its own, and a headless Chromium.
import { execFileSync, spawn } from "node:child_process";
import { once } from "node:events";
import { mkdtempSync, rmSync } from "node:fs";
import { createServer } from "node:net";
import { tmpdir } from "node:os";
import { setTimeout as sleep } from "node:timers/promises";
import { chromium } from "playwright-core";

const program = process.env.RUMORE ?? new URL("../../build/release/rumore", import.meta.url).pathname;

async function freePort() {
  const server = createServer().listen(0, "127.0.0.1");
  await once(server, "listening");
  const { port } = server.address();
  await once(server.close(), "close");
  return String(port);
}

export async function until(condition) {
  for (const end = Date.now() + 20000; !(await condition()); await sleep(30)) {
    if (Date.now() > end) throw new Error(`gave up waiting for ${condition}`);
  }
}

export async function startRig() {
  const [osc, http] = [await freePort(), await freePort()];
  const folder = mkdtempSync(`${tmpdir()}/rumore-panel-`);
  let daemon;
  const rig = {
    osc, http, folder, problems: [],
    send: (...words) => execFileSync(program, ["send", "--port", osc, "--json", ...words.map(String)], { encoding: "utf8" }),
    get: (address) => JSON.parse(rig.send(address)).arguments[0],
    voices: (count) => until(() => JSON.parse(rig.get("/status")).voices === count),
    async start() {
      const flags = ["--audio", "null", "--midi", "none", "--osc-port", osc, "--http-port", http, "--surface-port", "0", "--data-dir", folder];
      daemon = spawn(program, flags, { stdio: "ignore", env: { ...process.env, XDG_CONFIG_HOME: folder } });
      await until(() => fetch(`http://127.0.0.1:${http}/?HOST_INFO`).then(() => true, () => false));
    },
    async stop() {
      if (daemon.kill()) await once(daemon, "exit");
    },
    async open(options = {}) {
      const page = await browser.newPage({ viewport: { width: 1280, height: 760 }, ...options });
      page.on("pageerror", (error) => rig.problems.push(error.message));
      page.on("request", (request) => request.url().startsWith(`http://127.0.0.1:${http}/`) || rig.problems.push(request.url()));
      await page.goto(`http://127.0.0.1:${http}/`);
      await page.getByText("voices").waitFor();
      return page;
    },
    async close() {
      await browser.close();
      await rig.stop();
      rmSync(folder, { recursive: true });
    },
  };
  const browser = await chromium.launch({
    executablePath: "/usr/bin/chromium",
    args: ["--disable-gpu", "--disable-quic", "--mute-audio", "--no-proxy-server", "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1"],
  });
  await rig.start();
  return rig;
}

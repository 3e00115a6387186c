// A daemon with a folder and ports of its own.
import assert from "node:assert/strict";
import { spawn } from "node:child_process";
import { once } from "node:events";
import { mkdirSync, mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { connect, createServer } from "node:net";
import { tmpdir } from "node:os";
import { dirname } from "node:path";
import WebSocket from "ws";
import { startFront } from "./front.js";
import { oscClient } from "./osc.js";
import { Sound } from "./sound.js";
import { until } from "./wait.js";

export const program = process.env.RUMORE ?? new URL("../../../build/release/rumore", import.meta.url).pathname;

/** The daemon's address in its own namespace. It asks no password of loopback. */
const BOX = "192.168.77.1";

async function freePort() {
  const server = createServer().listen(0, "127.0.0.1");
  await once(server, "listening");
  const { port } = server.address();
  await once(server.close(), "close");
  return port;
}

export async function end(child) {
  if (child?.exitCode === null && child.signalCode === null && child.kill()) await once(child, "exit");
}

export class Daemon {
  /** The data folder, which is also its home. */
  folder = mkdtempSync(`${tmpdir()}/rumore-panel-`);
  /** These may be changed until it starts. */
  flags = { "--audio": "null", "--midi": "none", "--surface-port": 0, "--data-dir": this.folder };
  config = { format: 2 };
  // None of the machine's own servers can be found from here.
  env = {
    HOME: this.folder, XDG_CONFIG_HOME: this.folder, XDG_RUNTIME_DIR: this.folder, PULSE_SERVER: `unix:${this.folder}/none`,
    DBUS_SYSTEM_BUS_ADDRESS: `unix:path=${this.folder}/none`, JACK_DEFAULT_SERVER: "rumore-panel-none", JACK_NO_START_SERVER: "1",
  };
  /** What to call once it has stopped for good, in this order. */
  cleanups = [];
  log = "";
  #client;
  #relay;

  async start() {
    this.oscPort ??= await freePort();
    this.httpPort ??= await freePort();
    const apart = this.config.password !== undefined;
    const config = this.write("config.json", JSON.stringify({ ...this.config, ...(apart && { lan: true }) }));
    const flags = { ...this.flags, "--config": config, "--osc-port": this.oscPort, "--http-port": this.httpPort };
    const namespace = ["unshare", "--map-root-user", "--net", "sh", "-ec", `ip link set lo up; ip address add ${BOX} dev lo; exec "$@"`, "sh"];
    const [command, ...words] = [...(apart ? namespace : []), program, ...Object.entries(flags).flat().map(String)];
    this.log = "";
    this.process = spawn(command, words, { stdio: ["ignore", "ignore", "pipe"], env: { ...process.env, ...this.env } });
    this.process.stderr.on("data", (text) => (this.log += text));
    await until(() => this.log.includes("the panel is at") || assert.equal(this.process.exitCode, null, this.log), () => `the daemon: ${this.log}`);
    if (apart) this.#startRelay();
    const socket = (name, port) => (apart ? { path: `${this.folder}/${name}.socket` } : { host: "127.0.0.1", port });
    this.web = socket("http", this.httpPort);
    this.#client = await until(() => oscClient(socket("osc", this.oscPort)).catch(() => false), "the OSC port");
    if (!this.front && (apart || process.env.PANEL_FILES)) this.front = await startFront(this.web, Boolean(process.env.PANEL_FILES));
    this.url = `http://127.0.0.1:${this.front?.port ?? this.httpPort}/`;
  }

  #startRelay() {
    for (const name of ["http", "osc"]) rmSync(`${this.folder}/${name}.socket`, { force: true });
    const relay = [process.execPath, new URL("relay.js", import.meta.url).pathname, this.folder, BOX, this.httpPort, this.oscPort];
    this.#relay = spawn("nsenter", ["--target", this.process.pid, "--user", "--net", "--preserve-credentials", ...relay], { stdio: "inherit" });
  }

  async stop() {
    this.#client?.close();
    await end(this.#relay);
    await end(this.process);
  }

  async close() {
    this.front?.close();
    await this.stop();
    for (const cleanup of this.cleanups) await cleanup();
    rmSync(this.folder, { recursive: true });
  }

  /** Puts a file in the data folder, and returns its whole path. */
  write(path, contents) {
    mkdirSync(dirname(`${this.folder}/${path}`), { recursive: true });
    writeFileSync(`${this.folder}/${path}`, contents);
    return `${this.folder}/${path}`;
  }

  /** The replies, each as [address, ...arguments]. An error among them is thrown. */
  async send(address, ...values) {
    const replies = await this.#client.ask(address, ...values);
    assert.deepEqual(replies.filter(([kind]) => kind === "/error"), []);
    return replies;
  }

  /** The arguments of each reply under this address. */
  async list(address, ...values) {
    return (await this.send(address, ...values)).filter(([kind]) => kind === address).map((reply) => reply.slice(1));
  }

  async get(address, ...values) {
    return (await this.list(address, ...values))[0]?.[0];
  }

  async status() {
    return JSON.parse(await this.get("/status"));
  }

  /** Waits until an address has a value, or one that passes a test, and returns it. */
  async becomes(address, wanted, tolerance = 1e-4) {
    let value;
    const fits = typeof wanted === "function" ? wanted : () => value === wanted || Math.abs(value - wanted) <= tolerance;
    await until(async () => fits((value = await this.get(address))), () => `${address} to be ${wanted}; it is ${value}`);
    return value;
  }

  async voices(count) {
    let voices;
    await until(async () => (voices = (await this.status()).voices) === count, () => `${count} voices; there are ${voices}`);
  }

  /** The output from now on, for so long by the daemon's own clock. */
  async listen(seconds = 0.25) {
    const socket = new WebSocket(`ws://127.0.0.1:${this.httpPort}/audio`, { createConnection: () => connect(this.web) });
    const sides = [[], []];
    let rate = Infinity;
    socket.on("message", (frame) => {
      rate = frame.readFloatLE();
      for (let index = 0; 4 * index + 4 < frame.length; index++) sides[index % 2].push(frame.readFloatLE(4 * index + 4));
    });
    await until(() => sides[1].length >= seconds * rate, "the daemon's sound").finally(() => socket.terminate());
    return new Sound(...sides.map((side) => Float32Array.from(side.slice(0, seconds * rate))), rate);
  }
}

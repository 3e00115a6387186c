// A private JACK server with a second sound card, "usb", and a MIDI controller, "surface".
import assert from "node:assert/strict";
import { spawn, spawnSync } from "node:child_process";
import { createInterface } from "node:readline";
import { end } from "./daemon.js";
import { until } from "./wait.js";

const HOST = new URL("../../support/jack_host.py", import.meta.url).pathname;

/** For a task's `prepare`. It gives the daemon `jack(method, ...arguments)`, which calls tests/support/jack_host.py. */
export async function onJack(daemon) {
  // JACK has room for only eight names, and frees a killed server's only when that name is used again.
  const name = `rumore-panel-${process.getuid()}`;
  Object.assign(daemon.env, { JACK_DEFAULT_SERVER: name, JACK_NO_AUDIO_RESERVATION: "1" });
  Object.assign(daemon.flags, { "--audio": "jack", "--midi": "jack" });
  const env = { ...process.env, ...daemon.env };

  // In sync, the server waits for a slow client and loses none of its MIDI. JACK 1 knows no other way.
  const sync = spawnSync("jackd", ["--version"], { encoding: "utf8" }).stdout.includes("jackdmp") ? ["--sync"] : [];
  const server = spawn("jackd", ["-n", name, ...sync, "--timeout", "4000", "-d", "dummy", "-p", "1024"], { env, stdio: "ignore" });
  daemon.cleanups.push(() => end(server));
  await until(() => spawnSync("jack_lsp", { env, encoding: "utf8" }).stdout.includes("system:playback_1"), "jackd");

  const host = spawn("/usr/bin/python3", ["-B", HOST], { env, stdio: ["pipe", "pipe", "ignore"] });
  // The server goes first, or it would wait most of a minute for the host's clients.
  daemon.cleanups.push(() => end(host));
  const answers = createInterface(host.stdout)[Symbol.asyncIterator]();
  daemon.jack = async (method, ...values) => {
    host.stdin.write(`${JSON.stringify([method, values, {}])}\n`);
    const { result, error } = JSON.parse((await answers.next()).value);
    assert.equal(error, undefined);
    return result;
  };
  await daemon.jack("plug", "usb", 2);
  await daemon.jack("plug_surface", "surface", false);
}

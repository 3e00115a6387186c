// Usage: node relay.js FOLDER HOST HTTP_PORT OSC_PORT, inside a daemon's network namespace.
// Sockets in the file system cross namespaces, so through these a browser reaches the daemon as another machine would.
import { connect, createServer } from "node:net";
import { pipeline } from "node:stream";

const [folder, host, http, osc] = process.argv.slice(2);
for (const [name, port, address] of [["http", http, host], ["osc", osc, "127.0.0.1"]]) {
  createServer((guest) => pipeline(guest, connect(Number(port), address), guest, () => {})).listen(`${folder}/${name}.socket`);
}

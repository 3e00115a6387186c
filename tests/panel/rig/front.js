// A proxy on loopback. It lets a browser reach a daemon in another namespace, and can serve the panel from the source tree.
import { once } from "node:events";
import { existsSync, readFileSync } from "node:fs";
import { createServer, request } from "node:http";
import { connect } from "node:net";
import { extname } from "node:path";
import { pipeline } from "node:stream";

const TYPES = { ".js": "text/javascript", ".css": "text/css", ".html": "text/html; charset=utf-8" };
// The daemon's own, so that what it would forbid fails here too.
const POLICY = "default-src 'self' ws:; img-src data:; frame-ancestors 'none'";

function sourceFile({ url, headers }) {
  const path = url === "/" && headers.accept?.includes("text/html") ? "/panel/index.html" : new URL(url, "http://x").pathname;
  const file = new URL(`../../../src${path}`, import.meta.url).pathname;
  return path.startsWith("/panel/") && extname(file) in TYPES && existsSync(file) ? file : undefined;
}

/** `where` is the daemon's HTTP socket, as for net.connect. */
export async function startFront(where, fromSource) {
  const server = createServer((asked, answer) => {
    const file = fromSource && sourceFile(asked);
    const options = { createConnection: () => connect(where), path: asked.url, method: asked.method, headers: asked.headers };
    const onward = request(options, (reply) => {
      if (!file || reply.statusCode === 401) return void pipeline(reply, answer.writeHead(reply.statusCode, reply.headers), () => {});
      reply.resume();
      answer.writeHead(200, { "Content-Type": TYPES[extname(file)], "Content-Security-Policy": POLICY }).end(readFileSync(file));
    });
    asked.pipe(onward.on("error", () => answer.destroy()));
  });
  server.on("upgrade", ({ url, headers }, browser) => {
    const daemon = connect(where);
    daemon.write(`GET ${url} HTTP/1.1\r\n${Object.entries(headers).map(([name, value]) => `${name}: ${value}\r\n`).join("")}\r\n`);
    pipeline(browser, daemon, browser, () => {});
  });
  await once(server.listen(0, "127.0.0.1"), "listening");
  return { port: server.address().port, close: () => server.close().closeAllConnections() };
}

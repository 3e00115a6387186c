// OSC over TCP, with a size before each message. It shares no code with the panel.
import { once } from "node:events";
import { connect } from "node:net";
import { PATIENCE } from "./wait.js";

const padded = (text) => Buffer.concat([Buffer.from(text), Buffer.alloc(4 - (Buffer.byteLength(text) % 4))]);

function encode(address, values) {
  const types = values.map((value) => (typeof value === "string" ? "s" : "d")).join("");
  const pieces = values.map((value) => (typeof value === "string" ? padded(value) : Buffer.from(Float64Array.of(value).buffer).reverse()));
  const packet = Buffer.concat([Buffer.alloc(4), padded(address), padded(`,${types}`), ...pieces]);
  packet.writeUInt32BE(packet.length - 4);
  return packet;
}

function decode(packet) {
  let at = 0;
  const text = () => {
    const end = packet.indexOf(0, at);
    const read = packet.toString("utf8", at, end);
    at = (end & ~3) + 4;
    return read;
  };
  const word = () => (at += 4) - 4;
  const readers = { s: text, i: () => packet.readInt32BE(word()), f: () => packet.readFloatBE(word()) };
  return [text(), ...[...text().slice(1)].map((type) => readers[type]())];
}

/** `where` is as for net.connect. */
export async function oscClient(where) {
  const socket = connect(where).setNoDelay();
  await once(socket, "connect");
  let unread = Buffer.alloc(0);
  let heard = [];
  let asked = 0;
  socket.on("error", () => {}); // `ask` fails for want of an answer
  socket.on("data", (data) => {
    unread = Buffer.concat([unread, data]);
    for (let end; unread.length >= 4 && unread.length >= (end = 4 + unread.readUInt32BE()); unread = unread.subarray(end)) {
      const message = decode(unread.subarray(4, end));
      if (message[0] === "/synced") socket.emit(`synced ${message[1]}`, heard);
      heard = message[0] === "/synced" ? [] : [...heard, message];
    }
  });
  return {
    /** The replies, each as [address, ...arguments], once the message has been handled. */
    async ask(address, ...values) {
      socket.write(Buffer.concat([encode(address, values), encode("/sync", [++asked])]));
      return (await once(socket, `synced ${asked}`, { signal: AbortSignal.timeout(PATIENCE) }))[0];
    },
    close: () => socket.destroy(),
  };
}

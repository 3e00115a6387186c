/** @typedef {number | string} Value */

/** @param {string} text @returns {number[]} */
function padded(text) {
  const bytes = [...new TextEncoder().encode(text)];
  return bytes.concat(Array(4 - (bytes.length % 4)).fill(0));
}

/** @param {string} address @param {Value[]} values */
export function encode(address, values) {
  const types = values.map((value) => (typeof value === "string" ? "s" : "d")).join("");
  const pieces = values.map((value) =>
    typeof value === "string" ? padded(value) : [...new Uint8Array(Float64Array.of(value).buffer)].reverse());
  return Uint8Array.from([padded(address), padded("," + types), ...pieces].flat());
}

/** The daemon sends single messages of integers, floats and strings. @param {ArrayBuffer} packet */
export function decode(packet) {
  const bytes = new Uint8Array(packet);
  const view = new DataView(packet);
  let at = 0;
  const text = () => {
    const end = bytes.indexOf(0, at);
    const read = new TextDecoder().decode(bytes.subarray(at, end));
    at = (end & ~3) + 4;
    return read;
  };
  const address = text();
  /** @type {Value[]} */
  const values = [...text().slice(1)].map((type) => {
    if (type === "s") return text();
    at += 4;
    return type === "i" ? view.getInt32(at - 4) : view.getFloat32(at - 4);
  });
  return { address, values };
}

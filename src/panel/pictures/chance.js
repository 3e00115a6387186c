// Random numbers that are the same at every redraw, so that a picture moves only when a knob does.

/**
 * Draw number `index` of a stream, from 0 to 1. Each property of an event has a stream of its own.
 * @param {number} stream @param {number} index
 */
export function uniform(stream, index) {
  let bits = Math.imul(index + 1, 0x9e3779b1) ^ Math.imul(stream + 1, 0x7feb352d);
  bits = Math.imul(bits ^ (bits >>> 16), 0x85ebca6b);
  bits = Math.imul(bits ^ (bits >>> 13), 0xc2b2ae35);
  return (((bits ^ (bits >>> 16)) >>> 0) + 0.5) / 2 ** 32;
}

/** From −1 to 1. @param {number} stream @param {number} index */
export const bipolar = (stream, index) => 2 * uniform(stream, index) - 1;

/**
 * A draw of mean 0 and standard deviation 1.
 * @param {string} distribution @param {number} stream @param {number} index
 */
export function deviate(distribution, stream, index) {
  if (distribution === "uniform") return Math.sqrt(3) * bipolar(stream, index);
  if (distribution === "binary") return Math.sign(bipolar(stream, index));
  return Math.sqrt(-2 * Math.log(uniform(stream, index))) * Math.cos(Math.PI * uniform(stream + 100, index));
}

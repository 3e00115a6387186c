// Measures a stretch of sound, and makes WAV files.

export class Sound {
  constructor(left, right, rate) {
    Object.assign(this, { left, right, rate });
    this.mono = left.map((value, frame) => (value + right[frame]) / 2);
    this.peak = this.mono.reduce((peak, value) => Math.max(peak, Math.abs(value)), 0);
    this.rms = Math.sqrt(this.mono.reduce((sum, value) => sum + value * value, 0) / this.mono.length);
  }

  /** The first quarter of a second of each sound that follows a silence. */
  notes() {
    const found = [];
    let lastHeard = -Infinity;
    this.mono.forEach((value, frame) => {
      if (Math.abs(value) < 1e-3) return;
      const cut = (side) => side.slice(frame, frame + this.rate / 4);
      if (frame - lastHeard > this.rate / 100) found.push(new Sound(cut(this.left), cut(this.right), this.rate));
      lastHeard = frame;
    });
    return found;
  }

  /** Stretches of so many seconds, one after another. */
  pieces(seconds) {
    const frames = Math.round(seconds * this.rate);
    const cut = (side, index) => side.slice(index * frames, (index + 1) * frames);
    return Array.from({ length: this.mono.length / frames }, (_, index) => new Sound(cut(this.left, index), cut(this.right, index), this.rate));
  }

  /** The amplitude of a sine at this frequency, under a Hann window. */
  level(hertz) {
    const { mono, rate } = this;
    this.windowed ??= mono.map((value, frame) => value * (1 - Math.cos((2 * Math.PI * frame) / mono.length)));
    // Goertzel's recurrence.
    const turn = (2 * Math.PI * hertz) / rate, gain = 2 * Math.cos(turn);
    let last = 0, before = 0;
    for (let frame = 0; frame < mono.length; frame++) {
      const next = this.windowed[frame] + gain * last - before;
      before = last;
      last = next;
    }
    return (2 * Math.hypot(last - before * Math.cos(turn), before * Math.sin(turn))) / mono.length;
  }

  /** The frequency of the loudest partial in a range. The steps are half as wide as the window's resolution. */
  strongest(low, high) {
    const step = this.rate / this.mono.length / 2;
    const levels = Array.from({ length: Math.ceil((high - low) / step) + 1 }, (_, index) => this.level(low + index * step));
    return low + step * levels.indexOf(Math.max(...levels));
  }
}

export const hertzOf = (key) => 440 * 2 ** ((key - 69) / 12);

/** A mono 16-bit file at 48 kHz, from a function of the time in seconds. */
export function wavOf(seconds, wave) {
  const samples = Int16Array.from({ length: 48000 * seconds }, (_, frame) => 32767 * wave(frame / 48000));
  const words = (...values) => Buffer.from(Uint32Array.from(values).buffer);
  const [pcmMono, twoBytesSixteenBits] = [0x10001, 0x100002];
  return Buffer.concat([
    Buffer.from("RIFF"), words(36 + samples.byteLength), Buffer.from("WAVEfmt "), words(16, pcmMono, 48000, 96000, twoBytesSixteenBits),
    Buffer.from("data"), words(samples.byteLength), Buffer.from(samples.buffer),
  ]);
}

/** Reads a recording of rumore's, which is stereo in 32-bit floats. */
export function soundOfWav(bytes) {
  const chunks = {};
  for (let at = 12; at + 8 <= bytes.length; at += 8 + bytes.readUInt32LE(at + 4)) {
    chunks[bytes.toString("latin1", at, at + 4)] = bytes.subarray(at + 8, at + 8 + bytes.readUInt32LE(at + 4));
  }
  const side = (offset) => Float32Array.from({ length: chunks.data.length / 8 }, (_, frame) => chunks.data.readFloatLE(8 * frame + offset));
  return new Sound(side(0), side(4), chunks["fmt "].readUInt32LE(4));
}

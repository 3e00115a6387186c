"""Measurements of rendered audio."""
import numpy as np

RATE = 48000


def hertz(key):
    return 440 * 2**((key - 69) / 12)


def db(ratio):
    return 20 * np.log10(np.maximum(np.abs(ratio), 1e-15))


def cents(frequency, reference):
    return 1200 * np.log2(frequency / reference)


def rms(audio):
    return float(np.sqrt(np.mean(np.square(audio))))


def span(audio, start, end=None, rate=RATE):
    return audio[round(start * rate):None if end is None else round(end * rate)]


def spectrum(audio, rate=RATE, beta=20):
    """Frequencies, and the amplitude that a sine at each would have."""
    window = np.kaiser(len(audio), beta)
    return np.fft.rfftfreq(len(audio), 1 / rate), np.abs(np.fft.rfft(audio * window)) * 2 / window.sum()


def amplitude(audio, frequency, rate=RATE):
    """Of the sine at exactly this frequency."""
    window = np.blackman(len(audio))
    return float(
        abs(np.sum(audio * window * np.exp(-2j * np.pi * frequency / rate * np.arange(len(audio))))) * 2 / window.sum())


def pitch(audio, rate=RATE, low=15, high=np.inf):
    """The frequency of the strongest line in a band, to a small part of a bin."""
    frequencies, sizes = spectrum(audio, rate, beta=14)
    peak = int(np.argmax(np.where((frequencies >= low) & (frequencies <= high), sizes, 0)))
    before, at, after = np.log(sizes[peak - 1:peak + 2] + 1e-30)
    return float((peak + 0.5 * (before - after) / (before - 2 * at + after)) * rate / len(audio))


def density(audio, low, high, rate=RATE):
    """Mean power a hertz within a band, in decibels."""
    window = np.hanning(len(audio))
    frequencies = np.fft.rfftfreq(len(audio), 1 / rate)
    power = np.abs(np.fft.rfft(audio * window))**2 * 2 / (rate * np.sum(window**2))
    return float(10 * np.log10(power[(frequencies >= low) & (frequencies < high)].mean() + 1e-30))


def between_harmonics(audio, fundamental, rate=RATE):
    """Power below 16 kHz that is more than 10 Hz from a harmonic, relative to the total, in decibels. Give it 2 s."""
    frequencies, sizes = spectrum(audio, rate)
    distance = np.abs(frequencies - np.round(frequencies / fundamental) * fundamental)
    return float(10 * np.log10(np.sum(sizes[(distance > 10) & (frequencies < 16000)]**2) / np.sum(sizes**2)))


def analytic(audio):
    """Its magnitude is the envelope, and its angle the phase."""
    halves = np.fft.fft(audio)
    halves[len(audio) // 2 + 1:] = 0
    return 2 * np.fft.ifft(halves)


def frequency_track(audio, rate=RATE):
    """The frequency of a single sine at each frame."""
    return np.gradient(np.unwrap(np.angle(analytic(audio)))) * rate / (2 * np.pi)


def click(audio):
    """The largest third difference: tiny for low sines and their smooth changes, and about twice any step."""
    return float(np.abs(np.diff(audio, 3)).max())


def undo_dc_block(audio, rate=RATE):
    """The signal as it was before the master's 4 Hz high-pass."""
    leak = 2 * np.pi * 4 / rate
    untrimmed = audio / (1 - leak / 2)
    return untrimmed + leak * (np.cumsum(untrimmed) - untrimmed)

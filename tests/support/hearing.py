"""Meters that stand in for an ear: loudness, and how far two sounds differ. All take stereo audio at 48 kHz."""
import numpy as np
from scipy import fft, signal

from measure import RATE

# The two stages of ITU-R BS.1770's K-weighting at 48 kHz: the head's shelf, then the high-pass.
K_WEIGHTING = np.array([
    [1.53512485958697, -2.69169618940638, 1.19839281085285, 1, -1.69065929318241, 0.73248077421585],
    [1, -2, 1, 1, -1.99004745483398, 0.99007225036621]])
BLOCK = RATE // 100
FRAME = 2048
# Bands a semitone wide, or one bin where that is wider, from 23 Hz to 16 kHz. They are narrow enough to show a vibrato.
EDGES = np.unique(np.round(2 ** (np.arange(114) / 12)).astype(int))
CENTRES = (EDGES[:-1] + EDGES[1:] - 1) / 2 * RATE / FRAME
WEIGHTS = np.abs(signal.sosfreqz(K_WEIGHTING, CENTRES, fs=RATE)[1]) ** 2
WINDOW = np.hanning(FRAME).astype(np.float32)


def decibels(power: np.ndarray) -> np.ndarray:
    return 10 * np.log10(power + 1e-20)


def loudness(audio: np.ndarray, seconds: float = 0.4) -> float:
    """In LUFS, of the loudest window. With 0.4 s this is the maximum momentary loudness of EBU R 128."""
    # The offset keeps the filter out of subnormal numbers in silence, where it is many times slower.
    weighted = signal.sosfilt(K_WEIGHTING, audio[:len(audio) // BLOCK * BLOCK].T + 1e-12).reshape(2, -1, BLOCK)
    blocks = np.einsum("cbn,cbn->b", weighted, weighted)
    count = round(seconds * RATE / BLOCK)
    return float(decibels(np.convolve(blocks, np.ones(count)).max() / (count * BLOCK)) - 0.691)


def bands(audio: np.ndarray) -> np.ndarray:
    """K-weighted power by frame, channel and band. Frames are 43 ms long and overlap by half."""
    padded = np.pad(audio.T.astype(np.float32), ((0, 0), (FRAME // 2, 0)))
    frames = np.lib.stride_tricks.sliding_window_view(padded, FRAME, axis=1)[:, ::FRAME // 2]
    power = np.abs(fft.rfft(frames * WINDOW)[..., :EDGES[-1]]) ** 2
    return (np.add.reduceat(power, EDGES[:-1], axis=2) * WEIGHTS).swapaxes(0, 1)


def gaps(first: np.ndarray, second: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """The distance in decibels between two sets of powers, and how much each counts: loudness grows as power^0.3."""
    louder = np.maximum(first, second)
    floor = louder.max() * 1e-5 + 1e-20
    return np.abs(decibels((first + floor) / (second + floor))), (louder + floor) ** 0.3 - floor ** 0.3


def difference(first: np.ndarray, second: np.ndarray) -> float:
    """The mean distance in decibels between two spectrograms, in the quarter second in which it is greatest.

    A gain of 1 dB gives about 1. Phase does not count, and a faint tail counts for less than the note.
    """
    distance, weight = gaps(bands(first), bands(second))
    total, share = (np.convolve(each.sum(axis=(1, 2)), np.ones(12)) for each in (distance * weight, weight))
    return float((total / np.maximum(share, 0.25 * share.max() + 1e-20)).max())


def colour_difference(first: np.ndarray, second: np.ndarray) -> float:
    """The mean distance in decibels between two sounds' whole spectra, once they are made equally loud."""
    spectra = [np.convolve(bands(audio).sum(axis=(0, 1)), np.ones(4)) for audio in (first, second)]
    distance, weight = gaps(*(each / (each.sum() + 1e-20) for each in spectra))
    return float((distance * weight).sum() / (weight.sum() + 1e-20))


def share_below(audio: np.ndarray, frequency: float) -> float:
    """The part of the power that lies below a frequency, in decibels and unweighted."""
    power = (np.abs(fft.rfft(audio.T * signal.windows.tukey(len(audio), 0.02))) ** 2).sum(axis=0)
    return float(decibels(power[:round(frequency * len(audio) / RATE)].sum() / (power.sum() + 1e-20)))

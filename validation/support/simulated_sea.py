"""Waves counted in a simulated sea. It shares no code with the package."""

import numpy as np


def zero_crossing_waves(hs, tp, gamma, seconds, seed):
    """Heights and periods in a Gaussian sea of JONSWAP's spectrum, and the simulated time."""
    step = tp / 64
    count = 2 ** int(np.ceil(np.log2(seconds / step)))
    ratio = np.fft.rfftfreq(count, step)[1:] * tp
    peak = np.exp(-((ratio - 1) ** 2) / (2 * np.where(ratio < 1, 0.07, 0.09) ** 2))
    density = ratio**-5 * np.exp(-1.25 * ratio**-4) * gamma**peak
    parts = np.random.default_rng(seed).normal(size=(2, len(density)))
    surface = np.fft.irfft(np.r_[0, np.sqrt(density) * (parts[0] + 1j * parts[1])], count)
    surface *= hs / 4 / surface.std()
    ups = np.flatnonzero((surface[:-1] < 0) & (surface[1:] >= 0))
    heights = np.maximum.reduceat(surface, ups) - np.minimum.reduceat(surface, ups)
    return heights[:-1], np.diff(ups) * step, count * step

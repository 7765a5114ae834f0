"""Fourier transforms and convolutions along an array's last axis.

A long transform is taken as two short ones, over the rows and columns of a matrix, which stay in
the processor's cache. Its frequencies then come in another order, so a spectrum is good only for
pointwise arithmetic with others of its size, and for `backward`.
"""

from functools import lru_cache

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from numpy.typing import NDArray

from solver.arrays import Floats

Spectrum = NDArray[np.complex128]

DIRECT_PRODUCTS = 150_000  # below this many multiplications a direct sum beats a transform
_LONG = 100_000
_COLUMNS, _GROUP = 2048, 64


@lru_cache(maxsize=1024)
def fft_length(least: int) -> int:
    """A length of at least `least` with small prime factors only."""
    shift = max(least.bit_length() - 4, 0)
    return next(size << shift for size in (8, 9, 10, 12, 15, 16) if size << shift >= least)


def forward(values: Floats, size: int) -> Spectrum:
    """The spectrum of `values` padded with zeros to `size`, which comes from `fft_length`."""
    if size < _LONG:
        return np.fft.rfft(values, size)
    *outer, length = values.shape
    padded = np.zeros((*outer, size))
    padded[..., :length] = values
    matrix = np.fft.rfft(padded.reshape(*outer, size // _COLUMNS, _COLUMNS), axis=-2)
    _twiddle(matrix, -2j * np.pi / size)
    return np.fft.fft(matrix, out=matrix).reshape(*outer, matrix.shape[-2] * _COLUMNS)


def backward(spectrum: Spectrum, size: int) -> Floats:
    """The inverse of `forward`. It may overwrite `spectrum`."""
    if size < _LONG:
        return np.fft.irfft(spectrum, size)
    *outer, length = spectrum.shape
    matrix = spectrum.reshape(*outer, length // _COLUMNS, _COLUMNS)
    _twiddle(np.fft.ifft(matrix, out=matrix), 2j * np.pi / size)
    return np.fft.irfft(matrix, size // _COLUMNS, axis=-2).reshape(*outer, size)


def convolve(first: Floats, second: Floats) -> Floats:
    """The full convolution of two vectors."""
    if len(first) * len(second) < DIRECT_PRODUCTS:
        return np.convolve(first, second)
    if is_lopsided(len(first), len(second)):
        return by_blocks(np.pad(first, len(second) - 1), second)
    length = len(first) + len(second) - 1
    size = fft_length(length)
    spectrum = forward(first, size)
    spectrum *= forward(second, size)
    return backward(spectrum, size)[:length]


def is_lopsided(length: int, kernel: int) -> bool:
    """Whether a convolution is quicker `by_blocks`."""
    return length > _LONG // 2 and length > 12 * kernel


def by_blocks(values: Floats, kernel: Floats) -> Floats:
    """The sums that use the whole kernel, from short overlapping stretches of the values."""
    *outer, length = values.shape
    overlap, size = len(kernel) - 1, fft_length(max(4 * len(kernel), 1024))
    step = size - overlap
    padded = np.zeros((*outer, -(-(length - overlap) // step) * step + overlap))
    padded[..., :length] = values
    spectrum = np.fft.rfft(sliding_window_view(padded, size, axis=-1)[..., ::step, :])
    spectrum *= np.fft.rfft(kernel, size)
    sums = np.fft.irfft(spectrum, size)[..., overlap:]
    return sums.reshape(*outer, sums.shape[-2] * step)[..., : length - overlap]


def _twiddle(matrix: Spectrum, turn: complex) -> None:
    """Multiply each entry by exp(turn × row × column), from two small tables."""
    rows = np.arange(matrix.shape[-2])[:, None, None]
    groups = matrix.reshape(*matrix.shape[:-1], _COLUMNS // _GROUP, _GROUP)
    groups *= np.exp(turn * rows * np.arange(_GROUP))
    groups *= np.exp(turn * rows * np.arange(0, _COLUMNS, _GROUP)[:, None])

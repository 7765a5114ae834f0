"""The expectation of a curve over one period's demand and change of demand state.

Curves are arrays whose last two axes are the demand state and the stock position.
"""

import math
from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

from solver.arrays import Floats
from solver.chain.pmf import Pmf
from solver.chain.transform import (
    DIRECT_PRODUCTS,
    backward,
    by_blocks,
    fft_length,
    forward,
    is_lopsided,
)


class Expectation:
    """One period of demand: a distribution per state, and how the state moves."""

    def __init__(
        self, pmfs: Sequence[Pmf], transitions: Floats | None = None, moves_first: bool = False
    ) -> None:
        self.states = len(pmfs)
        self.least = min(pmf.least for pmf in pmfs)
        self.most = max(pmf.most for pmf in pmfs)
        self._weights = np.zeros((self.states, self.most - self.least + 1))
        for row, pmf in zip(self._weights, pmfs, strict=True):
            row[pmf.least - self.least : pmf.most - self.least + 1] = pmf.weights
        self.transitions = np.ones((1, 1)) if transitions is None else transitions
        self._moves_first = moves_first
        self._spectrum: tuple[int, np.ndarray] = (0, np.empty(0))

    @property
    def means(self) -> Floats:
        """The mean demand of this period, by the state at its start."""
        means = self._weights @ np.arange(self.least, self.most + 1.0)
        return self.transitions @ means if self._moves_first else means

    def of(self, curves: Floats, stride: int = 0) -> Floats:
        """E curve(next state, y − D).

        Below its first point a curve is taken as constant or, given a stride, as falling in
        every stride by as much as it does over its first.
        """
        if self.states == 1:
            return self._over_demand(curves, stride)
        if self._moves_first:
            return self.transitions @ self._over_demand(curves, stride)
        return self._over_demand(self.transitions @ curves, stride)

    def fall(self, slopes: Floats) -> Floats:
        """F(0) − E F(next state, −D), given the forward differences of F up to position −1."""
        if self.states > 1 and not self._moves_first:
            slopes = self.transitions @ slopes
        drops = np.zeros((self.states, self.most + 1))
        known = min(self.most, slopes.shape[1])
        drops[:, 1 : known + 1] = slopes[:, ::-1][:, :known]
        drops[:, known + 1 :] = slopes[:, :1]
        falls = np.vecdot(drops.cumsum(axis=1)[:, self.least :], self._weights)
        return np.asarray(self.transitions @ falls if self._moves_first else falls)

    def on_circle(self, period: int) -> NDArray[np.complex128]:
        """For curves that repeat every `period` positions: a matrix over the states for each
        frequency of their real Fourier transform."""
        places = np.arange(self.least, self.most + 1) % period
        spectra = np.fft.rfft([np.bincount(places, row, period) for row in self._weights]).T
        return self.transitions * (spectra[:, None] if self._moves_first else spectra[:, :, None])

    def _extended(self, curves: Floats, stride: int, size: int) -> Floats:
        """The curves on the positions that demand can lead to, and zeros up to `size`."""
        length = curves.shape[-1] + self.most - self.least
        extended = np.empty((*curves.shape[:-1], size))
        below = min(self.most, length)
        extended[..., below:length] = curves[..., : length - below]
        extended[..., length:] = 0
        if stride:
            strides, anchor = np.divmod(np.arange(-self.most, below - self.most), stride)
            rise = curves[..., stride, None] - curves[..., :1]
            extended[..., :below] = curves[..., anchor] + strides * rise
        else:
            extended[..., :below] = curves[..., :1]
        return extended

    def _over_demand(self, curves: Floats, stride: int) -> Floats:
        support = self._weights.shape[1]
        rows, length = math.prod(curves.shape[:-1]), curves.shape[-1] + support - 1
        if self.states == 1 and 0 < rows * length * support < DIRECT_PRODUCTS:
            # Laid end to end, the rows take one call; the sums that straddle two are dropped.
            extended = self._extended(curves, stride, length)
            sums = np.convolve(extended.ravel(), self._weights[0])[: extended.size]
            return sums.reshape(extended.shape)[..., support - 1 :]
        if self.states == 1 and is_lopsided(length, support):
            return by_blocks(self._extended(curves, stride, length), self._weights[0])
        size = fft_length(length)
        cached_size, spectrum = self._spectrum
        if cached_size != size:
            spectrum = forward(self._weights, size)[0 if self.states == 1 else ...]
            self._spectrum = size, spectrum
        # NumPy transforms several rows at once only if it need not pad them.
        transform = forward(self._extended(curves, stride, size), size)
        transform *= spectrum
        return backward(transform, size)[..., support - 1 : length]

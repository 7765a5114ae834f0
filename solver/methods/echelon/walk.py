"""Linear equations of the random walk with steps D − K, solved by FFT without iteration."""

import numpy as np

from solver.arrays import Floats
from solver.chain.chain import Chain
from solver.chain.pmf import Pmf
from solver.chain.transform import backward, convolve, fft_length, forward

_WRAP = 34.0  # what wraps round the end of a transform is damped by exp(−_WRAP)


def renewed(source: Floats, kernel: Floats, delay: int) -> Floats:
    """Solves x(i) = source(i) + Σ kernel(k) x(i − delay − k), with x = 0 before its first point."""
    length = len(source)
    kernel = kernel[: max(length - delay, 0)]
    if not len(kernel):
        return source
    if length <= 4 * delay:
        # Each stretch of `delay` points depends only on earlier ones.
        result = source.copy()
        for first in range(0, length - delay, delay):
            echo = _leading(result[first : first + delay], kernel, length - first - delay)
            result[first + delay :][: len(echo)] += echo
        return result
    size = fft_length(7 * length // 2)
    damping = np.exp(np.arange(length) * (-_WRAP / size))
    both = np.zeros((2, size))
    both[0, :length] = source * damping
    both[1, delay : delay + len(kernel)] = kernel * damping[delay : delay + len(kernel)]
    sources, kernels = forward(both, size)
    return np.asarray(backward(sources / (1 - kernels), size)[:length] / damping)


def shortfall_weights(pmf: Pmf, capacity: int, discount: float, depth: int) -> Floats:
    """The law of the shortfall W, scaled so that W = 0 has weight 1; `depth` bounds W.

    This is one Wiener–Hopf factor of 1 − βE z^(D − K): the exponential of the positive powers of
    its logarithm. Off the unit circle the function has no zeros, whatever the demand's lattice.
    """
    if depth == 0:
        return np.ones(1)
    size = fft_length(max(5 * depth // 2, 64))
    tilt = _WRAP / size
    steps = np.arange(pmf.least, pmf.most + 1) - capacity
    tilted = np.exp(np.log(pmf.weights * discount + 1e-300) + tilt * steps)
    transform = forward(np.bincount(steps % size, tilted, size).astype(float), size)
    # A complex logarithm in real parts is several times as fast.
    rest = 1 - transform
    series = -backward(np.log(np.abs(rest)) + 1j * np.angle(rest), size)
    series[0] = series[size // 2 :] = 0
    factor = backward(np.exp(forward(series, size)), size)[: depth + 1]
    return np.asarray(factor * np.exp(-tilt * np.arange(depth + 1)))


class Walk:
    """The position of a stage that orders at capacity: up by K and down by D each period."""

    def __init__(self, chain: Chain, capacity: int) -> None:
        pmf, discount = chain.demand.pmfs[0], chain.discount
        depth = chain.tails.shortfall(capacity, discount)
        self._shortfall = shortfall_weights(pmf, capacity, discount, depth)
        self._reach = capacity - pmf.least + 1
        self._climbs = discount * _leading(self._shortfall, pmf.weights, self._reach)[::-1]

    def stopped(self, gain: Floats) -> Floats:
        """Solves r(y) = min(0, gain(y) + βE r(y + K − D)).

        `gain` rises with y and is constant below its first point. Then r is negative exactly
        where E gain(y − W) is, and there it follows from the walk's other factor.
        """
        source = _leading(gain - gain[0], self._shortfall, len(gain))
        source += gain[0] * self._shortfall.sum()
        level = int((source >= 0).argmax()) if source.max() >= 0 else len(source)
        result = np.zeros(len(gain))
        if level:
            result[:level] = self._climbed(source[:level])
        return result

    def summed(self, gain: Floats) -> Floats:
        """Solves r(y) = gain(y) + βE r(y + K − D), with r = 0 above `gain` and gain = 0 below."""
        return self._climbed(_leading(gain, self._shortfall, len(gain)))

    def _climbed(self, source: Floats) -> Floats:
        return renewed(source[::-1], self._climbs, self._reach - len(self._climbs))[::-1]


def _leading(first: Floats, second: Floats, length: int) -> Floats:
    """The first points of a convolution, which the rest of either vector does not affect."""
    return convolve(first[:length], second[:length])[:length]

"""The part of the cost that no order can change.

With orders in multiples of Q, the position modulo Q follows demand alone. So any function of that
remainder can be taken out of the values in each step, which changes no decision. What is left
settles even where a pack lasts for years, or demand never reaches some remainders. The parts taken
out are summed here, one Fourier frequency at a time.
"""

import numpy as np

from solver.arrays import Floats
from solver.chain.chain import Chain

_NEARLY_FOR_EVER = 1e-8


def periodic_totals(chain: Chain, costs: Floats) -> Floats:
    """As `Chain.totals`, for costs by phase, demand state and remainder."""
    period, means = costs.shape[-1], costs.mean(axis=-1)
    constant = chain.totals(means)[..., None]
    if period == 1:
        return constant
    expectation, discount = chain.demand.expectations(), chain.discount
    spectra = np.fft.rfft(costs - means[..., None]).swapaxes(1, 2)[..., None]
    later = np.zeros_like(spectra[0])
    if chain.periods is None:
        identity = np.eye(costs.shape[1])
        cycle = np.broadcast_to(identity + 0j, (len(later), *identity.shape))
        for phase, spectrum in enumerate(spectra):
            later += cycle @ spectrum
            cycle = discount * cycle @ expectation(phase).on_circle(period)
        if chain.is_average:
            # Only a frequency that demand leaves unchanged counts in the long run.
            lasts = np.linalg.svd(identity - cycle, compute_uv=False)[:, -1] < 1e-11
            later *= lasts[:, None, None] * _NEARLY_FOR_EVER / len(spectra)
            cycle, spectra = (1 - _NEARLY_FOR_EVER) * cycle, np.zeros_like(spectra)
        later = np.linalg.solve(identity - cycle, later)
    for phase in reversed(range(len(spectra))):
        spectra[phase] += discount * expectation(phase).on_circle(period) @ later
        later = spectra[phase]
    return constant + np.fft.irfft(spectra[..., 0].swapaxes(1, 2), period)

"""Long transforms, taken in two steps, convolve as a plain sum does."""

import numpy as np
import pytest

from solver.transform import backward, convolve, fft_length, forward


@pytest.mark.parametrize("length", [500, 98_000, 110_000, 147_000, 245_000, 1_100_000])
def test_a_convolution_agrees_with_the_direct_sum(length):
    rng = np.random.default_rng(length)
    long, short = rng.random(length), rng.random(400)
    assert np.abs(convolve(long, short) - np.convolve(long, short)).max() < 1e-11


def test_rows_are_transformed_each_by_itself():
    rows = np.random.default_rng(0).random((2, 3, 120_000))
    size = fft_length(rows.shape[-1])
    shifted = backward(forward(rows, size) * forward(np.array([0.0, 1.0]), size), size)
    assert np.abs(shifted[..., 1:120_001] - rows).max() < 1e-13

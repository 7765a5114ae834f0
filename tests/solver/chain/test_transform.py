"""Long transforms, taken in two steps, convolve as a plain sum does."""

import numpy as np
import pytest

from solver.chain.transform import backward, convolve, fft_length, forward


@pytest.mark.parametrize("kernel", [400, 30_000])
@pytest.mark.parametrize("length", [500, 60_000, 110_000, 215_000])
def test_a_convolution_agrees_with_the_direct_sum(length, kernel):
    rng = np.random.default_rng(length)
    long, short = rng.random(length), rng.random(kernel)
    sums, padded = convolve(long, short), np.pad(long, kernel - 1)
    assert len(sums) == length + kernel - 1
    for point in [0, len(sums) - 1, *rng.integers(len(sums), size=200)]:
        assert sums[point] == pytest.approx(padded[point : point + kernel] @ short[::-1], abs=1e-10)


def test_rows_are_transformed_each_by_itself():
    rows = np.random.default_rng(0).random((2, 3, 120_000))
    size = fft_length(rows.shape[-1])
    shifted = backward(forward(rows, size) * forward(np.array([0.0, 1.0]), size), size)
    assert np.abs(shifted[..., 1:120_001] - rows).max() < 1e-13

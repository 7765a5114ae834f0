"""Iteration to a fixed point, sped up by Anderson's extrapolation.

Nothing here vouches for the result. Each caller applies its recursion once more and turns the
residual into a bound on the cost, so a poor extrapolation costs time and never accuracy.
"""

import math
from collections.abc import Callable

import numpy as np

from solver.arrays import Floats
from solver.methods.solution import Progress

_HISTORY = 6
_HISTORY_BYTES = 256 * 2**20
_PATIENCE = 60
_DAMPING = 0.1  # or a periodic chain would never settle
_ROUNDING = 8 * np.finfo(float).eps


def copies_held(cells: float) -> int:
    """How many arrays of this size an iteration holds."""
    return 4 + 2 * _depth(cells)


def largest(figures: Floats) -> float:
    """In absolute value, without a copy."""
    return float(max(figures.max(), -figures.min()))


def _depth(cells: float) -> int:
    return _HISTORY if 16 * _HISTORY * cells <= _HISTORY_BYTES else 0


def anderson_iterate(
    step: Callable[[Floats], Floats],
    start: Floats,
    tolerance: float,
    expected_steps: float,
    progress: Progress,
    correction: Callable[[Floats, Floats], Floats | None] | None = None,
) -> Floats:
    """Iterate until no entry moves by more than `tolerance`, or than rounding accounts for.

    `correction` turns a step's image and change into a guess at all the changes still to come.
    """
    point, first, best, since_best, rest_until = start, 0.0, math.inf, 0, 0
    mixer: _Mixer | None = None
    sizes: list[float] = []
    for count in range(int(20 * expected_steps) + 200):
        image = step(point)
        change = image - point
        size = largest(change)
        rounding = _ROUNDING * largest(image)
        best, since_best = (size, 0) if size < best else (best, since_best + 1)
        if size <= max(tolerance, rounding) or (since_best > 20 and size < 100 * rounding):
            break
        first = first or size
        done = math.log(first / best) / math.log(first / max(tolerance, rounding, 1e-300))
        progress(max(done, count / (count + expected_steps)))
        sizes.append(size)
        if correction and (to_come := correction(image, change)) is not None:
            image, change = image + to_come, change + to_come
        if mixer and mixer.is_stuck(size, image):
            point, mixer, rest_until = mixer.best_image, None, 2 * count
            continue
        if not mixer and count >= rest_until and _is_crawling(sizes, expected_steps):
            mixer = _Mixer(image)
        if mixer:
            point = mixer.next(image, change)
        else:
            point = image - _DAMPING * change if rest_until else image
    return image


def _is_crawling(sizes: list[float], expected_steps: float) -> bool:
    """Whether to extrapolate. Value iteration needs many steps to reach deep-backlog states,
    and meanwhile the residual stays put. Extrapolation pays only once the residual fades."""
    if len(sizes) < 10 or sizes[-1] < 0.3 * sizes[-10]:
        return False
    return sizes[-1] < 0.01 * sizes[0] or len(sizes) > expected_steps


class _Mixer:
    """Combines the last few images so as to make the residual least."""

    def __init__(self, image: Floats) -> None:
        size, depth = image.size, _depth(image.size)
        self.best_image = image
        self._least, self._since_least = math.inf, 0
        self._changes, self._images = np.empty((2, depth, size))
        self._gram = np.zeros((depth, depth))
        self._last: tuple[Floats, Floats] | None = None
        self._count = 0

    def is_stuck(self, residual: float, image: Floats) -> bool:
        """Whether it has made no real headway for a while."""
        self._since_least += 1
        if not len(self._gram) or residual < 0.9 * self._least:
            self._least, self._since_least, self.best_image = residual, 0, image
        return self._since_least > _PATIENCE

    def next(self, image: Floats, change: Floats) -> Floats:
        depth = len(self._gram)
        if not depth:
            return image - _DAMPING * change
        flat_image, flat_change = image.ravel(), change.ravel()
        last, self._last = self._last, (flat_image, flat_change)
        if last is None:
            return image
        row, self._count = self._count % depth, self._count + 1
        used = min(self._count, depth)
        np.subtract(flat_image, last[0], out=self._images[row])
        np.subtract(flat_change, last[1], out=self._changes[row])
        changes = self._changes[:used]
        self._gram[row, :used] = self._gram[:used, row] = changes @ changes[row]
        gram = self._gram[:used, :used]
        # The ridge holds the step back where the residual hardly changes, as on a long climb.
        ridge = 1e-10 * gram.diagonal() + 1e-8 * (flat_change @ flat_change) + 1e-300
        weights = np.linalg.solve(gram + np.diag(ridge), changes @ flat_change)
        return np.asarray(image - (weights @ self._images[:used]).reshape(image.shape))

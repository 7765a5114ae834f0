"""Keeps Python's garbage collector from searching where there is nothing to find."""

import gc
from collections.abc import Iterator
from contextlib import contextmanager

# A batch makes several lasting objects an item. At the default of 700 it would go over them again
# and again, for a quarter of its time.
_OBJECTS_BETWEEN_COLLECTIONS = 50_000


@contextmanager
def loading() -> Iterator[None]:
    """For imports. What exists at the end is kept for good, and never searched again."""
    gc.disable()
    try:
        yield
    finally:
        gc.freeze()
        gc.enable()


@contextmanager
def building() -> Iterator[None]:
    """For work that makes millions of objects, and needs them all until it ends."""
    gc.disable()
    try:
        yield
    finally:
        gc.enable()


def collect_less_often() -> None:
    gc.set_threshold(_OBJECTS_BETWEEN_COLLECTIONS)

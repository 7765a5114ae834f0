"""Names for the array types."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]
Ints = NDArray[np.int64]
Arrays = dict[str, NDArray[Any]]


def nested(name: str, arrays: Arrays) -> Arrays:
    """Under a prefix, to be stored beside others."""
    return {f"{name}/{key}": each for key, each in arrays.items()}


def nested_under(name: str, arrays: Arrays) -> Arrays:
    prefix = f"{name}/"
    return {key.removeprefix(prefix): v for key, v in arrays.items() if key.startswith(prefix)}

"""Numba's cache notices a change only in a function's own file, not in those that it calls."""

import hashlib
import inspect
from collections.abc import Callable
from pathlib import Path
from typing import TypeVar, cast

import numba

_Function = TypeVar("_Function", bound=Callable[..., object])


def compiled_with(*called: Callable[..., object]) -> Callable[[_Function], _Function]:
    """Compiles and caches a function, anew whenever the files of those that it calls change."""
    files = sorted({inspect.getfile(inspect.unwrap(each)) for each in called})
    digest = hashlib.sha256(b"".join(Path(file).read_bytes() for file in files)).hexdigest()

    def compile_(function: _Function) -> _Function:
        function.__qualname__ += f"_{digest[:12]}"  # which names its cache file
        return cast(_Function, numba.njit(cache=True, nogil=True, error_model="numpy")(function))

    return compile_

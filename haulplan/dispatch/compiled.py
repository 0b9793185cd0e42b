"""How the searches are compiled, and the record arrays that they read."""

from collections.abc import Callable
from typing import Any, TypeVar, cast

import numba
import numpy as np
import polars as pl
from numpy.typing import NDArray

from haulplan.kernel_cache import cached_by_folder

Records = NDArray[Any]
_Function = TypeVar("_Function", bound=Callable[..., Any])
# Kernels never allocate, so they can skip reference counting, which would dominate their time.
_COMPILING: dict[str, Any] = {"_nrt": False, "no_cfunc_wrapper": True, "error_model": "numpy"}
_INNER: dict[str, Any] = {**_COMPILING, "no_cpython_wrapper": True}
_INLINED: dict[str, Any] = {**_INNER, "forceinline": True}


def kernel(function: _Function) -> _Function:
    """Compile a function that Python calls."""
    return cast(
        _Function, numba.njit(cache=True, nogil=True, **_COMPILING)(cached_by_folder(function))
    )


def inner(function: _Function) -> _Function:
    """Compile a function for kernels alone. It has no way in from Python, which saves compiling."""
    return cast(_Function, numba.njit(**_INNER)(function))


def inlined(function: _Function) -> _Function:
    """As `inner`, for a function that does less work than passing its arguments would take."""
    return cast(_Function, numba.njit(**_INLINED)(function))


def layout(fields: list[tuple[str, str]]) -> np.dtype[Any]:
    """Its rows have their fields as attributes in Python too, for NUMBA_DISABLE_JIT=1."""
    return np.dtype((np.record, fields))


def records(frame: pl.DataFrame) -> Records:
    """Fixed field types, so that every input reuses the same compiled code."""
    fields = [(name, "f8" if kind.is_float() else "i8") for name, kind in frame.schema.items()]
    rows = np.empty(frame.height, layout(fields))
    for name in frame.columns:
        rows[name] = frame[name].to_numpy()
    return rows

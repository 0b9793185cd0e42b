"""Keeping Numba from loading code that an upgrade or an edit has outdated."""

import hashlib
import inspect
from collections.abc import Callable
from functools import cache
from pathlib import Path
from typing import Any, TypeVar

_Function = TypeVar("_Function", bound=Callable[..., Any])


def cached_by_folder(function: _Function) -> _Function:
    """For a kernel that calls functions in the files beside it.

    Numba watches only the kernel's own file, but it names the cache after the kernel.
    """
    function.__qualname__ += "_" + _digest(Path(inspect.getfile(function)).parent)
    return function


@cache
def _digest(folder: Path) -> str:
    sources = b"".join(file.read_bytes() for file in sorted(folder.glob("*.py")))
    return hashlib.sha256(sources).hexdigest()[:12]

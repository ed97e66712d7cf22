"""How the search's inner loops are compiled."""

from collections.abc import Callable
from typing import Any, TypeVar, cast

import numba

Function = TypeVar("Function", bound=Callable[..., object])

# No reference counts, since nothing is allocated, and no liberty that could change a sum.
_OPTIONS: dict[str, Any] = {
    "_nrt": False,
    "nogil": True,
    "no_cfunc_wrapper": True,
    "error_model": "numpy",
    "fastmath": {"nnan", "ninf", "nsz"},
}


def compiled(function: Function) -> Function:
    """Compiles on first use, and keeps the code on disk where a folder can be written."""
    try:
        return cast(Function, numba.njit(cache=True, **_OPTIONS)(function))
    except RuntimeError:
        return cast(Function, numba.njit(**_OPTIONS)(function))


def compiled_part(function: Function) -> Function:
    """For a function that only compiled code calls. It needs no wrapper, so it compiles sooner."""
    options = {**_OPTIONS, "no_cpython_wrapper": True}
    return cast(Function, numba.njit(**options)(function))

"""How hot loops are compiled: by numba, once, with the machine code kept between runs.

numba keeps a function's machine code until its own file changes, even if a function or a constant
that it takes from another file has changed. So each is kept under a name that depends on the text
of the folders that it may draw on.
"""

import zlib
from collections.abc import Callable
from functools import cache
from pathlib import Path
from typing import Any, TypeVar

from numba import njit

F = TypeVar("F", bound=Callable[..., Any])

# Stands for "no limit": compiled code may assume that it never meets an infinity.
ENDLESS = 1e300
# A callee that is not inlined has several copies, which round differently, and the one that runs
# depends on what was compiled first. A last digit can change the next mesh, and so the life.
_OPTIONS = {"fastmath": True, "error_model": "numpy", "forceinline": True}
# Functions that make no array compile and run faster without reference counts.
_NO_ARRAYS = {"_nrt": False, "no_cfunc_wrapper": True}


def compiled(function: F) -> F:
    """A function that draws only on its own folder."""
    return _kept(function, (function.__module__.split(".")[1],))


def kernel(function: F) -> F:
    """A function of the growth march for Python to call. It may call parts, and makes no array."""
    return _kept(function, ("fatigue", "growth"), **_NO_ARRAYS)


def part(function: F) -> F:
    """A function for kernels alone to call. It makes no array."""
    return njit(no_cpython_wrapper=True, **_OPTIONS, **_NO_ARRAYS)(function)


def _kept(function: F, folders: tuple[str, ...], **options: bool) -> F:
    function.__qualname__ += f"_{_checksum(folders):08x}"
    return njit(cache=True, nogil=True, **_OPTIONS, **options)(function)


@cache
def _checksum(folders: tuple[str, ...]) -> int:
    here = Path(__file__)
    files = [here, *(file for folder in folders for file in here.parent.glob(f"{folder}/*.py"))]
    return zlib.crc32(b"".join(file.read_bytes() for file in sorted(files)))

"""Compiled code that spans the files of `fatigue/` and `growth/`.

numba keeps a function's machine code until its own file changes, even if a function or a constant
that it takes from another file has changed. So the parts are not kept at all, and the function
that Python calls is kept under a name that depends on the text of both folders.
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
# Neither kind of function makes an array. Without reference counts they compile and run faster.
_OPTIONS = {"fastmath": True, "error_model": "numpy", "_nrt": False, "no_cfunc_wrapper": True}


def part(function: F) -> F:
    """A function for compiled code alone to call."""
    return njit(no_cpython_wrapper=True, **_OPTIONS)(function)


def kernel(function: F) -> F:
    """A function for Python to call, which may call parts."""
    function.__qualname__ += f"_{_checksum():08x}"
    return njit(cache=True, nogil=True, **_OPTIONS)(function)


@cache
def _checksum() -> int:
    here = Path(__file__)
    files = [*here.parent.glob("fatigue/*.py"), *here.parent.glob("growth/*.py"), here]
    return zlib.crc32(b"".join(file.read_bytes() for file in sorted(files)))

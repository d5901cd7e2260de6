"""Compiles a search kernel. A kernel is plain Python, and gives the same result either way."""

from collections.abc import Callable
from functools import cache
from typing import Any, Protocol

RANDOM_MODULUS, RANDOM_MULTIPLIER, RANDOM_BITS = 2**31 - 1, 48271, 31
"""Kernels draw random numbers as Park and Miller do: multiply the last, and take the remainder.

A number below n is ``random * n >> RANDOM_BITS``.
"""


class Ints(Protocol):
    """What a kernel needs of a list or a NumPy array."""

    def __len__(self) -> int: ...
    def __getitem__(self, index: int, /) -> int: ...
    def __setitem__(self, index: int, value: int, /) -> None: ...


@cache
def compiled(kernel: Callable[..., int]) -> Callable[..., int]:
    """The kernel in machine code, cached beside its source, else in the user's cache folder."""
    import numba

    jit: Any = numba.njit
    options = {"error_model": "numpy", "no_cfunc_wrapper": True}
    try:
        fast: Callable[..., int] = jit(cache=True, **options)(kernel)
    except RuntimeError:  # Neither place can be written, so compile on every run.
        fast = jit(**options)(kernel)
    return fast

"""Compiles a kernel with Numba. A kernel is plain Python, and gives the same result either way."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from contextvars import ContextVar
from functools import cache
from typing import Any, Protocol, TypeVar

F = TypeVar("F", bound=Callable[..., Any])

RANDOM_MODULUS, RANDOM_MULTIPLIER, RANDOM_BITS = 2**31 - 1, 48271, 31
"""Kernels draw random numbers as Park and Miller do: multiply the last, and take the remainder.

A number below n is ``random * n >> RANDOM_BITS``.
"""
_OPTIONS = {"error_model": "numpy", "no_cfunc_wrapper": True, "_nrt": False, "no_rewrites": True}
"""Kernels allocate nothing, so they can do without reference counts, which slow every call."""
_INTERPRETED_WORK = 4e6
"""Compiled work that takes about as long to interpret as Numba takes to load."""

_helpers: list[Callable[..., Any]] = []
_on_compile: ContextVar[Callable[[], None] | None] = ContextVar("on_compile", default=None)


class Ints(Protocol):
    """What a kernel needs of a list or a NumPy array of whole numbers."""

    def __len__(self) -> int: ...
    def __getitem__(self, index: int, /) -> int: ...
    def __setitem__(self, index: int, value: int, /) -> None: ...


def helper(function: F) -> F:
    """Marks a function that kernels call, so that it is compiled with them."""
    _helpers.append(function)
    return function


@contextmanager
def announcing_compilation(announce: Callable[[], None]) -> Iterator[None]:
    """Inside this block, ``announce`` is called once, if a kernel has to be compiled."""
    token = _on_compile.set(announce)
    try:
        yield
    finally:
        _on_compile.reset(token)


@cache
def compiled(kernel: Callable[..., int]) -> Callable[..., int]:
    """The kernel in machine code, cached beside its source, else in the user's cache folder."""
    import numba.extending

    from wcplace.engines import flat
    from wcplace.engines.kernel_cache import KernelCache

    library: Any = numba
    while _helpers:
        library.extending.register_jitable(**_OPTIONS)(_helpers.pop())
    dispatcher = library.njit(**_OPTIONS)(kernel)
    with suppress(RuntimeError, OSError):  # With no place for a cache, compile on every run.
        dispatcher._cache = KernelCache(kernel, {flat.__name__, *_modules_used(kernel)})
    _watch_compilation()
    versions = cache(dispatcher.compile)

    def call(*arguments: object) -> int:
        result: int = versions(tuple(map(flat.type_of, arguments)))(*map(flat.packed, arguments))
        return result

    return call


def is_loaded() -> bool:
    """Whether Numba has been loaded already, so that one more kernel costs next to nothing."""
    return compiled.cache_info().currsize > 0


def _modules_used(kernel: Callable[..., int]) -> set[str]:
    """Our modules whose functions the kernel's module has or imports."""
    homes = {getattr(value, "__module__", None) or "" for value in kernel.__globals__.values()}
    return {home for home in homes if home.startswith("wcplace.")}


@cache
def _watch_compilation() -> None:
    from numba.core import event

    class Watcher(event.Listener):
        def on_start(self, _event: object) -> None:
            if announce := _on_compile.get():
                _on_compile.set(None)
                announce()

        def on_end(self, _event: object) -> None:
            """Nothing is said when it is done."""

    register: Any = event.register
    register("numba:compile", Watcher())


class Warming:
    """Runs kernels as plain Python until they have done enough work to be worth loading Numba."""

    def __init__(self) -> None:
        self._work = 0.0

    def expect(self, work: float) -> None:
        """Count work that is about to come, so that no time is lost interpreting its start."""
        self._work += work

    def run(self, kernel: Callable[..., int], work: float, *arguments: object) -> int:
        """Call a kernel on NumPy arrays. ``work`` estimates the call's, in compiled nanoseconds."""
        self._work += work
        if self._work > _INTERPRETED_WORK:
            return compiled(kernel)(*arguments)
        return kernel(*map(_plain, arguments))


def _plain(value: Any) -> Any:
    """Arrays as views that give Python's own numbers, which are quicker and never overflow."""
    if isinstance(value, tuple):
        return type(value)(*map(_plain, value))
    return memoryview(value) if hasattr(value, "dtype") else value

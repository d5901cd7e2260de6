"""Numba's cache of compiled kernels, made quicker and harmless. Importing this loads Numba."""

import hashlib
import sys
from collections.abc import Callable, Iterable
from contextlib import suppress
from pathlib import Path
from typing import Any

from numba.core.caching import FunctionCache


class KernelCache(FunctionCache):
    """The cache of one kernel, beside its source or else in the user's cache folder.

    A cache only saves time, so whatever goes wrong with it, the kernel is compiled instead.
    Making one raises RuntimeError if neither place can be written.
    """

    def __init__(self, kernel: Callable[..., int], modules: Iterable[str]) -> None:
        """``modules`` hold code that is compiled into the kernel. If one changes, so must it."""
        super().__init__(kernel)
        sources = (Path(sys.modules[name].__file__ or "").read_bytes() for name in sorted(modules))
        self._digest = hashlib.sha256(b"".join(sources)).hexdigest()

    def _index_key(self, sig: Any, codegen: Any) -> Any:
        return super()._index_key(sig, codegen), self._digest

    def load_overload(self, sig: Any, target_context: Any) -> Any:
        """As Numba's, but without first loading its whole compiler, which takes 0.3 s."""
        try:
            return self._load_overload(sig, target_context)
        except Exception:  # Unpickling a damaged file can raise anything.
            with suppress(OSError):
                self.flush()
            return None

    def save_overload(self, sig: Any, data: Any) -> None:
        with suppress(Exception):
            super().save_overload(sig, data)

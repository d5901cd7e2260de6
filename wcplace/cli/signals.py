"""Ctrl-C, and SIGTERM, with which CI and batch systems stop a job. Both mean the same."""

import _thread
import math
import signal
import sys
import threading
import time
from collections.abc import Callable, Iterable, Iterator
from contextlib import ExitStack, contextmanager

from wcplace.model.clock import Clock

_SIGNALS = (signal.SIGINT, signal.SIGTERM)
_ECHO_SECONDS = 1.0
"""A SIGTERM this soon after a signal is the same request: ``timeout`` sends each one twice."""
_RETRY_SECONDS = 0.05
"""Long enough for a finaliser or a callback from C to return."""


class Signals:
    """The signals that one command has had. One raises KeyboardInterrupt, unless a search is on."""

    def __init__(self) -> None:
        self.aborted = False
        """Whether KeyboardInterrupt was raised. A library may have turned it into another error."""
        self._clock: Clock | None = None
        self._last_time = -math.inf
        self._last_signal: int = signal.SIGINT

    @contextmanager
    def aborting(self) -> Iterator[None]:
        """The block around a command. A signal that the caller had us ignore stays ignored."""
        self.aborted, self._last_time = False, -math.inf
        report = sys.unraisablehook

        def raise_again(lost: "sys.UnraisableHookArgs") -> None:
            """Python drops an exception in a callback from C, and Numba compiles through many."""
            if not isinstance(lost.exc_value, KeyboardInterrupt):
                report(lost)
                return
            self._last_time = -math.inf
            retry = threading.Timer(_RETRY_SECONDS, _thread.interrupt_main, [self._last_signal])
            retry.daemon = True
            retry.start()

        sys.unraisablehook = raise_again
        heard = [number for number in _SIGNALS if signal.getsignal(number) != signal.SIG_IGN]
        try:
            with _handling(heard, self._receive):
                yield
        finally:
            sys.unraisablehook = report

    @contextmanager
    def stopping(self, clock: Clock) -> Iterator[None]:
        """The block around a search, in which the first signal only stops the clock."""
        self._clock = clock
        try:
            with _handling(_SIGNALS, self._receive):
                yield
        finally:
            self._clock = None

    def _receive(self, number: int, _frame: object) -> None:
        now = time.monotonic()
        if number == signal.SIGTERM and now - self._last_time < _ECHO_SECONDS:
            return
        self._last_time, self._last_signal = now, number
        if self._clock and not self._clock.interrupted:
            self._clock.interrupt()
        else:
            self.aborted = True
            raise KeyboardInterrupt


signals = Signals()
"""A process has one set of handlers, so it has one of these."""


@contextmanager
def _handling(numbers: Iterable[int], handler: Callable[[int, object], None]) -> Iterator[None]:
    with ExitStack() as undo:
        if threading.current_thread() is threading.main_thread():  # No other may set a handler.
            for number in numbers:
                previous = signal.signal(number, handler)
                undo.callback(signal.signal, number, previous or signal.SIG_DFL)
        yield

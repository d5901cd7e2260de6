"""The process around a command: messages, exit codes, Ctrl-C and progress."""

import atexit
import gc
import io
import os
import signal
import sys
import warnings
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from typing import Any

import click

from wcplace.engines.jit import announcing_compilation
from wcplace.model.clock import Clock, Progress
from wcplace.model.errors import InputError, InputWarning, NoPlanError
from wcplace.model.options import named_as_flags

NO, BAD_INPUT, INTERRUPTED = 1, 2, 130


def say(label: str, message: object) -> None:
    """One line on standard error."""
    from wcplace.views.words import printable

    with suppress(BrokenPipeError):
        click.echo(f"{label}: {printable(message)}", err=True)


def _compiling() -> None:
    say("Note", "compiling the search, which takes a few seconds on the first run only.")


class Commands(click.Group):
    """The group of commands. It turns their warnings and errors into messages and exit codes."""

    def list_commands(self, ctx: click.Context) -> list[str]:
        return list(self.commands)

    def invoke(self, ctx: click.Context) -> Any:
        for stream in (sys.stdout, sys.stderr):
            if isinstance(stream, io.TextIOWrapper):
                stream.reconfigure(errors="backslashreplace")
        # The kernels run as fast at this level as at Numba's default, and compile a third sooner.
        os.environ.setdefault("NUMBA_OPT", "1")
        # Millions of small tuples and no cycles: frequent collections would only cost time.
        atexit.register(gc.freeze)  # The last collection is slow once Numba is loaded.
        thresholds = gc.get_threshold()
        gc.set_threshold(200_000, 50, 100)
        try:
            with warnings.catch_warnings(), named_as_flags(), announcing_compilation(_compiling):
                warnings.simplefilter("default", InputWarning)
                warnings.showwarning = lambda message, *_, **__: say("Warning", message)
                return super().invoke(ctx)
        except InputError as error:
            say("Error", error)
            ctx.exit(BAD_INPUT)
        except NoPlanError as error:
            say("Error", error)
            ctx.exit(NO)
        except MemoryError:
            say("Error", "out of memory. Plan fewer lightpaths, or use a larger machine.")
            ctx.exit(BAD_INPUT)
        except KeyboardInterrupt:
            say("Error", "interrupted before there was a result.")
            ctx.exit(INTERRUPTED)
        finally:
            gc.set_threshold(*thresholds)


@contextmanager
def searching(clock: Clock, unit: str) -> Iterator[Progress]:
    """Ctrl-C stops the clock, and a second one the command. A terminal is shown best and bound."""

    def interrupt(*_: object) -> None:
        clock.interrupt()
        signal.signal(signal.SIGINT, signal.default_int_handler)

    shown = ""

    def show(text: str) -> None:
        nonlocal shown
        if text != shown and sys.stderr.isatty():
            width = len(shown) + len("^C")
            click.echo(f"\r{text:{width}}" + "\r" * (not text), err=True, nl=False)
            shown = text

    def report(best: int | None, bound: int) -> None:
        found = "no plan yet" if best is None else f"best {best} {unit}"
        show(f"Searching: {found}, lower bound {bound}. Ctrl-C keeps the best. ")

    previous = signal.signal(signal.SIGINT, interrupt)
    try:
        yield report
    finally:
        signal.signal(signal.SIGINT, previous)
        show("")

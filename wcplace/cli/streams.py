"""Standard output and standard error, either of which may be closed, full or no longer read."""

import io
import os
import sys
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from typing import IO

from wcplace.model.errors import InputError
from wcplace.model.write_errors import cannot_write, is_closed_pipe

_LAST_STANDARD_DESCRIPTOR = 2


def prepare_streams() -> None:
    """Make it safe to write any message. A closed standard output stays None, to be refused."""
    # The next file to be opened would take a closed stream's number, and get what is meant for it.
    while (spare := os.open(os.devnull, os.O_RDWR)) <= _LAST_STANDARD_DESCRIPTOR:
        os.set_inheritable(spare, True)
    os.close(spare)
    if sys.stderr is None:
        sys.stderr = open(os.devnull, "w", encoding="utf-8")  # noqa: SIM115
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="backslashreplace")


def require_stdout() -> None:
    if sys.stdout is None:
        raise InputError("standard output is closed. Leave it open, or give -o FILE.")


def give_up_stdout(error: OSError) -> None:
    """After a failed write: raise InputError, unless the reader has merely seen enough."""
    _discard(sys.stdout)
    if not is_closed_pipe(error):
        raise cannot_write(error, "standard output", "Check where it leads.") from None


@contextmanager
def writing_messages() -> Iterator[None]:
    """A block that writes to standard error. A message that is lost must not cost the result."""
    try:
        yield
        sys.stderr.flush()
    except OSError:
        _discard(sys.stderr)


def _discard(stream: IO[str]) -> None:
    """Send the rest nowhere. Python flushes once more on exit, which must not fail again."""
    with suppress(OSError), open(os.devnull, "wb") as nowhere:
        os.dup2(nowhere.fileno(), stream.fileno())

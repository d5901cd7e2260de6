"""Writing: files replaced whole or not at all, JSON, and CSV that is safe in a spreadsheet."""

import csv
import errno
import io
import json
import os
import stat
from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager, suppress
from itertools import chain, islice
from typing import IO, Any

from wcplace.formats.syntax.table import GUARDED
from wcplace.model.write_errors import cannot_write, is_closed_pipe


@contextmanager
def replacing(path: str) -> Iterator[IO[bytes]]:
    """A file that takes the place of ``path`` only once it is complete.

    A device or a pipe is written directly. If its reader has gone, that is a BrokenPipeError.
    """
    target = os.path.realpath(path)
    folder, name = os.path.split(target)
    draft = os.path.join(folder, f".{name[:100]}.{os.urandom(4).hex()}.tmp")
    try:
        if os.path.exists(path) and not os.path.isfile(path):  # A device or a pipe.
            with _device(path) as file:
                yield file
            return
        with open(draft, "xb") as file:
            yield file
        with suppress(FileNotFoundError):
            os.chmod(draft, stat.S_IMODE(os.stat(target).st_mode))
        os.replace(draft, target)
    except BrokenPipeError:
        raise
    except OSError as error:
        raise cannot_write(error, path) from None
    finally:
        with suppress(OSError):
            os.unlink(draft)


@contextmanager
def _device(path: str) -> Iterator[IO[bytes]]:
    file = open(path, "wb")  # noqa: SIM115  (EINVAL from here is a bad name, not a closed pipe.)
    try:
        with file:
            yield file
    except OSError as error:
        if is_closed_pipe(error):
            raise BrokenPipeError(errno.EPIPE, os.strerror(errno.EPIPE)) from None
        raise


def write_text(chunks: Iterable[str], file: IO[bytes], encoding: str = "utf-8") -> None:
    """Write and flush all of the text, or raise OSError."""
    remaining = iter(chunks)
    while batch := list(islice(remaining, 2000)):
        data = "".join(batch).encode(encoding, "backslashreplace")
        while data:  # An unbuffered file takes what fits, and fails only on the next write.
            if not (written := file.write(data)):
                raise BlockingIOError(errno.EAGAIN, os.strerror(errno.EAGAIN))
            data = data[written:]
        file.flush()


def write_json(record: Mapping[str, Any]) -> Iterator[str]:
    """ASCII JSON with a line for each key, and for each item of a list of objects.

    An iterator stands for a list whose items are JSON text already.
    """
    for number, (key, value) in enumerate(record.items()):
        yield f'{"," if number else "{"}\n  "{key}": '
        if isinstance(value, list) and value and isinstance(value[0], dict):
            value = map(json.dumps, value)
        if isinstance(value, Iterator):
            opening = "["
            for item in value:
                yield f"{opening}\n    {item}"
                opening = ","
            yield "[]" if opening == "[" else "\n  ]"
        else:
            yield json.dumps(value)
    yield "\n}\n"


def write_csv(header: Sequence[str], rows: Iterable[Sequence[object]]) -> Iterator[str]:
    """Text that a spreadsheet would run as a formula gets a leading apostrophe."""
    buffer = io.StringIO()
    writer = csv.writer(buffer)
    for row in chain([header], rows):
        writer.writerow([_cell(value) for value in row])
        yield buffer.getvalue()[:-2] + "\n"
        buffer.seek(0)
        buffer.truncate()


def _cell(value: object) -> object:
    if isinstance(value, bool):
        return "true" if value else "false"
    return "'" + value if isinstance(value, str) and GUARDED.match(value) else value

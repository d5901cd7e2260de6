"""Writing: files replaced whole or not at all, JSON, and CSV that is safe in a spreadsheet."""

import csv
import io
import json
import os
import stat
from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager, suppress
from itertools import chain, islice
from typing import IO, Any

from wcplace.formats.syntax.table import GUARDED
from wcplace.model.errors import InputError


@contextmanager
def replacing(path: str) -> Iterator[IO[bytes]]:
    """A file that takes the place of ``path`` only once it is complete."""
    target = os.path.realpath(path)
    folder, name = os.path.split(target)
    draft = os.path.join(folder, f".{name[:100]}.{os.urandom(4).hex()}.tmp")
    try:
        if os.path.exists(path) and not os.path.isfile(path):  # A device or a pipe.
            with open(path, "wb") as file:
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
        remedy = "Check the folder and its permissions."
        raise InputError(f"cannot be written ({error.strerror}). {remedy}", file=path) from None
    finally:
        with suppress(OSError):
            os.unlink(draft)


def write_text(chunks: Iterable[str], file: IO[bytes], encoding: str = "utf-8") -> None:
    remaining = iter(chunks)
    while batch := list(islice(remaining, 2000)):
        file.write("".join(batch).encode(encoding, "backslashreplace"))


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

"""The sheets of an Excel or OpenDocument workbook, as tables."""

import io
import marshal
import os
import re
import subprocess
import sys
import zipfile
import zlib

from wcplace.formats.syntax import workbook_process
from wcplace.formats.syntax.table import CellTable, TypedNumber
from wcplace.model.errors import InputError, warn
from wcplace.model.limits import FILE_BYTES, ROWS, VALUES, WORKBOOK_MEMORY

_CHUNK = 2**20
_DAMAGED = "this is a damaged workbook, or another kind of office file. Save it again as .xlsx."
_VALUELESS = re.compile(rb' t="e"|</f>(?:<v ?/>|<v></v>|</c>)|value-type="error"')
"""A cell with an error such as #N/A, or with a formula that was never calculated."""


def read_sheets(data: bytes, label: str) -> list[CellTable]:
    """The sheets that hold something, in order."""
    if data.startswith(b"PK"):
        _inspect(data, label)
    sheets = []
    for name, hidden, rows, has_decimals in _parse(data):
        ROWS.check(len(rows))
        for _, cells in rows if has_decimals else ():
            cells[:] = [TypedNumber(f"{c:.15g}") if type(c) is float else c for c in cells]
        if rows:
            sheets.append(CellTable(rows, name, hidden))
    return sheets


def _inspect(data: bytes, label: str) -> None:
    """Measure what the archive unpacks to, keeping none of it and trusting no stated size."""
    size, valueless = 0, False
    try:
        with zipfile.ZipFile(io.BytesIO(data)) as archive:
            FILE_BYTES.check(sum(member.file_size for member in archive.infolist()))
            for member in archive.infolist():
                if member.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED):
                    raise InputError(_DAMAGED)
                member.file_size = FILE_BYTES.most + _CHUNK
                has_cells = "worksheets/" in member.filename or member.filename == "content.xml"
                with archive.open(member) as file:
                    while chunk := file.read(_CHUNK):
                        FILE_BYTES.check(size := size + len(chunk))
                        valueless = valueless or (has_cells and bool(_VALUELESS.search(chunk)))
    except InputError:
        raise
    except (zipfile.BadZipFile, zlib.error, EOFError, RuntimeError, ValueError, OSError):
        raise InputError(_DAMAGED) from None
    if valueless:
        warn(
            f"{label}: cells with an error or an uncalculated formula were read as empty. "
            "If they matter, correct them and save the workbook again."
        )


def _parse(data: bytes) -> list[workbook_process.Sheet]:
    limits = (str(VALUES.most), str(WORKBOOK_MEMORY.most))
    try:
        done = subprocess.run(
            [sys.executable, "-P", workbook_process.__file__, *limits],
            input=data,
            capture_output=True,
            env=os.environ | {"PYTHONPATH": os.pathsep.join(filter(None, sys.path))},
        )
    except OSError as error:
        problem = f"the workbook reader could not be started ({error.strerror})"
        raise InputError(f"{problem}. Save the sheet as CSV.") from None
    if done.returncode == workbook_process.TOO_MANY_CELLS or b"Cell limit" in done.stderr:
        raise VALUES._replace(what="cells in a workbook", remedy=WORKBOOK_MEMORY.remedy).error()
    if done.returncode == workbook_process.LOCKED:
        raise InputError("this workbook has a password. Save a copy without one.")
    if b"memory allocation" in done.stderr or b"MemoryError" in done.stderr:
        raise WORKBOOK_MEMORY.error()
    if b"ModuleNotFoundError" in done.stderr:
        raise InputError("reading a workbook needs python-calamine. Install it with pip.")
    if done.returncode:
        raise InputError(_DAMAGED)
    sheets: list[workbook_process.Sheet] = marshal.loads(done.stdout)
    return sheets

"""From a file or standard input to text: gzip, encodings, line ends and binary files."""

import codecs
import io
import os
import re
import sys
import zlib
from collections.abc import Sequence
from contextlib import suppress
from typing import IO

from wcplace.model.errors import InputError, quote, warn
from wcplace.model.limits import FILE_BYTES
from wcplace.model.options import option

_CHUNK = 2**20
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8-sig"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_CODE_PAGES = (
    *(f"cp{page}" for page in (1252, 1250, 1251, 1253, 1254, 1255, 1256, 1257, 1258)),
    *("cp850", "cp852", "cp866", "mac_roman", "iso8859_2", "cp932", "gbk", "cp949", "cp950"),
)
_WORKBOOK = rb"\xd0\xcf\x11\xe0|PK\x03\x04.*?(xl/|\[Content_Types\]\.xml|opendocument\.spreadsheet)"
_AS_CSV = "Export its table as CSV."
_AS_GEOJSON = "Convert it to GeoJSON, for example with ogr2ogr."
_UNPACK = "Unpack it and give the file inside; gzip is the only packing that is read directly."
_NOT_INPUT = "Give a topology or demands file."
_BINARY = (
    (rb"PK\x03\x04.{26}doc\.kml", "a KMZ map", _AS_GEOJSON),
    (rb"PK\x03\x04|PK\x05\x06", "a zip archive", _UNPACK),
    (rb"MATLAB \d\.\d MAT-file", "a MATLAB file", "Save the matrix with writematrix, as CSV."),
    (rb"\x93NUMPY", "a NumPy array", "Save it with numpy.savetxt."),
    (rb"\x80[\x02-\x05][\x95c}\]]", "a Python pickle", "Save the graph with write_graphml."),
    (rb"\x89HDF\r\n", "an HDF5 file", _AS_CSV),
    (rb"PAR1\x15", "a Parquet file", _AS_CSV),
    (rb"SQLite format 3\0.{52}GPKG", "a GeoPackage", _AS_GEOJSON),
    (rb"SQLite format 3\0", "an SQLite database", _AS_CSV),
    (rb"\0\0\x27\x0a\0{20}", "a shapefile", _AS_GEOJSON),
    (rb"BZh\d1AY|\xfd7zXZ|\x28\xb5\x2f\xfd|7z\xbc\xaf|.{257}ustar[ \0]", "an archive", _UNPACK),
    (rb"%PDF-", "a PDF document", _NOT_INPUT),
    (rb"\x89PNG|\xff\xd8\xff|GIF8[79]a", "a picture", _NOT_INPUT),
)


def read_bytes(path: str) -> bytes:
    """The content of a file, or of standard input for ``-``, unpacked if it is gzipped."""
    try:
        if path == "-":
            if sys.stdin is None:
                raise InputError("it is closed. Pipe a file in, or give a file's name.")
            data = _read_all(sys.stdin.buffer)
        else:
            with open(path, "rb") as file:
                FILE_BYTES.check(os.fstat(file.fileno()).st_size)
                data = _read_all(file)
    except FileNotFoundError:
        raise InputError("no such file. Check the name and the folder.") from None
    except IsADirectoryError:
        raise InputError("this is a folder. Give a file.") from None
    except OSError as error:
        raise InputError(f"cannot be read ({error.strerror}). Check the file.") from None
    return _gunzip(data) if data.startswith(b"\x1f\x8b") else data


def is_workbook(data: bytes) -> bool:
    """Whether this is an office file. An archive names its parts at its start, and at its end."""
    return bool(re.match(_WORKBOOK, data[:4096] + data[-4096:], re.DOTALL))


def _read_all(file: IO[bytes]) -> bytes:
    data = io.BytesIO()
    while chunk := file.read(_CHUNK):
        FILE_BYTES.check(data.tell() + len(chunk))
        data.write(chunk)
    return data.getvalue()


def _gunzip(data: bytes) -> bytes:
    """Measures the content first and keeps none of it, so that a huge one costs no memory."""
    import gzip

    try:
        with gzip.open(io.BytesIO(data)) as file:
            while file.read(_CHUNK):
                FILE_BYTES.check(file.tell())
            file.seek(0)
            return file.read()
    except (OSError, EOFError, zlib.error):
        raise InputError("the gzip data is damaged or cut short. Get the file again.") from None


def decode(data: bytes, label: str, encoding: str | None = None, names: Sequence[str] = ()) -> str:
    """Text with ``\\n`` line ends.

    A byte-order mark or valid UTF-8 decides; then ``encoding``; then an XML declaration. Failing
    those, the code page that spells the most of ``names`` is taken, with a warning.
    """
    for pattern, kind, remedy in _BINARY:
        if re.match(pattern, data[:4096], re.DOTALL):
            raise InputError(f"this is {kind}, which wcplace cannot read. {remedy}")
    if known := _evident_encoding(data):
        text = _decode_as(data, known)
    else:
        try:
            text = data.decode()
        except UnicodeDecodeError:
            stated = encoding or _declared_encoding(data)
            text = _decode_as(data, stated) if stated else _guess_code_page(data, label, names)
    if "\0" in text:
        raise InputError(f"this is a binary file, not text. {_NOT_INPUT}")
    text = text.lstrip("\ufeff").rstrip("\x1a")
    return re.sub(r"\r+\n|\r", "\n", text) if "\r" in text else text


def _evident_encoding(data: bytes) -> str | None:
    for mark, encoding in _MARKS:
        if data.startswith(mark):
            return encoding
    head = data[:400]
    even, odd = head[0::2].count(0), head[1::2].count(0)
    if max(even, odd) > len(head) / 8 and min(even, odd) < len(head) / 16:
        return "utf-16-be" if even > odd else "utf-16-le"
    return None


def _declared_encoding(data: bytes) -> str | None:
    declared = re.match(rb"\s*<\?xml[^>]*encoding=[\"']([\w.-]+)", data[:200])
    return declared[1].decode() if declared else None


def _decode_as(data: bytes, encoding: str) -> str:
    try:
        return data.decode(encoding)
    except LookupError:
        raise InputError(f"unknown encoding {quote(encoding)}. Name one like cp1250.") from None
    except UnicodeError as error:
        line = data.count(b"\n", 0, getattr(error, "start", 0)) + 1
        raise InputError(f"not valid {encoding} text. Save the file as UTF-8.", line) from None


def _guess_code_page(data: bytes, label: str, names: Sequence[str]) -> str:
    if b"\0" in data:
        return "\0"
    lenient = data.decode(errors="replace")
    if 0 < 2 * lenient.count("\ufffd") < len(lenient) - len(lenient.encode("ascii", "ignore")):
        return _decode_as(data, "UTF-8")  # Mostly UTF-8: name the stray byte's line.
    telling = [name.casefold() for name in names if not name.isascii()][:200]
    best, most = "latin-1", -1
    for page in _CODE_PAGES if telling else _CODE_PAGES[:1]:
        with suppress(UnicodeError):
            sample = data.decode(page)[:_CHUNK].casefold()
            if (found := sum(name in sample for name in telling)) > most:
                best, most = page, found
    remedy = f"If names look wrong, give {option('encoding')}."
    warn(f"{label} is not UTF-8 and was read as {best}. {remedy}")
    return data.decode(best)

"""The text of a file, whatever its compression, encoding and line ends."""

import codecs
import io
import os
import sys
from contextlib import suppress
from typing import IO, Any

from enumerate.exact.limits import HOW_TO_RAISE, LimitError, limit_factor

MOST_MEGABYTES = 256

_CHUNK = 1 << 20
# UTF-32 before UTF-16, whose mark is the start of its own.
_MARKS = [
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
]
_OTHER_FORMATS = {
    b"PK\x03\x04": "a zip archive or a spreadsheet; save it as text or CSV",
    b"\xd0\xcf\x11\xe0": "an Office document; save it as text or CSV",
    b"\xfd7zXZ\x00": "compressed with xz; unpack it, or use gzip",
    b"BZh91AY&SY": "compressed with bzip2; unpack it, or use gzip",
}

File = str | os.PathLike[str] | IO[Any]


def name_of(file: File) -> str:
    if isinstance(file, str | os.PathLike):
        return "standard input" if file == "-" else os.fspath(file)
    return str(getattr(file, "name", "the input"))


def read_text(file: File) -> str:
    """The text of a path or an open file, with LF line ends. `-` is standard input."""
    name = name_of(file)
    if file == "-":
        data = _bounded(sys.stdin.buffer, name)
    elif isinstance(file, str | os.PathLike):
        with open(file, "rb") as stream:
            _check_size(os.fstat(stream.fileno()).st_size, name)
            data = _bounded(stream, name)
    else:
        data = _bounded(file, name)
    if data.startswith(b"\x1f\x8b"):
        data = _decompressed(data, name)
    return normalised(_decoded(data, name))


def normalised(text: str) -> str:
    # Files that were joined with `cat` have byte-order marks in the middle.
    return text.replace("\ufeff", "").replace("\r\n", "\n").replace("\r", "\n").rstrip("\x1a")


def _check_size(size: int, name: str) -> None:
    if size > (MOST_MEGABYTES << 20) * limit_factor():
        raise LimitError(
            f"{name} holds more than {MOST_MEGABYTES * limit_factor():g} MB of text, which is the"
            f" limit. {HOW_TO_RAISE}"
        )


def _bounded(stream: Any, name: str) -> bytes:
    data = bytearray()
    while chunk := stream.read(_CHUNK):
        data += chunk.encode() if isinstance(chunk, str) else chunk
        _check_size(len(data), name)
    return bytes(data)


def _decompressed(data: bytes, name: str) -> bytes:
    import gzip
    import zlib

    try:
        return _bounded(gzip.GzipFile(fileobj=io.BytesIO(data)), name)
    except (OSError, EOFError, zlib.error) as error:
        raise ValueError(f"{name} is a damaged gzip file: {error}") from None


def _utf8_or_windows(data: bytes) -> str:
    """UTF-8 may hold a few stray bytes. If most are stray, all are of the Western code page."""
    with suppress(UnicodeDecodeError):
        return data.decode()
    windows = {0xDC00 + i: bytes([i]).decode("cp1252", "ignore") or chr(i) for i in range(128, 256)}
    mixed, valid = data.decode("utf-8", "surrogateescape"), data.decode("utf-8", "ignore")
    if len(valid) - len(valid.encode("ascii", "ignore")) < len(mixed) - len(valid):
        mixed = data.decode("ascii", "surrogateescape")
    return mixed.translate(windows)


def _decoded(data: bytes, name: str) -> str:
    for magic, what in _OTHER_FORMATS.items():
        if data.startswith(magic):
            raise ValueError(f"{name} is {what}")
    encoding = next((codec for mark, codec in _MARKS if data.startswith(mark)), None)
    start = data[:200]
    if encoding is None and 4 * start.count(0) > len(start):
        encoding = "utf-16-le" if start[1::2].count(0) > start[::2].count(0) else "utf-16-be"
    with suppress(UnicodeDecodeError):
        text = data.decode(encoding) if encoding else _utf8_or_windows(data)
        if "\0" not in text:
            return text
    raise ValueError(f"{name} is not a text file, or is cut off in the middle of a character")

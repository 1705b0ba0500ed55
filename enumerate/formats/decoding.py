"""Get the text of a file, whatever its compression, encoding and line ends."""

import codecs
import io
import os
import re
import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from importlib import import_module
from typing import IO, Any

from enumerate.exact.arguments import ParseError, first_few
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
    b"\xd0\xcf\x11\xe0": "an Office document; save it as text or CSV",
    b"\x28\xb5\x2f\xfd": "compressed with zstd; unpack it, or use gzip, bzip2, xz or zip",
    b"\x89KAS\r\n\x1a\n": "a tskit file, which is not read here; unpack it, or export Newick",
    b"%PDF-": "a PDF document",
}
# By the module that unpacks it.
_COMPRESSIONS = {
    "gzip": re.compile(rb"\x1f\x8b"),
    "bz2": re.compile(rb"BZh[1-9](?:1AY&SY|\x17rE8P)"),
    "lzma": re.compile(rb"\xfd7zXZ\0"),
    "zipfile": re.compile(rb"PK(?:\x03\x04|\x05\x06)"),
}
_MOST_LAYERS = 3
_TAR_SIGNATURE_AT = 257
# In a zip archive: the flag of encryption, and the methods "stored" and "deflated".
_ENCRYPTED, _USUAL_METHODS = 1, (0, 8)
# Python decodes a stray byte b as this code point plus b.
_STRAY_BYTES = 0xDC00
_XML_ENCODING = re.compile(rb"""\s*+<\?xml[^>]{0,200}?encoding\s*+=\s*+["']([\w.-]++)""")
_PADDING = re.compile(rb"\0*+")
# Compressed data is fed in small pieces, because what follows each stream is copied.
_PIECE = 1 << 13
# The record that ends a zip archive, and its size without the comment.
_ZIP_END, _ZIP_END_SIZE = b"PK\x05\x06", 22

File = str | os.PathLike[str] | IO[Any]


def name_of(file: File) -> str:
    """Return what a message calls a file."""
    if isinstance(file, str | os.PathLike):
        return "standard input" if file == "-" else os.fspath(file)
    return str(getattr(file, "name", "the input"))


@contextmanager
def errors_about(file: File, item: str = "") -> Iterator[None]:
    """Make each error in the block name the file and the item. A text has the name ""."""
    try:
        yield
    except ValueError as error:
        if not (name := name_of(file)):
            raise
        if isinstance(error, ParseError) and not item:
            raise ParseError(error.cause, error.line, error.column, error.source or name) from None
        kind = LimitError if isinstance(error, LimitError) else ValueError
        raise kind(f"{name}, {item}: {error}" if item else f"{name}: {error}") from None


def read_text(file: File) -> str:
    """Return the text of a path or an open file, with LF line ends. `-` is standard input."""
    name = name_of(file)
    if file == "-":
        if sys.stdin is None:
            raise OSError("standard input is closed")
        data = _bounded(sys.stdin.buffer, name)
    elif isinstance(file, str | os.PathLike):
        with open(file, "rb") as stream:
            check_size(os.fstat(stream.fileno()).st_size, name)
            data = _bounded(stream, name)
    else:
        data = _bounded(file, name)
    for _ in range(_MOST_LAYERS):
        for module, start in _COMPRESSIONS.items():
            if start.match(data):
                data = _unpacked(data, module, name)
    return normalised(_decoded(data, name))


def normalised(text: str) -> str:
    """Remove byte-order marks and the end-of-file mark of DOS, and make every line end an LF."""
    # Files that were joined with `cat` have byte-order marks in the middle.
    text = text.replace("\ufeff", "")
    # Looking for one character is many times as quick as looking for two.
    if "\r" in text:
        text = text.replace("\r\n", "\n").replace("\r", "\n")
    return text.rstrip("\x1a")


def check_size(size: int, name: str) -> None:
    """Refuse a file of `size` bytes if that is past the limit."""
    if size > (MOST_MEGABYTES << 20) * limit_factor():
        raise LimitError(
            f"{name} holds more than {MOST_MEGABYTES * limit_factor():g} MB of text, which is the"
            f" limit. {HOW_TO_RAISE}"
        )


def _bounded(stream: Any, name: str) -> bytearray:
    """Read a stream to its end, and stop as soon as it passes the limit."""
    data = bytearray()
    while chunk := stream.read(_CHUNK):
        data += chunk.encode() if isinstance(chunk, str) else chunk
        check_size(len(data), name)
    return data


def _unpacked(data: bytearray, module: str, name: str) -> bytearray:
    """Undo one layer of compression with the standard library's `module`."""
    try:
        library = import_module(module)
    except ImportError:
        raise ImportError(f"{name} needs the module {module}, which this Python lacks") from None
    try:
        if module == "zipfile":
            archive = library.ZipFile(io.BytesIO(data))
            _check_one_archive(archive, data, name)
            return _bounded(_only_member(archive, name), name)
        if module == "bz2":
            return _joined_streams(data, library.BZ2Decompressor, name)
        if module == "lzma":
            return _joined_streams(data, lambda: library.LZMADecompressor(library.FORMAT_XZ), name)
        return _bounded(library.open(io.BytesIO(data)), name)
    except (_Unsuitable, LimitError, MemoryError):
        raise
    except Exception as error:
        # Each of these modules has errors of its own, with nothing in common.
        form = {"bz2": "bzip2", "lzma": "xz", "zipfile": "zip"}.get(module, module)
        raise ValueError(f"{name} is a damaged {form} file: {error}") from None


def _after_padding(data: bytearray, position: int) -> int:
    """Return the first position from here on that does not hold a zero byte."""
    padding = _PADDING.match(data, position)
    return padding.end() if padding else position


def _joined_streams(data: bytearray, new_decompressor: Callable[[], Any], name: str) -> bytearray:
    """Unpack every stream. Python's `open` stops silently at padding or a damaged later stream."""
    unpacked, position = bytearray(), 0
    while position < len(data):
        decompressor, start = new_decompressor(), position
        while not decompressor.eof:
            piece = data[position : position + _PIECE] if decompressor.needs_input else b""
            if decompressor.needs_input and not piece:
                raise EOFError(f"the data from byte {start + 1} on is not a complete stream")
            position += len(piece)
            try:
                unpacked += decompressor.decompress(piece, _CHUNK)
            except MemoryError:
                raise
            except Exception as error:
                raise OSError(f"{error}, in the data from byte {start + 1} on") from None
            check_size(len(unpacked), name)
        position = _after_padding(data, position - len(decompressor.unused_data))
    return unpacked


def _check_one_archive(archive: Any, data: bytearray, name: str) -> None:
    """Refuse what `zipfile` would skip silently: data before or after the last whole archive."""
    if min((member.header_offset for member in archive.infolist()), default=0) > 0:
        raise _Unsuitable(f"{name} is several zip archives joined together; unpack each of them")
    end = data.rfind(_ZIP_END) + _ZIP_END_SIZE + len(archive.comment)
    if _after_padding(data, end) < len(data):
        raise OSError(f"the data from byte {end + 1} on is no part of the archive")


class _Unsuitable(ValueError):
    """An archive that is sound, but holds no one text."""


def _only_member(archive: Any, name: str) -> Any:
    """Open the one file of a zip archive, ignoring folders and hidden files."""
    members = [
        member
        for member in archive.infolist()
        if not (member.is_dir() or re.search(r"(?:^|/)(?:__MACOSX/|\.[^./])", member.filename))
    ]
    names = [member.filename for member in members]
    if "[Content_Types].xml" in names or "mimetype" in names:
        raise _Unsuitable(f"{name} is a spreadsheet or a document; save it as text or CSV")
    if len(members) != 1:
        raise _Unsuitable(
            f"{name} holds {len(names)} files ({first_few(names)}); unpack the one to read"
        )
    # Python unpacks the other methods of zip without a bound on the size.
    if members[0].flag_bits & _ENCRYPTED or members[0].compress_type not in _USUAL_METHODS:
        raise _Unsuitable(f"{name} is encrypted, or packed by a rare method; unpack it first")
    return archive.open(members[0])


def _utf8_or_windows(data: bytearray) -> str:
    """Decode UTF-8 with a few stray bytes, or Windows-1252 if most special bytes are stray."""
    with suppress(UnicodeDecodeError):
        return data.decode()
    windows = {
        _STRAY_BYTES + i: bytes([i]).decode("cp1252", "ignore") or chr(i) for i in range(128, 256)
    }
    mixed, valid = data.decode("utf-8", "surrogateescape"), data.decode("utf-8", "ignore")
    if len(valid) - len(valid.encode("ascii", "ignore")) < len(mixed) - len(valid):
        mixed = data.decode("ascii", "surrogateescape")
    return mixed.translate(windows)


def _decoded(data: bytearray, name: str) -> str:
    """Find the encoding of the bytes and decode them, or say what else they are."""
    for magic, what in _OTHER_FORMATS.items():
        if data.startswith(magic):
            raise ValueError(f"{name} is {what}")
    encoding = next((codec for mark, codec in _MARKS if data.startswith(mark)), None)
    if data.startswith(b"ustar", _TAR_SIGNATURE_AT):
        raise ValueError(f"{name} is a tar archive; unpack the file to read")
    start = data[:200]
    if declared := _XML_ENCODING.match(data):
        # A file that was saved again as UTF-8 often keeps its old declaration.
        with suppress(UnicodeDecodeError):
            return data.decode()
        with suppress(UnicodeDecodeError, LookupError):
            return data.decode(declared[1].decode())
    # UTF-16 without a mark shows in its zero bytes, which are half of a text in Latin letters.
    if encoding is None and 4 * start.count(0) > len(start):
        encoding = "utf-16-le" if start[1::2].count(0) > start[::2].count(0) else "utf-16-be"
    with suppress(UnicodeDecodeError):
        text = data.decode(encoding) if encoding else _utf8_or_windows(data)
        if "\0" not in text:
            return text
    raise ValueError(f"{name} is not a text file, or is cut off in the middle of a character")

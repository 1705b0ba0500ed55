"""The binary files that tskit's `dump` writes, which tskit itself reads for us."""

import io
import os
import sys
from typing import Any

from enumerate.formats.decoding import check_size, name_of

# The first bytes of a kastore file, which is the container that tskit uses.
_SIGNATURE = b"\x89KAS\r\n\x1a\n"


def is_tskit_file(file: Any) -> bool:
    """Look at the start of a path or an open binary file, without consuming any of it."""
    if file == "-":
        file = getattr(sys.stdin, "buffer", None)
    if isinstance(file, str | os.PathLike):
        # What is read from a named pipe would be lost.
        if not os.path.isfile(file):
            return False
        with open(file, "rb") as stream:
            return stream.read(len(_SIGNATURE)) == _SIGNATURE
    if isinstance(file, io.BytesIO):
        return file.getvalue().startswith(_SIGNATURE, file.tell())
    return isinstance(file, io.BufferedReader) and file.peek().startswith(_SIGNATURE)


def tree_sequence_in(file: Any) -> Any:
    """Load a file for which `is_tskit_file` holds."""
    from tempfile import TemporaryFile

    name = name_of(file)
    try:
        import tskit
    except ImportError:
        raise ImportError(f"{name} is a tskit file, which needs tskit: pip install tskit") from None
    try:
        if isinstance(file, str | os.PathLike) and file != "-":
            check_size(os.path.getsize(file), name)
            return tskit.load(file)
        # tskit reads from a file descriptor, and so would miss what a stream has buffered.
        stream = sys.stdin.buffer if file == "-" else file
        with TemporaryFile() as copy:
            while chunk := stream.read(1 << 20):
                copy.write(chunk)
                check_size(copy.tell(), name)
            copy.seek(0)
            return tskit.load(copy)
    except (tskit.TskitException, tskit.LibraryError, tskit.FileFormatError, EOFError) as error:
        raise ValueError(f"tskit cannot read {name}: {error}") from None

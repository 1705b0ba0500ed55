"""Write files completely or not at all, and write CSV in which labels stay text."""

import csv
import errno
import io
import os
import re
import stat
import sys
from collections.abc import Iterable, Iterator, Sequence
from contextlib import AbstractContextManager, contextmanager, suppress
from typing import BinaryIO

Path = str | os.PathLike[str]

# A spreadsheet would run such a cell as a formula, unless an apostrophe comes first.
_FORMULA = re.compile(r"'*\s*[=+@-]|'*[\t\r]")
_ANY_WRITE_PERMISSION = stat.S_IWUSR | stat.S_IWGRP | stat.S_IWOTH
_DESCRIPTOR = re.compile(r"/(?:dev|proc/self)/fd/([0-9]{1,9})")


def _descriptor(path: Path) -> int | None:
    """Return the descriptor of a stream that this process has open, if the path leads to one."""
    if named := _DESCRIPTOR.fullmatch(os.path.abspath(path)):
        return int(named[1])
    for descriptor in (1, 2):
        with suppress(OSError):
            if os.path.samestat(os.stat(path), os.fstat(descriptor)):
                return descriptor
    return None


def _check_writable(path: Path) -> None:
    # The mode is read as well, since nothing stops an administrator.
    if not (os.access(path, os.W_OK) and os.stat(path).st_mode & _ANY_WRITE_PERMISSION):
        raise PermissionError(errno.EACCES, "the file is read-only", os.fspath(path))


def replacing(path: Path) -> AbstractContextManager[BinaryIO]:
    """Open a stream whose bytes replace the file if the block ends without an error.

    Anything other than a regular file is written directly, after what it already holds.
    """
    if (descriptor := _descriptor(path)) is not None:
        sys.stdout.flush()
        return open(descriptor, "wb", closefd=False)
    if not os.path.exists(path):
        return _renaming(path)
    if not os.path.isfile(path):
        return open(path, "wb")
    _check_writable(path)
    # Renaming needs the folder, and would separate the file from its other names or its owner.
    status, folder = os.stat(path), os.path.dirname(os.path.realpath(path))
    is_ours = not hasattr(os, "geteuid") or status.st_uid == os.geteuid()
    can_rename = os.access(folder, os.W_OK) and status.st_nlink == 1 and is_ours
    return _renaming(path) if can_rename else _overwriting(path)


@contextmanager
def _overwriting(path: Path) -> Iterator[BinaryIO]:
    """Collect the bytes in a temporary file, and then copy them into the file itself."""
    import shutil
    import tempfile

    with tempfile.TemporaryFile() as draft:
        yield draft
        draft.seek(0)
        with open(path, "wb") as stream:
            shutil.copyfileobj(draft, stream)


@contextmanager
def _renaming(path: Path) -> Iterator[BinaryIO]:
    """Write a draft beside the file, and then rename it to the file's name."""
    target = os.path.realpath(path)
    draft = os.path.join(os.path.dirname(target), f".enumerate-{os.urandom(6).hex()}.tmp")
    try:
        with open(draft, "xb") as stream:
            yield stream
            stream.flush()
            os.fsync(stream.fileno())
        with suppress(FileNotFoundError):
            os.chmod(draft, stat.S_IMODE(os.stat(target).st_mode))
        os.replace(draft, target)
    except OSError as error:
        if error.filename in (draft, None):
            error.filename = os.fspath(path)
        raise
    finally:
        with suppress(OSError):
            os.remove(draft)


def write_text(path: Path, text: str) -> None:
    """Replace a file by a text in UTF-8."""
    with replacing(path) as stream:
        stream.write(text.encode())


def guarded(label: str) -> str:
    """Put an apostrophe before a label that a spreadsheet would run as a formula."""
    return "'" + label if _FORMULA.match(label) else label


def unguarded(cell: str) -> str:
    """Remove the apostrophe that `guarded` added."""
    return cell[1:] if cell.startswith("'") and _FORMULA.match(cell) else cell


def csv_text(rows: Iterable[Sequence[object]]) -> str:
    """Return the rows as CSV with LF line ends."""
    text = io.StringIO()
    csv.writer(text, lineterminator="\n").writerows(rows)
    return text.getvalue()


def matrix_csv(labels: Sequence[str], rows: Iterable[Sequence[float]]) -> str:
    """Return a square matrix as CSV, with its labels along the top and the left."""
    names = list(map(guarded, labels))
    return csv_text([["", *names], *([name, *row] for name, row in zip(names, rows))])

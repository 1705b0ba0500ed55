"""A checksum that tells this copy of the package from others, even of the same version.

Other machines read `IDENTITY` by its name, so it must stay here in every later release.
"""

from collections.abc import Iterator
from importlib import import_module
from importlib.resources import files
from importlib.resources.abc import Traversable
from zlib import crc32

_PACKAGE = "enumerate"


def _sources(folder: Traversable) -> Iterator[bytes]:
    """Yield the contents of every module under `folder`, in a fixed order."""
    for entry in sorted(folder.iterdir(), key=lambda entry: entry.name):
        # Editors leave files and folders beside the sources, with names that no module can have.
        if entry.is_dir() and entry.name.isidentifier():
            yield from _sources(entry)
        elif entry.name.endswith(".py") and entry.name.removesuffix(".py").isidentifier():
            yield entry.read_bytes().replace(b"\r\n", b"\n")


_version = import_module(_PACKAGE).__version__
IDENTITY = f"{_version} (source checksum {crc32(b''.join(_sources(files(_PACKAGE)))):08x})"

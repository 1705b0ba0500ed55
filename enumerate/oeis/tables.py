"""The folder of tables: our b-files, the papers' tables, and an index."""

import os
from collections.abc import Iterator, Mapping
from contextlib import ExitStack
from hashlib import sha256
from itertools import zip_longest

from enumerate.exact.progress import track
from enumerate.exact.workers import results
from enumerate.formats.decoding import read_text
from enumerate.formats.writing import csv_text, replacing
from enumerate.oeis.bfile import lines_of
from enumerate.oeis.papers import PAPER_TABLES
from enumerate.oeis.registry import SEQUENCES, ids


def _file(name: str) -> tuple[str, str]:
    if name in PAPER_TABLES:
        return name, csv_text(PAPER_TABLES[name].rows())
    entry = SEQUENCES[name]
    return name, "".join(lines_of(entry.terms(entry.stored)))


def generated(jobs: int = 1) -> dict[str, str]:
    """The text of each file, by its name."""
    names = [*ids(), *PAPER_TABLES]
    texts = dict(track(results(_file, names, jobs), "tables", len(names)))
    files: dict[str, str] = {}
    index: list[tuple[object, ...]] = [("file", "id", "first", "last", "contents", "sha256")]
    for name in names:
        digest = sha256(texts[name].encode()).hexdigest()
        if name in PAPER_TABLES:
            file = name
            index.append((file, "", "", "", PAPER_TABLES[name].title, digest))
        else:
            file, entry = f"b{name[1:]}.txt", SEQUENCES[name]
            index.append((file, name, entry.offset, entry.stored, entry.title, digest))
        files[file] = texts[name]
    return {**files, "index.csv": csv_text(index)}


def write_all(folder: str, files: Mapping[str, str]) -> None:
    """No file is replaced until all have been written."""
    os.makedirs(folder, exist_ok=True)
    with ExitStack() as drafts:
        for name, text in files.items():
            stream = drafts.enter_context(replacing(os.path.join(folder, name)))
            stream.write(text.encode())
            stream.flush()


def differences(folder: str, files: Mapping[str, str]) -> Iterator[tuple[str, str]]:
    """Each file that is not as it should be, and how."""
    for name, text in files.items():
        path = os.path.join(folder, name)
        if not os.path.isfile(path):
            yield name, "is missing"
            continue
        pairs = enumerate(zip_longest(read_text(path).split("\n"), text.split("\n")), 1)
        if line := next((line for line, (found, ours) in pairs if found != ours), 0):
            yield name, f"differs at line {line}"

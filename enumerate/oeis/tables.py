"""Write and check the folder of tables: our b-files, the papers' tables, and an index."""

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

# The last index that the OEIS had in copies from 2023 to 2026, where we know it.
_PUBLISHED = """
A000111:485 A000123:65536 A000311:375 A000670:424 A000672:191 A001003:1312 A001147:400 A001181:1119
A001190:2545 A001710:100 A003609:28 A005121:100 A006472:50 A006678:20 A006680:19 A006682:19
A007152:20 A007827:100 A008826:11176 A018819:1000 A019538:5050 A092582:10011 A094112:11325
A094503:10100 A106179:1276 A131689:5150 A134991:2145 A136124:1327 A143491:1276 A145324:11325
A258487:20 A258620:366 A259115:50 A264868:1000 A271205:109 A300445:50 A306266:13 A319122:18
A328121:19 A330784:37 A333005:16 A333006:14 A339411:15 A371659:55 A377461:21 A380256:31 A380306:49
A381486:15 A381523:13 A381533:12 A381536:13 A381866:11 A390932:66 A393749:19 A393759:19 A394516:19
A394614:33 A395661:29 A396065:19 A396088:18 A396954:21 A397264:20 A397580:20 A398497:30 A399421:49
"""


def _name_and_text(name: str) -> tuple[str, str]:
    """Return a sequence's or a paper table's name, with the text of its file."""
    if name in PAPER_TABLES:
        return name, csv_text(PAPER_TABLES[name].rows())
    return name, "".join(lines_of(SEQUENCES[name].usual_terms()))


def generated(jobs: int = 1) -> dict[str, str]:
    """Compute the text of each file, and return it by the file's name."""
    names = [*(name for name in ids() if SEQUENCES[name].stored), *PAPER_TABLES]
    texts = dict(track(results(_name_and_text, names, jobs), "tables", len(names)))
    published = dict(pair.split(":") for pair in _PUBLISHED.split())
    files: dict[str, str] = {}
    index: list[tuple[object, ...]] = [
        ("file", "id", "first", "last", "contents", "sha256", "past_published")
    ]
    for name in names:
        digest = sha256(texts[name].encode()).hexdigest()
        if name in PAPER_TABLES:
            file = name
            index.append((file, "", "", "", PAPER_TABLES[name].title, digest, ""))
        else:
            file, entry = f"b{name[1:]}.txt", SEQUENCES[name]
            last = entry.offset + texts[name].count("\n") - 1
            past_published = ""
            if name in published:
                past_published = "yes" if last > int(published[name]) else "no"
            index.append((file, name, entry.offset, last, entry.title, digest, past_published))
        files[file] = texts[name]
    return {**files, "index.csv": csv_text(index)}


def write_all(folder: str, files: Mapping[str, str]) -> None:
    """Write the files into a folder. None is replaced until all have been written."""
    os.makedirs(folder, exist_ok=True)
    with ExitStack() as drafts:
        for name, text in files.items():
            stream = drafts.enter_context(replacing(os.path.join(folder, name)))
            stream.write(text.encode())
            stream.flush()


def differences(folder: str, files: Mapping[str, str]) -> Iterator[tuple[str, str]]:
    """Yield the name of each file that is missing or differs, and what is wrong with it."""
    for name, text in files.items():
        path = os.path.join(folder, name)
        if not os.path.isfile(path):
            yield name, "is missing"
            continue
        pairs = enumerate(zip_longest(read_text(path).split("\n"), text.split("\n")), 1)
        if line := next((line for line, (found, ours) in pairs if found != ours), 0):
            yield name, f"differs at line {line}"

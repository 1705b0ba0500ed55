"""The commands `table`, `tables` and `check`."""

import os
import re
from argparse import Namespace
from collections.abc import Iterator
from itertools import chain
from typing import Any

from gmpy2 import mpz

from enumerate.cli.command import (
    FAMILY_OPTIONS,
    JOBS,
    Argument,
    command,
    has_family_options,
    number,
    switch,
    variant_of,
)
from enumerate.cli.console import Console
from enumerate.exact.progress import track
from enumerate.families.registry import FAMILIES
from enumerate.formats.decoding import name_of, read_text
from enumerate.formats.writing import replacing
from enumerate.oeis import bfile, registry
from enumerate.oeis.entries import MOST_DIGITS, Entry, of_family
from enumerate.oeis.identification import COUNTS_OF_A_FAMILY, identify

DIFFERENT = 1


def _entry(name: str, args: Namespace) -> Entry:
    if not registry.is_a_number(name):
        variant = variant_of(name, args)
        variant(1)
        return of_family(variant)
    if has_family_options(args):
        raise ValueError(f"{name} is one fixed sequence, so the options of families do not apply")
    return registry.SEQUENCES[registry.a_number(name)]


@command(
    "A258620 --to 20",
    Argument("sequence", "an A-number, or a family", metavar="SEQUENCE"),
    *FAMILY_OPTIONS,
    number(
        "--to",
        "the last index (for an A-number, by default as in tables/, or 100 terms)",
        "N",
        None,
    ),
    Argument("--format", "the default is a b-file", choices=["bfile", "csv"], default="bfile"),
    Argument("--output", "write to this file", metavar="FILE"),
)
def table_command(args: Namespace, console: Console) -> None:
    """The terms of an OEIS sequence, or the counts of a family, as a b-file."""
    entry = _entry(args.sequence, args)
    if args.to is None and not registry.is_a_number(args.sequence):
        raise ValueError("the table of a family needs --to N, its last number of leaves")
    terms = entry.usual_terms() if args.to is None else entry.terms(args.to)
    too_long = mpz(10) ** MOST_DIGITS
    if long := [index for index, value in terms.items() if value >= too_long]:
        console.note(
            f"the OEIS takes terms of up to {MOST_DIGITS} digits, and a({long[0]}) is the"
            f" first with more; --to {long[0] - 1} stops before it"
        )
    lines: Iterator[str]
    if args.json:
        lines = (f'{{"n": {index}, "value": "{value!s}"}}\n' for index, value in terms.items())
    elif args.format == "csv":
        lines = chain([bfile.CSV_HEADER + "\n"], bfile.lines_of(terms, ","))
    else:
        lines = bfile.lines_of(terms)
    if args.output in (None, "-"):
        for line in track(lines, "writing", len(terms)):
            console.write(line)
    else:
        with replacing(args.output) as stream:
            stream.writelines(map(str.encode, track(lines, "writing", len(terms))))


@command(
    "--check",
    Argument("folder", "the default is tables", metavar="DIR", nargs="?", default="tables"),
    switch("--check", "write nothing, and only compare"),
    JOBS,
)
def tables_command(args: Namespace, console: Console) -> int:
    """Regenerate every b-file, the papers' tables and their index."""
    from enumerate.oeis import tables

    if os.path.exists(args.folder) and not os.path.isdir(args.folder):
        raise ValueError(f"{args.folder} is not a folder")
    files = tables.generated(args.jobs or 1)
    if not args.check:
        tables.write_all(args.folder, files)
        console.result(f"wrote {len(files)} files to {args.folder}", written=len(files))
        return 0
    differences = list(tables.differences(args.folder, files))
    for name, how in differences:
        console.result(name, how, file=name, agrees=False, difference=how)
    if not differences:
        console.result(
            f"all {len(files)} files in {args.folder} agree", files=len(files), agrees=True
        )
    return DIFFERENT if differences else 0


def _identify(terms: Any, console: Console) -> int:
    matches = identify(terms)
    for name, first, title in matches:
        console.result(
            name,
            f"agrees from index {first}",
            title,
            id=name,
            agrees=True,
            first=first,
            title=title,
        )
    if not matches:
        console.note("no registered sequence agrees")
    return 0 if matches else DIFFERENT


@command(
    "tables/b258620.txt",
    Argument(
        "file",
        "a b-file, or terms such as 1,2,13,114; - is standard input",
        metavar="B-FILE",
        nargs="?",
    ),
    Argument("--id", "its A-number or family, unless its name or a comment says", metavar="ID"),
    *FAMILY_OPTIONS,
)
def check_command(args: Namespace, console: Console) -> int:
    """Compare a b-file with the engine, or name the sequences that agree with terms or rules."""
    has_rules = args.rules is not None or args.rules_file is not None
    if args.file is None or (args.file.lower() in FAMILIES and not os.path.exists(args.file)):
        if not (args.file or args.id or has_rules):
            raise ValueError("give a b-file, some terms, a family or --rules")
        return _identify(
            variant_of(args.file or args.id or "grammar", args)(COUNTS_OF_A_FAMILY), console
        )
    is_typed = re.fullmatch(r"[\d\s,]*[\s,][\d\s,.]*", args.file) and not os.path.exists(args.file)
    text, name = (
        (args.file, "the terms") if is_typed else (read_text(args.file), name_of(args.file))
    )
    sequence = args.id or ("grammar" if has_rules else bfile.named_sequence(text, name))
    if sequence is None:
        return _identify(bfile.terms_in(text, name), console)
    found = bfile.parse_bfile(text, name)
    difference = bfile.first_difference(found, _entry(sequence, args))
    if difference:
        index, value, expected = difference
        console.result(
            sequence, difference, id=sequence, agrees=False, n=index, found=value, expected=expected
        )
        return DIFFERENT
    first, last = min(found), max(found)
    agreement = f"agrees from index {first} to {last}"
    console.result(sequence, agreement, id=sequence, agrees=True, first=first, last=last)
    return 0

"""The commands `table`, `tables` and `check`, which write and verify the terms of sequences."""

import os
import re
from argparse import Namespace
from collections.abc import Iterator
from itertools import chain
from typing import Any

from gmpy2 import mpz

from enumerate.cli.columns import (
    TEXT,
    Column,
    Table,
    json_only,
)
from enumerate.cli.command import Argument, command, note_unused, number, switch
from enumerate.cli.console import Console
from enumerate.cli.family_options import (
    FAMILY_OPTIONS,
    has_family_options,
    variant_of,
)
from enumerate.cli.layouts import JsonLayout
from enumerate.cli.options import (
    JOBS,
)
from enumerate.exact.progress import track
from enumerate.families.registry import FAMILIES
from enumerate.formats.decoding import name_of, read_text
from enumerate.formats.writing import replacing
from enumerate.oeis import bfile, registry
from enumerate.oeis.entries import MOST_DIGITS, Entry, of_family
from enumerate.oeis.identification import COUNTS_OF_A_FAMILY, identify

# The exit status of a check that found a difference.
DIFFERENT = 1

_TERMS = Table(
    Column("n", "the index"),
    Column("value", "the term, after a space in a b-file or a comma in CSV", heading="a(n)"),
)
_SUMMARY = Table(
    Column("summary", "a sentence that says what was done", TEXT),
    json_only("written", "the number of files written"),
    json_only("files", "the number of files checked"),
    json_only("agrees", "true after a check"),
)
_DIFFERENCES = Table(
    Column("file", "the name of a file that differs"),
    json_only("agrees", "false"),
    Column("difference", "how it differs"),
    when="if --check finds differences",
)
_ID = Column("id", "the sequence")
_VERDICT = Column("verdict", "which terms agree, or the first that differs", TEXT)
_AGREES = json_only("agrees", "whether all terms agree")
_FIRST = json_only("first", "the first index that agrees")
_CHECKED = Table(
    _ID,
    _VERDICT,
    _AGREES,
    _FIRST,
    json_only("last", "the last index that agrees"),
    json_only("n", "the first index that differs"),
    json_only("found", "the file's term there"),
    json_only("expected", "the right term"),
    when="for a b-file of a known sequence",
)
_MATCHES = Table(
    _ID, _VERDICT, _AGREES, _FIRST, Column("title", "what it counts"), when="for terms or rules"
)


def entry_of(name: str, args: Namespace) -> Entry:
    """Return the sequence that an A-number names, or the counts of a family."""
    if not registry.is_a_number(name):
        variant = variant_of(name, args)
        # Making one family refuses the options that do not apply.
        variant(1)
        return of_family(variant)
    if has_family_options(args):
        raise ValueError(f"{name} is one fixed sequence, so the options of families do not apply")
    return registry.SEQUENCES[registry.a_number(name)]


@command(
    "A258620 --to 20",
    Argument("sequence", "An A-number or a family.", metavar="SEQUENCE"),
    *FAMILY_OPTIONS,
    number(
        "--to",
        "Stop at this index, which a family needs. By default, an A-number goes as far as"
        " `enumerate tables` takes it, or to 100 terms.",
        "N",
        None,
    ),
    Argument(
        "--format",
        "Write a b-file (the default) or CSV.",
        choices=["bfile", "csv"],
        default="bfile",
    ),
    Argument("--output", "Write to this file.", metavar="FILE"),
    prints=[_TERMS],
)
def table_command(args: Namespace, console: Console) -> None:
    """Write the terms of an OEIS sequence, or the counts of a family, as a b-file."""
    entry = entry_of(args.sequence, args)
    if args.to is None and not registry.is_a_number(args.sequence):
        raise ValueError("the table of a family needs --to N, its last number of leaves")
    terms = entry.usual_terms() if args.to is None else entry.terms(args.to)
    too_long = mpz(10) ** MOST_DIGITS
    if long_indices := [index for index, value in terms.items() if value >= too_long]:
        console.note(
            f"the OEIS takes terms of up to {MOST_DIGITS} digits, and a({long_indices[0]}) is the"
            f" first with more; --to {long_indices[0] - 1} stops before it"
        )
    is_named_csv = (args.output or "").lower().endswith(".csv")
    if is_named_csv and not args.json and "--format" not in args.typed_options:
        console.note(f"{args.output} is written as a b-file; --format csv writes CSV")
    lines: Iterator[str]
    if args.json:
        note_unused(args, console, "with --json", "--format")
        layout = JsonLayout(_TERMS)
        lines = (layout.text([{"n": n, "value": str(value)}]) for n, value in terms.items())
    elif args.format == "csv":
        lines = chain([bfile.CSV_HEADER + "\n"], bfile.lines_of(terms, ","))
    elif args.header:
        # A comment keeps the b-file valid.
        headings = " ".join(column.heading or column.name for column in _TERMS.columns)
        lines = chain([f"# {headings}\n"], bfile.lines_of(terms))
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
    Argument(
        "folder",
        "The folder of the tables (default: tables).",
        metavar="DIR",
        nargs="?",
        default="tables",
    ),
    switch("--check", "Only compare the files, and write nothing."),
    JOBS,
    prints=[_SUMMARY, _DIFFERENCES],
)
def tables_command(args: Namespace, console: Console) -> int:
    """Regenerate every b-file, the papers' tables and their index."""
    from enumerate.oeis import tables

    if os.path.exists(args.folder) and not os.path.isdir(args.folder):
        raise ValueError(f"{args.folder} is not a folder")
    files = tables.generated(args.jobs or 1)
    if not args.check:
        tables.write_all(args.folder, files)
        console.start(_SUMMARY)
        console.row(summary=f"wrote {len(files)} files to {args.folder}", written=len(files))
        return 0
    if differences := list(tables.differences(args.folder, files)):
        console.start(_DIFFERENCES)
        console.rows(
            {"file": name, "agrees": False, "difference": how} for name, how in differences
        )
        return DIFFERENT
    summary = f"all {len(files)} files in {args.folder} agree"
    console.start(_SUMMARY)
    console.row(summary=summary, files=len(files), agrees=True)
    return 0


def _identify(terms: Any, console: Console) -> int:
    """Print the registered sequences that agree with the terms, and return the exit status."""
    matches = identify(terms)
    console.start(_MATCHES)
    for name, first, title in matches:
        verdict = f"agrees from index {first}"
        console.row(id=name, verdict=verdict, agrees=True, first=first, title=title)
    if not matches:
        console.note("no registered sequence agrees")
    return 0 if matches else DIFFERENT


@command(
    "tables/b258620.txt",
    Argument(
        "file",
        "A b-file (- is standard input), or terms such as 1,2,13,114.",
        metavar="B-FILE",
        nargs="?",
    ),
    Argument("--id", "The A-number or family, if the file does not name it.", metavar="ID"),
    *FAMILY_OPTIONS,
    prints=[_CHECKED, _MATCHES],
)
def check_command(args: Namespace, console: Console) -> int:
    """Compare a b-file with the engine, or name the sequences that agree with terms or rules."""
    has_rules = args.rules is not None or args.rules_file is not None
    if args.file is None or (args.file.lower() in FAMILIES and not os.path.exists(args.file)):
        if not (args.file or args.id or has_rules):
            raise ValueError("give a b-file, some terms, a family or --rules")
        if args.file:
            note_unused(args, console, "when a family takes the place of the b-file", "--id")
        return _identify(
            variant_of(args.file or args.id or "grammar", args)(COUNTS_OF_A_FAMILY), console
        )
    is_typed = re.fullmatch(r"[\d\s,]*[\s,][\d\s,.]*", args.file) and not os.path.exists(args.file)
    if is_typed:
        text, name = args.file, "the terms"
    elif re.fullmatch(r"[Aa]\d+", args.file) and not os.path.exists(args.file):
        raise ValueError(
            f"there is no file {args.file}; `check FILE --id {args.file}` compares a b-file with"
            f" that sequence, and `table {args.file}` prints its terms"
        )
    else:
        text, name = read_text(args.file), name_of(args.file)
    sequence = args.id or ("grammar" if has_rules else bfile.named_sequence(text, name))
    if sequence is None:
        note_unused(args, console, "without --id FAMILY", *(item.name for item in FAMILY_OPTIONS))
        return _identify(bfile.terms_in(text, name), console)
    if is_typed and len(re.findall(r"\d+", text)) > 2 and "\n" not in text:
        raise ValueError(
            "terms without their indices cannot be compared with one sequence: give a b-file, or"
            " the terms alone to look them up"
        )
    found = bfile.parse_bfile(text, name)
    difference = bfile.first_difference(found, entry_of(sequence, args))
    console.start(_CHECKED)
    if difference:
        index, value, expected = difference
        console.row(
            id=sequence, verdict=difference, agrees=False, n=index, found=value, expected=expected
        )
        return DIFFERENT
    first, last = min(found), max(found)
    agreement = f"agrees from index {first} to {last}"
    console.row(id=sequence, verdict=agreement, agrees=True, first=first, last=last)
    return 0

"""The NEXUS dialect of Jane and TreeMap: a host tree, a parasite tree, and a RANGE of links."""

import re
from typing import NamedTuple

from enumerate.formats.cells import Row
from enumerate.structures.newick.lexer import Masked

_START = re.compile(r"\s*+(?:#nexus|begin\b|\[)", re.IGNORECASE)
_BLOCK = re.compile(r"\bbegin\s++(?:host|parasite|distribution)\s*+;", re.IGNORECASE)
_COMMAND = re.compile(r"[\s\0]*+(?:#nexus\b[\s\0]*+)?(\w*+)", re.IGNORECASE)
_ENTRY = re.compile(r"[^,;\s\0][^,;]*+")


class JaneFile(NamedTuple):
    """The trees as Newick and the entries of RANGE, each on the lines that it has in the file."""

    trees: str
    links: str


def jane_file(text: str) -> JaneFile | None:
    """Return the parts of a file of Jane or TreeMap, or None for any other text."""
    if not (_START.match(text) and _BLOCK.search(text)):
        return None
    masked, block, trees, links = Masked(text), "", "", ""

    def extended(part: str, start: int, end: int) -> str:
        missing_lines = masked.error(start, "").line - 1 - part.count("\n")
        return part + "\n" * missing_lines + masked.spelled(start, end) + ";"

    for start, end in masked.statements():
        command = _COMMAND.match(masked.text, start, end)
        assert command is not None
        word = command[1].lower()
        if word in ("begin", "end", "endblock"):
            block = "".join(masked.words(command.end(), end)).lower()
        elif word == "tree" and block in ("host", "parasite"):
            if (equals := masked.text.find("=", start, end)) < 0:
                raise masked.error(command.start(1), "this TREE command has no '='")
            if trees.count(";\n") == 2:
                raise masked.error(command.start(1), "a tanglegram has two trees; this is a third")
            trees = extended(trees, equals + 1, end) + "\n"
        elif word == "range" and block == "distribution":
            if links:
                raise masked.error(command.start(1), "this is a second RANGE command")
            links = extended(links, command.end(), end)
    return JaneFile(trees, links) if trees or links else None


def range_rows(text: str) -> list[Row]:
    """Return a row for each entry of `parasite: host, parasite: host;`."""
    masked, rows, line, counted = Masked(text), [], 1, 0
    for entry in _ENTRY.finditer(masked.text):
        line += masked.text.count("\n", counted, entry.start())
        counted = entry.start()
        if (colon := masked.text.find(":", *entry.span())) < 0:
            return []
        ends = masked.words(entry.start(), colon), masked.words(colon + 1, entry.end())
        rows.append(Row(line, masked.spelled(*entry.span()), [" ".join(end) for end in ends]))
    return rows

"""Find which format a text is in, and hand it to that format's reader."""

import re
from collections.abc import Callable, Iterator
from typing import TYPE_CHECKING, TypeAlias

from enumerate.exact.arguments import ParseError, quoted
from enumerate.formats import jplace, mega, newick_file, nexus, phylip, spreadsheet, traces
from enumerate.formats.newick_file import Found
from enumerate.structures.newick.lexer import COMMENT, Masked
from enumerate.structures.tree import Tree

if TYPE_CHECKING:
    from enumerate.structures.matrices import DistanceMatrix

Item: TypeAlias = "Found | Tree | DistanceMatrix"

_XML = re.compile(r"\s*+<(?:[?!]|[\w:]++[^<>]*+>\s*+<)")
_SEQUENCES = "holds sequences, and no tree or distances"
_NOT_READ = {
    r"(?is)\s*+(?:[a-z][^;(]*+;\s*+)*?[tx]read\b": "this is a TNT file; export it as NEXUS",
    r"\s*+>.*\n[A-Za-z?-]++\n": f"this FASTA file {_SEQUENCES}",
    r"\s*+\d++[ \t]++\d++.*\n\s*+\S.*[ \t][A-Za-z?-]{4,}\n": f"this PHYLIP file {_SEQUENCES}",
    r"\s*+(?:CLUSTAL|# STOCKHOLM)": f"this alignment {_SEQUENCES}",
}
_JSON = re.compile(r'[\s\[]*+\{\s*+(?:"|\}[\s\]]*+\Z)')
# To the Newick lexer, an array is one comment.
_JSON_ARRAY = re.compile(r'\s*+\[[\s\[]*+(?:"|-?[\d.]++\s*+[],eE]|\])')
_FILLED = re.compile(rf"[^\s{COMMENT}]")
_UNKNOWN = "this is neither Newick, NEXUS nor a distance matrix"
_READ_WHOLE = "a file that has no columns to choose from was read whole"
# A fork that no label of a matrix would hold.
_FORK = re.compile(r"\([\s\0]*+\(|\)[^()\n]*+\)|\)[^()\s]*+[\s\0]*+;[ \t\0]*+$", re.MULTILINE)


def items_in(text: str, note: Callable[[str], None], column: str | None = None) -> Iterator[Item]:
    """Return the trees or matrices of a text. `column` chooses among those of a table."""
    found = _self_declared_items(text)
    if isinstance(found, Masked):
        return _table_items(found, note, column)
    if column is not None:
        note(_READ_WHOLE)
    return found


def _self_declared_items(text: str) -> Iterator[Item] | Masked:
    """Read a format that its start gives away. Any other text is returned, masked."""
    if _XML.match(text):
        from enumerate.formats.xml_trees import xml_trees

        return xml_trees(text)
    if mega.is_mega(text):
        return iter([mega.mega_matrix(text)])
    if jplace.is_jplace(text):
        return jplace.jplace_trees(text)
    masked = Masked(text)
    if nexus.is_nexus(masked):
        return nexus.nexus_contents(masked)
    if newick_file.starts_with_a_tree(masked):
        return newick_file.newick_trees(masked)
    if _JSON.match(text) or (_JSON_ARRAY.match(text) and not _FILLED.search(masked.text)):
        raise ParseError(
            "this looks like JSON, of which only jplace is read; export Newick or CSV", 1
        )
    for pattern, cause in _NOT_READ.items():
        if re.match(pattern, text[:100_000]):
            raise ParseError(cause, 1)
    return masked


def _table_items(masked: Masked, note: Callable[[str], None], column: str | None) -> Iterator[Item]:
    """Read a trace of trees or a matrix, which only their rows and columns give away."""
    text = masked.original
    if delimiter := traces.trace_delimiter(masked):
        return traces.trace_trees(text, delimiter, note, column)
    if masked.text.rstrip().endswith(");"):
        raise _unknown_format(masked)
    if phylip.is_phylip(text):
        if column is not None:
            note(_READ_WHOLE)
        return phylip.phylip_matrices(text)
    if spreadsheet.looks_like_a_matrix(text):
        try:
            return iter(spreadsheet.spreadsheet_contents(text, note, column))
        except ParseError:
            if spreadsheet.is_tabular(text):
                raise
    raise _unknown_format(masked)


def _unknown_format(masked: Masked) -> ParseError:
    """Say what is known about a text that no reader takes."""
    start = first.start() if (first := _FILLED.search(masked.text)) else len(masked.text)
    bracket = masked.text.find("(")
    if bracket >= 0 and _FORK.search(masked.text, bracket):
        before = masked.spelled(start, bracket).strip()
        # Several lines before the first bracket are a text of their own, such as a report.
        if "\n" not in before:
            return masked.error(
                start, f"a tree starts with '(', and {quoted(before)} stands before it"
            )
    # A comment that is never closed hides all the rest, and this raises its error.
    next(masked.statements(), None)
    return masked.error(start, _UNKNOWN)

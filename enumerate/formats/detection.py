"""Which format a text is in, and so which reader it goes to."""

import re
from collections.abc import Iterator
from typing import TYPE_CHECKING, TypeAlias

from enumerate.exact.arguments import ParseError, quoted
from enumerate.formats import mega, newick_file, nexus, phylip, spreadsheet
from enumerate.formats.cells import is_number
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
    r'(?s)\s*+\{\s*+".*"(?:children|tree)"': "this is Auspice JSON; export it as Newick",
    r'\s*+(?:\[\s*+)?\{\s*+"': "this is JSON, which is not read; export Newick or CSV",
    r"\s*+>.*\n[A-Za-z?-]++\n": f"this FASTA file {_SEQUENCES}",
    r"\s*+\d++[ \t]++\d++.*\n\s*+\S.*[ \t][A-Za-z?-]{4,}\n": f"this PHYLIP file {_SEQUENCES}",
    r"\s*+(?:CLUSTAL|# STOCKHOLM)": f"this alignment {_SEQUENCES}",
}
# A fork that no label of a matrix would hold.
_FORK = re.compile(r"\([\s\0]*+\(|\)[^()\n]*+\)|\)[^()\s]*+[\s\0]*+;[ \t\0]*+$", re.MULTILINE)


def items_in(text: str) -> Iterator[Item]:
    if _XML.match(text):
        from enumerate.formats.xml_trees import xml_trees

        return xml_trees(text)
    if mega.is_mega(text):
        return iter([mega.mega_matrix(text)])
    masked = Masked(text)
    if nexus.is_nexus(masked):
        return nexus.nexus_contents(masked)
    if newick_file.starts_with_a_tree(masked):
        return newick_file.newick_trees(masked)
    for pattern, cause in _NOT_READ.items():
        if re.match(pattern, text[:100_000]):
            raise ParseError(cause, 1)
    if newick_file.has_a_column_of_trees(text):
        return newick_file.column_trees(text)
    is_counted = phylip.starts_a_matrix(text.lstrip().partition("\n")[0])
    if (is_counted or spreadsheet.looks_like_a_matrix(text)) and not masked.text.rstrip().endswith(
        ");"
    ):
        return _matrices(text)
    start = len(masked.text) - len(masked.text.lstrip(COMMENT + " \t\n"))
    if (bracket := masked.text.find("(")) >= 0 and _FORK.search(masked.text, bracket):
        before = quoted(masked.spelled(start, bracket).strip())
        raise masked.error(start, f"a tree starts with '(', and {before} stands before it")
    # A comment that is never closed hides all the rest.
    for _ in masked.statements():
        break
    raise masked.error(start, "this is neither Newick, NEXUS nor a distance matrix")


def _matrices(text: str) -> Iterator[Item]:
    lines = [(i, line) for i, line in enumerate(text.split("\n"), 1) if line.strip()]
    # A triangle of whole numbers without labels starts as PHYLIP does.
    widths = [len(line.split()) for _, line in lines]
    is_triangle = len(lines) > 1 and widths == list(range(1, len(lines) + 1))
    is_bare = is_triangle and all(is_number(line.split()[0]) for _, line in lines)
    is_bare = is_bare and (lines[0][1].strip() != str(len(lines) - 1) or _has_no_diagonal(lines))
    if phylip.starts_a_matrix(lines[0][1]) and not is_bare:
        return phylip.phylip_matrices(lines)
    return iter(spreadsheet.spreadsheet_contents(text))


def _has_no_diagonal(lines: list[tuple[int, str]]) -> bool:
    """Or else it is PHYLIP's lower triangle, with numbers for names."""
    return any(line.split()[-1].strip("0.") for _, line in lines[1:])

"""Finding the leaf that a cell of a table names, however the program that wrote it spells it."""

import re
from collections.abc import Callable

from enumerate.exact.arguments import quoted
from enumerate.formats.cells import Row
from enumerate.formats.writing import unguarded
from enumerate.structures.labels import check_distinct, r_spelling, relaxed_spelling
from enumerate.structures.tree import Tree

# NumPy writes 1 as 1.000000000000000000e+00, pandas may write 1.0, and R writes 1e+05.
_FLOAT = re.compile(r"\d++(?:\.\d++(?:[eE]\+\d\d)?|[eE]\+\d\d)", re.ASCII)
_LARGEST_EXACT_FLOAT = 2**53


def integer_spelling(cell: str) -> str:
    """Return the digits of an integer that was written as a float, or else the cell."""
    if _FLOAT.fullmatch(cell) and float(cell) < _LARGEST_EXACT_FLOAT and float(cell).is_integer():
        return str(int(float(cell)))
    return cell


class Leaves:
    """The labels of one tree, found by any spelling that is not ambiguous."""

    def __init__(self, tree: Tree, owner: str) -> None:
        self.labels, self.owner = [label for label in tree.labels if label], owner
        check_distinct(self.labels, owner)
        self._exact = frozenset(self.labels)
        self._spellings: list[tuple[Callable[[str], str], dict[str, str | None]]] = []
        for spelled in (str, relaxed_spelling, r_spelling):
            known: dict[str, str | None] = {}
            for label in self.labels:
                known[spelled(label)] = None if spelled(label) in known else label
            self._spellings.append((spelled, known))

    def find(self, cell: str, is_heading: bool = False) -> str | None:
        """Return the label that `cell` spells. Headings match loosely, because R rewrites them."""
        if cell in self._exact or not cell:
            return cell or None
        texts = dict.fromkeys([cell, unguarded(cell), cell.strip("'"), integer_spelling(cell)])
        for spelled, known in self._spellings if is_heading else self._spellings[:2]:
            for text in texts:
                if label := known.get(spelled(text)):
                    return label
        return None

    def named(self, cell: str, row: Row, is_heading: bool = False) -> str:
        """Return the label that `cell` spells, or raise an error that points into `row`."""
        if label := self.find(cell, is_heading):
            return label
        raise row.error(f"{quoted(cell)} is no leaf of {self.owner}", cell)

"""The sequences of the five papers and of the basic families, with the offsets of the OEIS."""

import re
from collections.abc import Iterable, Iterator, Sequence
from itertools import islice

from gmpy2 import mpz

from enumerate.exact.arguments import unknown_name_error
from enumerate.exact.polynomials import Packed
from enumerate.families.registry import Variant
from enumerate.laws import additive, cherries, multifurcating
from enumerate.null_models.shapes import SHAPES
from enumerate.oeis import related_sequences
from enumerate.oeis.entries import Entry, of_family, trees, triangle
from enumerate.recurrences import dendrogram, duplication, labeled, schroeder, shapes, tanglegram
from enumerate.statistics.cherries import CHERRIES


def _from_two_leaves(rows: Iterable[Sequence[mpz]]) -> Iterator[Sequence[mpz]]:
    """Drop the row of one leaf and the column of zeros."""
    return (row[1:] for row in islice(rows, 1, None))


def _strong_nodes(m: int) -> Iterator[Sequence[mpz]]:
    """Return m rows of strong Schröder trees by their internal nodes."""
    return _from_two_leaves(schroeder.INTERNAL_NODES.rows(m + 1))


def _strong_nodes_reversed(m: int) -> Iterator[Sequence[mpz]]:
    return (row[::-1] for row in _strong_nodes(m))


def _first_runs(m: int) -> Iterator[Sequence[mpz]]:
    """Return m rows of A092582: all strong Schröder trees, and then those of each root arity."""
    return ((sum(row), *row[2:]) for row in schroeder.ROOT_ARITY.rows(m))


def _avoiding_segments(m: int) -> Iterator[Sequence[mpz]]:
    """Return m rows of A094112, which moves A092582 right and adds its last two columns."""
    return ((mpz(0), *row[:-2], sum(row[-2:]))[-len(row) :] for row in _first_runs(m))


def _shape_cherries(m: int) -> Iterator[Sequence[mpz]]:
    """Yield m rows of binary shapes by their cherries, padded with zeros."""
    for n in range(2, m + 2):
        row = additive.counts(n, CHERRIES, SHAPES)
        yield (*row, *[mpz(0)] * (n - 1 - len(row)))


def _shape_nodes(m: int) -> Iterator[Sequence[mpz]]:
    """Return m rows of multifurcating shapes by their internal nodes."""
    polynomials = multifurcating.shapes_by_nodes(m + 1, Packed.one(shapes.multifurcating(m + 1)))
    return _from_two_leaves(map(Packed.coefficients, polynomials))


def _tied_levels(m: int) -> Iterator[Sequence[mpz]]:
    """Return m rows of ranked trees with ties by their levels."""
    polynomials = multifurcating.ties_by_levels(m + 1, Packed.one(dendrogram.with_ties(m + 1)))
    return _from_two_leaves(map(Packed.coefficients, polynomials))


def _half(row: int) -> int:
    return (row + 1) // 2


_STRONG, _WEAK = Variant("strong-schroeder"), Variant("weak-schroeder")
_ROOTED, _UNROOTED = Variant("duplication-trees"), Variant("duplication-trees", ("unrooted",))
_RANKED_SHAPES, _TIES = Variant("ranked-trees", ("unlabeled",)), Variant("ranked-trees", ("ties",))

SEQUENCES: dict[str, Entry] = {
    "A001147": of_family(trees(), 0, 400, extra_leaves=1),
    "A000311": of_family(trees("multifurcating"), 0, 375),
    "A001190": of_family(trees("unlabeled"), 0, 1000),
    "A000669": of_family(trees("unlabeled", "multifurcating"), 1, 600),
    "A000672": of_family(trees("unrooted", "unlabeled"), 0, 600, extra_leaves=2),
    "A129860": of_family(trees("unrooted", "unlabeled"), 2, 600),
    "A007827": of_family(trees("unrooted", "unlabeled", "multifurcating"), 0, 600, zeroth=1),
    "A000108": of_family(Variant("plane-trees"), 0, 500, extra_leaves=1),
    "A001003": of_family(Variant("plane-trees", ("multifurcating",)), 0, 500, extra_leaves=1),
    "A006472": of_family(Variant("ranked-trees"), 1, 250),
    "A000111": of_family(_RANKED_SHAPES, 0, 485, extra_leaves=1),
    "A005121": of_family(_TIES, 1, 250),
    "A264868": of_family(_ROOTED, 1, 1000),
    "A086521": of_family(_UNROOTED, 2, 600),
    "A258620": of_family(Variant("tanglegrams"), 1, 366),
    "A259114": of_family(Variant("tanglegrams", ("unordered",)), 1, 300),
    "A259115": of_family(Variant("tanglegrams", ("unrooted",)), 1, 300),
    "A259116": of_family(Variant("tanglegrams", ("unrooted", "unordered")), 1, 300),
    "A258486": of_family(Variant("tangled-chains", length=3), 1, 150),
    "A258487": of_family(Variant("tangled-chains", length=4), 1, 120),
    "A258488": of_family(Variant("tangled-chains", length=5), 1, 100),
    "A258489": of_family(Variant("tangled-chains", length=6), 1, 90),
    "A258485": of_family(Variant("tangled-chains", length=7), 1, 80),
    "A001710": of_family(_STRONG, 0, 400, zeroth=1),
    "A000670": of_family(_WEAK, 0, 424, extra_leaves=1),
    "A018819": Entry("binary partitions of n", 0, tanglegram.binary_partition_table, 2000),
    "A000123": Entry(
        "binary partitions of 2n", 0, lambda n: tanglegram.binary_partition_table(2 * n)[::2], 2000
    ),
    "A001181": Entry("Baxter numbers", 0, tanglegram.baxter_table, 500),
    "A264869": triangle("p(n, k)", 2, _ROOTED, lambda m: duplication.ROOTED.rows(m + 1)),
    "A264870": triangle("a(n, k)", 0, _UNROOTED, lambda m: duplication.CANONICAL.rows(m + 1)),
    "A145324": triangle("strong Schröder trees by internal nodes", 1, _STRONG, _strong_nodes),
    "A136124": triangle("A145324 with its rows reversed", 2, _STRONG, _strong_nodes_reversed),
    "A143491": triangle("A145324 with its rows reversed", 2, _STRONG, _strong_nodes_reversed),
    "A092582": triangle(
        "all strong Schröder trees, then those of each root arity", 1, _STRONG, _first_runs
    ),
    "A094112": triangle(
        "A092582 moved right, its last two columns added", 1, _STRONG, _avoiding_segments
    ),
    "A019538": triangle(
        "weak Schröder trees by levels",
        1,
        _WEAK,
        lambda m: _from_two_leaves(schroeder.STEPS.rows(m + 1)),
    ),
    "A131689": triangle("weak Schröder trees by levels, from 0", 0, _WEAK, schroeder.STEPS.rows),
    "A134991": triangle(
        "labeled multifurcating trees by internal nodes",
        1,
        trees("multifurcating"),
        lambda m: _from_two_leaves(labeled.WARD.rows(m + 1)),
    ),
    "A306364": triangle(
        "labeled binary trees by cherries",
        2,
        trees(),
        lambda m: _from_two_leaves(map(cherries.labeled_cherries, range(1, m + 2))),
        _half,
    ),
    "A301344": triangle(
        "binary shapes by cherries", 1, trees("unlabeled"), _shape_cherries, most_rows=250
    ),
    "A094503": triangle(
        "unlabeled ranked trees by cherries",
        1,
        _RANKED_SHAPES,
        lambda m: dendrogram.ANDRE.rows(m + 1),
        _half,
    ),
    "A106179": triangle(
        "multifurcating shapes by internal nodes",
        2,
        trees("unlabeled", "multifurcating"),
        _shape_nodes,
        most_rows=350,
    ),
    "A008826": triangle("ranked trees with ties by levels", 2, _TIES, _tied_levels, most_rows=400),
    **related_sequences.SEQUENCES,
}

_A_NUMBER = re.compile(r"[Aa](\d{1,6})", re.ASCII)


def is_a_number(text: str) -> bool:
    """Tell whether a user's text is meant as an A-number, and not as a family."""
    return re.match(r"[Aa]?\d", text.strip()) is not None


def a_number(text: str) -> str:
    """Return the registered A-number for one that is typed in either case, or without zeros."""
    match = _A_NUMBER.fullmatch(text.strip())
    name = f"A{match[1].zfill(6)}" if match else text
    if name not in SEQUENCES:
        advice = f"Only {len(SEQUENCES)} sequences are built in; `oeis.ids()` in Python lists them."
        raise unknown_name_error("A-number", name, ids(), advice)
    return name


def ids() -> list[str]:
    """List the registered sequences.

    Returns
    -------
    list of str
        Their A-numbers, in order.

    Examples
    --------
    >>> "A001190" in ids()
    True
    """
    return sorted(SEQUENCES)


def terms(sequence: str, last: int) -> dict[int, mpz]:
    """Compute the first terms of a registered sequence. A triangle is read by rows.

    Parameters
    ----------
    sequence : str
        Its A-number.
    last : int
        The index of the last term.

    Returns
    -------
    dict of int to mpz
        The terms by index, from the sequence's offset.

    Raises
    ------
    ValueError
        If the sequence is not registered, or starts after `last`.
    LimitError
        If `last` is past the limit of its family.

    Examples
    --------
    >>> terms("A006472", 4)
    {1: mpz(1), 2: mpz(1), 3: mpz(3), 4: mpz(18)}
    """
    return SEQUENCES[a_number(sequence)].terms(last)

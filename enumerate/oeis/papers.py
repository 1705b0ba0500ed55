"""The tables of the papers, recomputed. docs/corrections.md says where they differ from print."""

from collections.abc import Callable, Iterator, Sequence
from typing import NamedTuple

import gmpy2
from gmpy2 import mpfr, mpq

from enumerate.asymptotics import growth
from enumerate.exact.magnitude import Estimate, Magnitude, precision, rounded
from enumerate.recurrences import dendrogram, duplication, labeled, schroeder, tanglegram
from enumerate.recurrences.tanglegram import Tangling

Rows = Iterator[Sequence[object]]


class PaperTable(NamedTuple):
    """A table of one of the papers. Its first row is the heading."""

    title: str
    rows: Callable[[], Rows]


def _duplication_counts() -> Rows:
    """Yield the histories, duplication trees, their leading term, and all unrooted trees."""
    yield "n", "DH(n)", "DT(n)", "f(n)", "BT(n)", "DT(n)/BT(n)"
    constant, rate = growth.unrooted_duplication_trees.constants()
    for n in range(3, 21):
        with precision(20):
            leading = rounded(Estimate(gmpy2.log(constant * rate**n / mpfr(n) ** 1.5)), 7)
        trees, every = duplication.DT(n), labeled.unrooted_binary(n)
        share = Magnitude.of(mpq(trees, every))
        yield n, duplication.DH(n), trees, leading.decimal(), every, share.decimal()


def _duplication_triangles() -> Rows:
    """Yield the triangles that count rooted and unrooted duplication trees."""
    yield "n", "k", "p(n,k)", "a(n,k)"
    for n in range(2, 8):
        yield from ((n, k, duplication.p(n, k), duplication.a(n, k)) for k in range(n - 1))


def _dendrogram_counts() -> Rows:
    """Yield the binary trees, the dendrograms, and their difference."""
    yield "n", "BT(n)", "D(n)", "D(n)-BT(n)"
    for n in range(1, 11):
        trees, dendrograms = labeled.binary(n), dendrogram.labeled(n)
        yield n, trees, dendrograms, dendrograms - trees


def _tanglegram_counts() -> Rows:
    """Yield the four kinds of tanglegrams."""
    yield "n", "rooted ordered", "rooted unordered", "unrooted ordered", "unrooted unordered"
    kinds = [Tangling(2, rooted, ordered) for rooted in (True, False) for ordered in (True, False)]
    yield from ((n, *(tanglegram.count(n, kind) for kind in kinds)) for n in range(1, 10))


def _schroeder_triangles() -> Rows:
    """Yield the Schröder trees by each of their statistics."""
    yield "n", "k", "internal nodes", "root arity", "root leaves", "binary nodes", "weak steps"
    triangles = (
        schroeder.t,
        schroeder.root_arity,
        schroeder.root_leaves,
        schroeder.binary_nodes,
        schroeder.g,
    )
    for n in range(1, 7):
        yield from ((n, k, *(triangle(n, k) for triangle in triangles)) for k in range(n + 1))


PAPER_TABLES = {
    "gascuel-table-1.csv": PaperTable("Gascuel et al., Table 1", _duplication_counts),
    "gascuel-figure-3.csv": PaperTable("Gascuel et al., Figure 3", _duplication_triangles),
    "lapointe-table-1.csv": PaperTable("Lapointe and Legendre, Table 1", _dendrogram_counts),
    "billey-table-1.csv": PaperTable("Billey et al., Table 1", _tanglegram_counts),
    "bodini-triangles.csv": PaperTable(
        "Bodini et al., Figures 3 and 4, and the other triangles", _schroeder_triangles
    ),
}

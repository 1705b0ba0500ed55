"""The laws of trees whose nodes may have many children, and of ranked trees with ties."""

from collections.abc import Iterator
from itertools import accumulate

from gmpy2 import divexact, mpq, mpz

from enumerate.exact.polynomials import Marked, Packed, PowerSums
from enumerate.exact.progress import track
from enumerate.recurrences import dendrogram, labeled, plane, shapes
from enumerate.recurrences.laws.law import Counts, Law, Moments, constant


def _plane_nodes(n: int) -> Counts:
    """The Kirkman-Cayley numbers, each from the one before."""
    counts = [mpz(0), mpz(1)]
    for k in range(1, n - 1):
        counts.append(divexact(counts[-1] * ((n - 1 - k) * (n + k)), k * (k + 1)))
    return counts if n > 1 else [mpz(1)]


def _plane_node_moments(n: int) -> Moments:
    """Both come from summing the recurrences of those numbers, in k and in n, over k."""
    if n == 1:
        return constant(0)
    mean = ((n + 1) * mpq(plane.multifurcating(n + 1), plane.multifurcating(n)) - 3 * n + 1) / 4
    return mean, mpq(n * (n - 1), 2) - mean * mean


def shapes_by_nodes(n: int, one: Marked) -> list[Marked]:
    """The Euler transform with each internal node marked, for 1 to n leaves."""
    trees, forests = [one], [one]
    divisor_sums = [one] * (n + 1)
    for m in track(range(2, n + 1), "shapes"):
        total = divisor_sums[m]
        for weight, forest in zip(divisor_sums[1:m], reversed(forests)):
            total += weight * forest
        children = total.over(m)
        trees.append(children.shifted())
        forests.append(children + trees[-1])
        for multiple in range(m, n + 1, m):
            divisor_sums[multiple] += trees[-1].stretched(multiple // m).times(m)
    return trees


def ties_by_levels(n: int, one: Marked) -> Iterator[Marked]:
    """`dendrogram.with_ties_table` with each level marked, for 1 to n leaves."""
    diagonal = [one]
    yield one
    for m in track(range(2, n + 1), "levels"):
        diagonal = [term.times(m - 1 - i) for i, term in enumerate(diagonal)]
        total = sum(diagonal[1:], diagonal[0]).shifted()
        diagonal = list(accumulate(diagonal, initial=total))
        yield total


def last_of(terms: Iterator[Marked]) -> Marked:
    last = next(terms)
    for term in terms:
        last = term
    return last


LABELED = {"internal-nodes": Law(labeled.WARD.row, 5_000)}
UNROOTED_LABELED = {"internal-nodes": Law(lambda n: labeled.WARD.row(max(n - 1, 1)), 5_000)}
PLANE = {"internal-nodes": Law(_plane_nodes, 30_000, _plane_node_moments, 1_000_000)}
SHAPES = {
    "internal-nodes": Law(
        lambda n: shapes_by_nodes(n, Packed.one(shapes.multifurcating(n)))[-1].coefficients(),
        400,
        lambda n: shapes_by_nodes(n, PowerSums.one())[-1].moments(),
        2_000,
    )
}
TIES = {
    "levels": Law(
        lambda n: last_of(ties_by_levels(n, Packed.one(dendrogram.with_ties(n)))).coefficients(),
        500,
        lambda n: last_of(ties_by_levels(n, PowerSums.one())).moments(),
        3_000,
    )
}

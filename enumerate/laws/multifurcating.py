"""The laws of trees whose nodes may have many children, and of ranked trees with ties."""

from collections.abc import Iterator
from functools import reduce
from itertools import accumulate
from operator import add, mul, sub

from gmpy2 import divexact, mpq, mpz

from enumerate.exact.polynomials import Marked, Packed, PowerSums
from enumerate.exact.progress import track
from enumerate.exact.series import binomials, dot
from enumerate.laws.law import Counts, Law, Moments, constant
from enumerate.recurrences import dendrogram, labeled, plane, shapes
from enumerate.statistics.additive import Additive
from enumerate.statistics.height import HEIGHT
from enumerate.statistics.internal_nodes import INTERNAL_NODES
from enumerate.statistics.levels import LEVELS
from enumerate.statistics.statistic import Statistic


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


def _labeled_by_children(n: int, one: Marked, statistic: Additive) -> Marked:
    """Split off the child that holds leaf 1 from the forest of the others."""
    sides = statistic.toll.sides(n)
    assert sides is not None
    tree, children = one, [one.shifted(sides.smaller[1])]
    forests = children[:]
    for m in track(range(2, n + 1), "trees"):
        terms = zip(children, reversed(forests), binomials(m - 1))
        tree = reduce(add, (child.times(ways) * forest for child, forest, ways in terms))
        children.append(tree.shifted(sides.smaller[m]))
        forests.append(tree + children[-1])
    return tree.shifted(sides.offset)


def labeled_law(statistic: Statistic) -> Law | None:
    """Return the law of a statistic on the rooted labeled trees with any polytomies, if known."""
    if statistic == HEIGHT:
        return Law(_labeled_heights, 200)
    if not isinstance(statistic, Additive) or statistic.needs_binary:
        return None

    def counts(n: int) -> Counts:
        one = Packed.one(labeled.multifurcating(n))
        return _labeled_by_children(n, one, statistic).coefficients()

    def moments(n: int) -> Moments:
        return _labeled_by_children(n, PowerSums.one(), statistic).moments()

    return Law(counts, statistic.largest_exact_with_polytomies, moments, 1_000)


def _labeled_heights(n: int) -> Counts:
    """The trees up to each height are the forests of two or more lower ones."""
    ways = [list(binomials(m - 1)) for m in range(n + 1)]
    trees = [mpz(m == 1) for m in range(n + 1)]
    reached = [mpz(0), trees[n]]
    for _ in track(range(1, n), "heights"):
        forests = [mpz(1)]
        for m in range(1, n + 1):
            forests.append(dot(map(mul, ways[m], trees[1:]), reversed(forests)))
        trees = [mpz(0), mpz(1), *map(sub, forests[2:], trees[2:])]
        reached.append(trees[n])
    return list(map(sub, reached[1:], reached))


LABELED: dict[Statistic, Law] = {INTERNAL_NODES: Law(labeled.WARD.row, 5_000)}
UNROOTED_LABELED: dict[Statistic, Law] = {
    INTERNAL_NODES: Law(lambda n: labeled.WARD.row(max(n - 1, 1)), 5_000)
}
PLANE: dict[Statistic, Law] = {
    INTERNAL_NODES: Law(_plane_nodes, 30_000, _plane_node_moments, 1_000_000)
}
SHAPES: dict[Statistic, Law] = {
    INTERNAL_NODES: Law(
        lambda n: shapes_by_nodes(n, Packed.one(shapes.multifurcating(n)))[-1].coefficients(),
        400,
        lambda n: shapes_by_nodes(n, PowerSums.one())[-1].moments(),
        2_000,
    )
}
TIES: dict[Statistic, Law] = {
    LEVELS: Law(
        lambda n: last_of(ties_by_levels(n, Packed.one(dendrogram.with_ties(n)))).coefficients(),
        500,
        lambda n: last_of(ties_by_levels(n, PowerSums.one())).moments(),
        3_000,
    )
}

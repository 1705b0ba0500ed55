"""The laws of trees whose nodes may have many children, and of ranked trees with ties.

A function that takes `one` runs its recurrence over the type of that constant: `Packed` gives the
distribution, and `PowerSums` gives the moments. The integers in each `Law` are its limits on n,
first for the distribution and then for the moments.
"""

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
    """Count the plane trees on n leaves by internal nodes: the Kirkman-Cayley numbers."""
    counts = [mpz(0), mpz(1)]
    for k in range(1, n - 1):
        counts.append(divexact(counts[-1] * ((n - 1 - k) * (n + k)), k * (k + 1)))
    return counts if n > 1 else [mpz(1)]


def _plane_node_moments(n: int) -> Moments:
    """Return the mean and the variance of the number of internal nodes of a plane tree.

    Both come from summing the recurrences of the Kirkman-Cayley numbers over the number of nodes.
    """
    if n == 1:
        return constant(0)
    mean = ((n + 1) * mpq(plane.multifurcating(n + 1), plane.multifurcating(n)) - 3 * n + 1) / 4
    return mean, mpq(n * (n - 1), 2) - mean * mean


def shapes_by_nodes(n: int, one: Marked) -> list[Marked]:
    """Count the shapes of 1 to n leaves by their internal nodes, with the Euler transform."""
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
    """Yield the counts of ranked trees with ties by their levels, for 1 to n leaves.

    This is the recurrence of `dendrogram.with_ties_table`, with each level marked.
    """
    diagonal = [one]
    yield one
    for m in track(range(2, n + 1), "levels"):
        diagonal = [term.times(m - 1 - i) for i, term in enumerate(diagonal)]
        total = sum(diagonal[1:], diagonal[0]).shifted()
        diagonal = list(accumulate(diagonal, initial=total))
        yield total


def last_of(terms: Iterator[Marked]) -> Marked:
    """Return the last of the terms, without keeping the earlier ones."""
    last = next(terms)
    for term in terms:
        last = term
    return last


def _labeled_by_children(n: int, one: Marked, statistic: Additive) -> Marked:
    """Count the labeled trees on n leaves by a statistic that adds a toll for each child.

    The recurrence separates the child that holds leaf 1 from the forest of the other children.
    """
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
    """Count the rooted labeled trees of any arity on n leaves by their height.

    A tree of height at most h + 1 is a leaf, or a forest of two or more trees of height at most h.
    """
    ways = [list(binomials(m - 1)) for m in range(n + 1)]
    trees = [mpz(m == 1) for m in range(n + 1)]
    cumulative = [mpz(0), trees[n]]
    for _ in track(range(1, n), "heights"):
        forests = [mpz(1)]
        for m in range(1, n + 1):
            forests.append(dot(map(mul, ways[m], trees[1:]), reversed(forests)))
        trees = [mpz(0), mpz(1), *map(sub, forests[2:], trees[2:])]
        cumulative.append(trees[n])
    return list(map(sub, cumulative[1:], cumulative))


def _shape_nodes(n: int) -> Counts:
    """Count the shapes on n leaves by their number of internal nodes."""
    return shapes_by_nodes(n, Packed.one(shapes.multifurcating(n)))[-1].coefficients()


def _shape_node_moments(n: int) -> Moments:
    """Return the mean and the variance of the number of internal nodes of a shape."""
    return shapes_by_nodes(n, PowerSums.one())[-1].moments()


def _tied_levels(n: int) -> Counts:
    """Count the ranked trees with ties on n leaves by their number of levels."""
    return last_of(ties_by_levels(n, Packed.one(dendrogram.with_ties(n)))).coefficients()


def _tied_level_moments(n: int) -> Moments:
    """Return the mean and the variance of the number of levels of a ranked tree with ties."""
    return last_of(ties_by_levels(n, PowerSums.one())).moments()


LABELED: dict[Statistic, Law] = {INTERNAL_NODES: Law(labeled.WARD.row, 5_000)}
UNROOTED_LABELED: dict[Statistic, Law] = {
    INTERNAL_NODES: Law(lambda n: labeled.WARD.row(max(n - 1, 1)), 5_000)
}
PLANE: dict[Statistic, Law] = {
    INTERNAL_NODES: Law(_plane_nodes, 30_000, _plane_node_moments, 1_000_000)
}
SHAPES: dict[Statistic, Law] = {INTERNAL_NODES: Law(_shape_nodes, 400, _shape_node_moments, 2_000)}
TIES: dict[Statistic, Law] = {LEVELS: Law(_tied_levels, 500, _tied_level_moments, 3_000)}

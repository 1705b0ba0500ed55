"""Each fast count against the slow formula that defines it."""

from collections import Counter
from fractions import Fraction
from functools import cache
from itertools import product
from math import comb, factorial

import pytest
from sympy.functions.combinatorial.numbers import andre, stirling

from enumerate import LimitError, RankedTrees, TangledChains, Tanglegrams, Trees, clear_caches
from enumerate.families.family import class_of
from enumerate.recurrences import dendrogram, duplication, moved_leaves, schroeder, tanglegram
from enumerate.recurrences.tanglegram import Tangling
from tests import brute


@cache
def slow_p(n, k):
    if n == 2 or not 0 <= k <= n - 2:
        return int(k == 0)
    return sum(slow_p(n - 1, j) for j in range(k + 2))


@cache
def slow_m(f, n, k):
    return 1 if n == f else sum(slow_m(f, n + 1, j) for j in range(max(0, k - 1), n))


def test_duplication_triangles():
    for n in range(3, 30):
        for k in range(-1, n + 1):
            assert duplication.p(n, k) == slow_p(n, k)
            assert n == 3 or 2 * duplication.a(n, k) == slow_p(n, k)
        assert duplication.RDT(n) == 2 * duplication.DT(n) == sum(slow_p(n, k) for k in range(n))
        assert all(duplication.m(30, n, k) == slow_m(30, n, k) for k in range(n - 1))


def test_duplication_histories_correct_the_papers_table():
    counts = [len(brute.histories(n)) for n in range(1, 10)]
    assert [duplication.DH(n) for n in range(1, 10)] == counts
    assert counts[5:] == [183, 1240, 9698, 85820]
    for n in range(2, 80):
        terms = ((n - 2 * r + 1) * duplication.DH(n - r) for r in range(1, n // 2 + 1))
        assert duplication.DH(n) == sum(terms)


@cache
def slow_r(h, n, s, k):
    if n == 0:
        return 1
    total, product = 0, Fraction(1)
    for m in range(n + 1):
        if m:
            product *= Fraction((2 * (s + m * 2**h) - 1) ** k, m * 2**h)
        if (n - m) % 2 == 0:
            total += product * slow_r(h + 1, (n - m) // 2, s + m * 2**h, k)
    return total


def test_r_is_the_papers_recurrence():
    for arguments in product(range(3), range(9), range(4), range(1, 4)):
        assert tanglegram.r(*arguments) == slow_r(*arguments)


@pytest.mark.parametrize("k", [1, 2, 3, 5])
def test_chain_counts_are_the_sum_over_binary_partitions(k):
    for n in (*range(1, 25), 65, 66):
        assert tanglegram.t(n, k) == tanglegram.t_by_partitions(n, k)
    assert tanglegram.t(150, k) * 299**k == slow_r(0, 150, 0, k)


def test_the_short_recurrence_agrees_with_the_levels():
    kinds = [Tangling(1), Tangling(4), Tangling(2, True, False), Tangling(2, False, False)]
    for term in (term for kind in kinds for term in kind.terms() if term.unit == 1):
        for n in (*range(4, 30), 97, 128):
            assert term.by_short_recurrence(n) == term.by_levels(n)


@pytest.mark.parametrize("tangling", [Tangling(2), Tangling(3), Tangling(2, False)], ids=str)
def test_the_bounds_on_symmetries_hold(tangling):
    for n in (3, 4, 5, 8, 16, 17, 64, 101):
        weights = [moved_leaves.relative_weight(n, j, tangling) for j in range(n // 2 + 1)]
        assert all(weight <= moved_leaves.weight_bound(j) for j, weight in enumerate(weights))
        identity = Fraction(int(Trees(n, tangling.rooted).count()) ** tangling.length, factorial(n))
        rest = tanglegram.count(n, tangling) - identity * sum(weights)
        assert rest == 0 if tangling.rooted else 0 <= rest <= 2 * Trees(n).count()
    assert all(moved_leaves.weight_bound(j) * 2**j <= 58 for j in range(100))


def test_the_rare_symmetries_are_rare():
    for n, rooted in product(range(moved_leaves.RARE_FROM, 104), (True, False)):
        trees, tangling = Trees(n, rooted).count(), Tangling(2, rooted, False)
        weights = sum(moved_leaves.relative_weight(n, j, tangling) for j in range(n // 2 + 1))
        plain = weights * trees**2 / factorial(n)
        rare = 2 * Tanglegrams(n, rooted, ordered=False).count() - plain
        assert 0 < rare <= 2 * Trees(n).count() < plain / 2**moved_leaves.RARE_BITS


@pytest.mark.parametrize("length", [1, 2, 3, 50])
def test_the_stated_limit_of_a_chain_is_let_through(length):
    largest = class_of(TangledChains(1, length)).limits()["count"]
    tanglegram.check_size(tanglegram.COUNT_LIMIT, largest, length)
    with pytest.raises(LimitError):
        tanglegram.check_size(tanglegram.COUNT_LIMIT, largest + 1, length)


def test_one_tree_is_a_shape():
    assert TangledChains(200, 1).counts() == Trees(200, labeled=False).counts()


def test_binary_shapes_by_convolution():
    b = [0, 1]
    for n in range(2, 300):
        b.append((sum(b[i] * b[n - i] for i in range(1, n)) + (n % 2 == 0) * b[n // 2]) // 2)
    assert list(Trees(299, labeled=False).counts()) == b[1:]


def test_weak_schroeder_counts_are_ordered_partitions():
    for n in range(1, 40):
        row = [factorial(k) * int(stirling(n - 1, k)) for k in range(n)]
        assert [schroeder.g(n, k) for k in range(n)] == row
        assert schroeder.g(n) == sum(row)


@pytest.mark.parametrize(
    ("statistic", "triangle"),
    [
        ("internal-nodes", schroeder.t),
        ("root-arity", schroeder.root_arity),
        ("root-leaves", schroeder.root_leaves),
        ("binary-nodes", schroeder.binary_nodes),
    ],
)
def test_strong_schroeder_triangles(statistic, triangle):
    for n in range(1, 8):
        seen = Counter(brute.statistics(tree)[statistic] for tree in brute.schroeder_trees(n, True))
        assert all(triangle(n, k) == seen[k] for k in range(-1, n + 2))
    assert sum(triangle(200, k) for k in range(201)) == schroeder.t(200) == factorial(200) // 2


def test_ranked_counts():
    assert all(dendrogram.unlabeled(n) == int(andre(n - 1)) for n in range(1, 60))
    ties = (0, *RankedTrees(40, ties=True).counts())
    for n in range(2, 41):
        assert ties[n] == sum(int(stirling(n, k)) * ties[k] for k in range(1, n))
    assert all(dendrogram.labeled(n) == comb(n, 2) * dendrogram.labeled(n - 1) for n in (2, 9, 99))


@pytest.mark.parametrize(
    ("table", "count"),
    [(dendrogram.unlabeled_table, dendrogram.unlabeled), (schroeder.weak_table, schroeder.weak)],
)
@pytest.mark.parametrize("n", [1, 2, 3, 65, 66, 258, 300])
def test_tables_agree_with_single_counts(table, count, n):
    clear_caches()
    assert table(n) == (0, *map(count, range(1, n + 1)))


def test_no_recursion_is_as_deep_as_n():
    assert duplication.m(1500, 2, 0) == duplication.RDT(1500)
    assert duplication.DH(5000) > duplication.RDT(1500) > duplication.p(1500, 3) > 0


@pytest.mark.parametrize(
    "job",
    [
        lambda: duplication.p(10**9, 1),
        lambda: duplication.m(10**9, 2, 0),
        lambda: tanglegram.t(10, 10**12),
        lambda: tanglegram.r(10**9, 1, 1),
        lambda: tanglegram.t_by_partitions(10**4),
        lambda: schroeder.g(10**9),
        lambda: schroeder.t(10**9, 2),
    ],
)
def test_recurrences_have_limits(job):
    with pytest.raises(LimitError):
        job()

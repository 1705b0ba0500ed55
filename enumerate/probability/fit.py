"""Whether the topologies or shapes in a sample of trees are as frequent as a model says.

The statistic is Pearson's, Σ (O − E)²/E over all members, which is Σ O²/E − N over those met.
"""

import math
from collections import Counter
from collections.abc import Callable, Iterable
from functools import cache, partial
from itertools import combinations_with_replacement
from typing import Any, NamedTuple

import gmpy2
from gmpy2 import comb, fac, mpfr, mpq

from enumerate.exact.arguments import whole
from enumerate.exact.limits import Limit
from enumerate.exact.magnitude import (
    DEFAULT_DIGITS,
    Estimate,
    Magnitude,
    logarithm,
    precision,
    rounded,
)
from enumerate.exact.progress import track
from enumerate.exact.randomness import Seed, bits_of
from enumerate.families.family import class_of, under
from enumerate.families.nulls import model_named, split_table
from enumerate.families.tanglegrams.symmetry import automorphism_count
from enumerate.families.trees import Trees
from enumerate.probability.null_laws import wilson_interval
from enumerate.probability.topologies import chance_of, modelled_tree
from enumerate.recurrences.laws.models import FORESTS, INCREASING, PLANE, SHAPES, SplitModel
from enumerate.structures.blocks import Block
from enumerate.structures.canonical import canonical
from enumerate.structures.labels import check_distinct, positions
from enumerate.structures.newick.writer import texts_of
from enumerate.structures.nodes import leaf_counts
from enumerate.structures.tree import Tree, nodes_of, tree_of

_LEAST_EXPECTED = 5
# The exact test goes through at most so many trees of all the outcomes.
_EXACT_TREES = 200_000
# Draws that nobody has counted out have about so many leaves in all.
_SAMPLED_LEAVES = 2 * 10**7
_SAMPLE_LIMIT = Limit("a sampled test of fit", 20_000_000, "leaves in the file")


class Row(NamedTuple):
    frequency: int
    expected: mpq
    tree: Tree


class Fit(NamedTuple):
    """The members met, the most frequent first, and Pearson's test.

    `method` is `chi-square`, with its `degrees_of_freedom`; `exact`; or `sampled`, with its `draws`
    and the 95% `interval` of the p-value. That of chi-square is a `Magnitude`, and else a fraction.
    """

    rows: list[Row]
    statistic: mpq
    p_value: Any
    method: str
    degrees_of_freedom: int | None = None
    draws: int | None = None
    interval: tuple[float, float] | None = None


def _met(trees: list[Tree], shape: bool) -> Counter[str]:
    first, met = trees[0], Counter[str]()
    known = first.labels
    for i, tree in enumerate(track(trees, "trees"), 1):
        if (tree.n, tree.rooted) != (first.n, first.rooted):
            kinds = [f"{t.n} leaves and {'a' if t.rooted else 'no'} root" for t in (first, tree)]
            raise ValueError(f"the trees differ: tree 1 has {kinds[0]}, and tree {i} {kinds[1]}")
        if shape:
            met[tree.shape().newick()] += 1
            continue
        try:
            check_distinct(tree.labels, f"tree {i}")
            names = [known[j] for j in positions(tree.labels, known, f"tree {i}", "tree 1")]
        except ValueError as error:
            raise ValueError(f"{error}. To count shapes, use --shape") from None
        nodes = nodes_of(tree).topology().with_leaf_names(names)
        met[tree_of(canonical(nodes, tree.rooted)).newick()] += 1
    return met


def _chi_square_tail(statistic: mpq, degrees: int) -> Magnitude:
    if not statistic:
        return Magnitude.of(1)
    with precision(DEFAULT_DIGITS, int(statistic), degrees):
        half, shape = mpfr(statistic) / 2, mpfr(degrees) / 2
        # Q(s + 1, x) = Q(s, x) + x^s·e^−x/s!, here times e^x.
        start = shape % 1
        term = half**start / gmpy2.gamma(start + 1)
        total = gmpy2.erfc(gmpy2.sqrt(half)) * gmpy2.exp(half) if start and half < 1e8 else 0
        total = total or (start and (1 - 0.5 / half) / gmpy2.sqrt(gmpy2.const_pi() * half))
        for step in range(1, degrees // 2 + 1):
            total, term = total + term, term * half / (start + step)
        return rounded(Estimate(gmpy2.log(total) - half, mpfr(1e-15), False), DEFAULT_DIGITS)


def _exact_tail(chances: list[mpq], total: int, observed: mpq) -> mpq:
    tail = mpq(0)
    for outcome in map(Counter, combinations_with_replacement(range(len(chances)), total)):
        if sum(k * k / chances[i] for i, k in outcome.items()) >= (observed + total) * total:
            tail += fac(total) * math.prod(chances[i] ** k / fac(k) for i, k in outcome.items())
    return tail


def _log_sum(frequencies: Any, logs: Any) -> float:
    """log Σ O²/p."""
    import numpy as np

    return float(np.logaddexp.reduce(2 * np.log(frequencies) - np.asarray(logs, dtype=np.float64)))


def _by_arrays(model: SplitModel, n: int, shape: bool, block: Block) -> float:
    """For rooted binary trees, and for equally likely ones. The chances lack a common factor."""
    import numpy as np

    starts = np.asarray(block.starts[:-1], dtype=np.int64)
    compared = (block.unmarked() if shape else block).compared()
    logs = np.zeros(len(starts), dtype=np.float64)
    if model == INCREASING or model.parameter is not None:
        _, scales, size_scales = map(np.asarray, split_table(model, n)[:3])
        sizes = np.array(leaf_counts(block.arities), dtype=np.int64)
        side = np.roll(sizes, -1) * (sizes > 1)
        weights = scales[sizes] + size_scales[sizes] * side * (sizes - side)
        logs += np.add.reduceat(np.log(weights), starts)
    if shape != (model == SHAPES):
        twins = (compared if shape else block.unmarked().compared()).twins
        logs += np.asarray(twins, dtype=np.float64) * math.log(2) * (-1 if shape else 1)
    classes = np.asarray(compared.classes, dtype=np.int32)[starts]
    _, firsts, frequencies = np.unique(classes, return_index=True, return_counts=True)
    return _log_sum(frequencies, logs[firsts])


def _by_members(model: SplitModel, rooted: bool, shape: bool) -> Callable[[Block], float]:
    @cache
    def keyed(text: str) -> tuple[Tree, float]:
        tree = Tree(text, rooted)
        return tree, logarithm(chance_of(tree, model, shape))

    def measure(block: Block) -> float:
        met = Counter(map(keyed, texts_of(block.unmarked().in_order() if shape else block)))
        return _log_sum(list(met.values()), [log for _, log in met])

    return measure


def _sampled_hits(rows: list[Row], null: str, shape: bool, draws: int, seed: Seed) -> int:
    model, first, total = model_named(null), rows[0].tree, sum(row.frequency for row in rows)
    n, rooted = first.n, first.rooted
    _SAMPLE_LIMIT.check(total * n)
    family = under(Trees(n), null) if rooted else Trees(n, False, model != SHAPES, model != FORESTS)
    if (rooted and model != FORESTS) or (not shape and model in (PLANE, FORESTS)):
        measure: Callable[[Block], float] = partial(_by_arrays, model, n, shape)
    else:
        measure = _by_members(model, rooted, shape)
    numbers = {label: i for i, label in enumerate(first.labels, 1)} | {"": 0}
    trees = [(nodes_of(row.tree), row.frequency) for row in rows]
    blocks = [[Block.of(t.arities, map(numbers.__getitem__, t.names))] * k for t, k in trees]
    observed, bits = measure(Block.joined([b for same in blocks for b in same])), bits_of(seed)
    drawn = (class_of(family).drawn(n, bits, total) for _ in track(range(draws), "draws"))
    return sum(measure(block) >= observed - 1e-12 * (1 + abs(observed)) for block in drawn)


def _every_chance(first: Tree, model: SplitModel, shape: bool, most: int) -> list[mpq]:
    """Of each member; of none if they are more than `most`."""
    n, binary = first.n, model != FORESTS
    if n > 40 or Trees(n, first.rooted, not shape, binary).count() > most:
        return []
    chances = []
    for tree in Trees(n, first.rooted, False, binary):
        labelings = 1 if shape else fac(n) // automorphism_count(tree)
        chances += [chance_of(tree, model, shape)] * labelings
    return chances


def goodness_of_fit(
    trees: Iterable[Tree | str],
    null: str = "uniform",
    *,
    shape: bool = False,
    draws: int | None = None,
    seed: Seed = None,
    fitted: int = 0,
) -> Fit:
    """Count the topologies, or each `shape`, and test their frequencies against a null model.

    Chi-square serves if every member is expected 5 times or more; it loses a degree of freedom for
    each `fitted` parameter. Otherwise the test is exact, or else sampled, as it is with `draws`.

    >>> fit = goodness_of_fit(["((a,b),c);"] * 4 + ["(a,(b,c));"])
    >>> fit.rows[0], fit.p_value
    (Row(frequency=4, expected=mpq(5,3), tree=Tree('((a,b),c);')), mpq(11,81))
    """
    model = model_named(null)
    given = [modelled_tree(t, null) for t in ([trees] if isinstance(trees, Tree | str) else trees)]
    if not given:
        raise ValueError("there are no trees to count")
    if model == SHAPES and not (shape or given[0].rooted):
        raise ValueError("unrooted trees under the shapes model need --shape")
    total = len(given)
    met = [(k, Tree(text, given[0].rooted)) for text, k in _met(given, shape).most_common()]
    rows = [Row(k, total * chance_of(tree, model, shape), tree) for k, tree in met]
    statistic = sum(row.frequency**2 / row.expected for row in rows) - total
    most = total // _LEAST_EXPECTED + (2000 if total < 3 else 200)
    chances = _every_chance(given[0], model, shape, most) if draws is None else []
    degrees = len(chances) - 1 - fitted
    if degrees > 0 and total * min(chances) >= _LEAST_EXPECTED:
        return Fit(rows, statistic, _chi_square_tail(statistic, degrees), "chi-square", degrees)
    if chances and comb(total + len(chances) - 1, total) * total <= _EXACT_TREES:
        return Fit(rows, statistic, _exact_tail(chances, total, statistic), "exact")
    usual = max(199, min(9999, _SAMPLED_LEAVES // (total * given[0].n)))
    draws = usual if draws is None else whole(draws, "the number of draws", 1)
    hits = _sampled_hits(rows, null, shape, draws, seed)
    p_value, interval = mpq(hits + 1, draws + 1), wilson_interval(hits, draws)
    return Fit(rows, statistic, p_value, "sampled", None, draws, interval)

"""The β of Aldous's beta-splitting that makes given trees likeliest."""

import math
from collections import Counter
from collections.abc import Callable, Iterable
from functools import cache
from typing import NamedTuple

from gmpy2 import gamma, log, mpfr

from enumerate.exact.magnitude import precision
from enumerate.null_models.splitting import split_counts
from enumerate.null_models.yule import YULE
from enumerate.probability.topologies import modelled_tree
from enumerate.structures.blocks import ints
from enumerate.structures.tree import TreeSource, as_trees, nodes_of

# log(β + 2) is sought here. An estimate at either end stands for −2 or for infinity.
_LEAST, _GREATEST = -12.0, 8.0
# Half of the 95% point of chi-square with one degree of freedom.
_DROP = 1.920729
# A product of up to this many factors is quicker than three values of the gamma function.
_LONGEST_PRODUCT = 50


class BetaEstimate(NamedTuple):
    """The result of `estimate_beta`.

    Parameters
    ----------
    beta : float
        The estimate of maximum likelihood, from −2 to infinity.
    interval : tuple of float
        Its 95% confidence interval, by the likelihood ratio.

    Examples
    --------
    >>> estimate_beta("((((a,b),c),d),e);").beta
    -2.0
    """

    beta: float
    interval: tuple[float, float]


def _weights(exponent: mpfr, sizes: Iterable[int]) -> dict[int, mpfr]:
    """Return w(m) = Γ(exponent + 1 + m)/(Γ(exponent + 2)·m!) for each size m."""
    weights, previous, weight = {}, 1, mpfr(1)
    for m in sorted(sizes):
        if m - previous <= _LONGEST_PRODUCT:
            for k in range(previous + 1, m + 1):
                weight *= (exponent + k) / k
        else:
            weight = gamma(exponent + 1 + m) / gamma(exponent + 2) / gamma(mpfr(m + 1))
        weights[m], previous = weight, m
    return weights


def _log_likelihood(sides: Counter[int], nodes: Counter[int], u: float) -> float:
    """A split has the chance w(a)·w(b)/Σ, the sum being as in `null_models.beta`."""
    # Off the one point where the closed form of the sum is 0/0.
    beta = mpfr(math.exp(u)) - 2 + mpfr(2) ** -70
    weights = _weights(beta, sides.keys() | nodes.keys())
    convolved = _weights(2 * beta + 1, nodes)
    total = sum(times * log(weights[m]) for m, times in sides.items())
    for m, times in nodes.items():
        total -= times * log((convolved[m] - weights[m]) / (beta + 1))
    return float(total)


def _first_where(holds: Callable[[float], bool], start: float, end: float) -> float:
    if holds(start) or not holds(end):
        return start if holds(start) else end
    for _ in range(28):
        middle = (start + end) / 2
        start, end = (start, middle) if holds(middle) else (middle, end)
    return end


def estimate_beta(trees: TreeSource) -> BetaEstimate:
    """Estimate the β of Aldous's beta-splitting model by maximum likelihood.

    Parameters
    ----------
    trees : iterable of Tree or str
        Rooted binary trees, which are taken as independent. Their sizes may differ.

    Returns
    -------
    BetaEstimate
        The estimate and its 95% interval.

    Raises
    ------
    ValueError
        If a tree is unrooted or not binary, or none has 4 leaves or more.

    Examples
    --------
    >>> round(estimate_beta(["((a,b),(c,d));", "(((a,b),c),d);", "(a,(b,(c,d)));"]).beta, 3) + 0
    0.0
    """
    sides, nodes = Counter[int](), Counter[int]()
    for tree in as_trees(trees):
        # The Yule model needs of a tree what every beta model does.
        arities = nodes_of(modelled_tree(tree, YULE, "beta")).arities
        for (a, b), times in split_counts(ints(arities)).items():
            if a + b > 3:
                sides[a] += times
                sides[b] += times
                nodes[a + b] += times
    if not nodes:
        raise ValueError("β needs a tree of 4 leaves or more: smaller ones have only one shape")
    with precision(20):
        at = cache(lambda u: _log_likelihood(sides, nodes, u))
        near = max(range(int(_LEAST), int(_GREATEST) + 1), key=at)
        around = max(near - 1, _LEAST), min(near + 1, _GREATEST)
        best = _first_where(lambda u: at(u + 1e-4) < at(u - 1e-4), *around)
        ends = [
            _first_where(lambda u: at(u) >= at(best) - _DROP, end, best)
            for end in (_LEAST, _GREATEST)
        ]
    beta, low, high = (
        -2.0 if u == _LEAST else math.inf if u == _GREATEST else math.exp(u) - 2
        for u in (best, *ends)
    )
    return BetaEstimate(beta, (low, high))

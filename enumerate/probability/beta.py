"""The maximum-likelihood estimate of β in Aldous's beta-splitting model.

The search is over u = log(β + 2): first on the integers, and then by bisection on the sign of the
slope. The interval holds each β that a likelihood-ratio test would not reject.
"""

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
_LIKELIHOOD_DROP = 1.920729
# A product of up to this many factors is quicker than three values of the gamma function.
_LONGEST_PRODUCT = 50
# These narrow the range of log(β + 2) to less than 10^−7.
_BISECTIONS = 28
# The slope is judged from the values this far to either side.
_SLOPE_STEP = 1e-4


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
    """Return the log-likelihood of β = e^u − 2, up to a constant.

    `nodes` and `sides` count the splits and their sides by size. A split has the probability
    w(a)·w(b)/Σ, where the sum is that of `null_models.beta`.
    """
    # The tiny offset avoids the one point where the closed form of the sum is 0/0.
    beta = mpfr(math.exp(u)) - 2 + mpfr(2) ** -70
    weights = _weights(beta, sides.keys() | nodes.keys())
    convolved = _weights(2 * beta + 1, nodes)
    total = sum(frequency * log(weights[m]) for m, frequency in sides.items())
    for m, frequency in nodes.items():
        total -= frequency * log((convolved[m] - weights[m]) / (beta + 1))
    return float(total)


def _first_where(holds: Callable[[float], bool], start: float, end: float) -> float:
    """Bisect for the first point from `start` at which `holds` is true, or else return `end`."""
    if holds(start) or not holds(end):
        return start if holds(start) else end
    for _ in range(_BISECTIONS):
        middle = (start + end) / 2
        start, end = (start, middle) if holds(middle) else (middle, end)
    return end


def _beta_at(u: float) -> float:
    """Convert log(β + 2) to β. The ends of the search stand for −2 and infinity."""
    if u == _LEAST:
        return -2.0
    return math.inf if u == _GREATEST else math.exp(u) - 2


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
        for (a, b), frequency in split_counts(ints(arities)).items():
            if a + b > 3:
                sides[a] += frequency
                sides[b] += frequency
                nodes[a + b] += frequency
    if not nodes:
        raise ValueError("β needs a tree of 4 leaves or more: smaller ones have only one shape")
    with precision(20):
        likelihood_at = cache(lambda u: _log_likelihood(sides, nodes, u))
        near = max(range(int(_LEAST), int(_GREATEST) + 1), key=likelihood_at)
        around = max(near - 1, _LEAST), min(near + 1, _GREATEST)
        best = _first_where(
            lambda u: likelihood_at(u + _SLOPE_STEP) < likelihood_at(u - _SLOPE_STEP), *around
        )
        ends = [
            _first_where(
                lambda u: likelihood_at(u) >= likelihood_at(best) - _LIKELIHOOD_DROP, end, best
            )
            for end in (_LEAST, _GREATEST)
        ]
    beta, low, high = map(_beta_at, (best, *ends))
    return BetaEstimate(beta, (low, high))

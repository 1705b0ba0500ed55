"""The laws of binary trees under the uniform, Yule and uniform-shape models.

The closed forms are those of McKenzie and Steel (cherries) and of Cardona, Coronado, Mir, Rosselló
and Rotger (balance indices). The tests check each against the recurrence.
"""

from collections.abc import Callable
from functools import partial
from math import comb

from gmpy2 import divexact, fac, gcd, mpq, mpz

from enumerate.exact.series import harmonic
from enumerate.recurrences import dendrogram, plane
from enumerate.recurrences.laws import models, splits
from enumerate.recurrences.laws.law import Counts, Law, Moments, constant, from_sums
from enumerate.recurrences.laws.models import SplitModel
from enumerate.recurrences.laws.splits import CHERRIES, COLLESS, COPHENETIC, SACKIN, Toll

_ANY_SIZE = 10**100
_CLOSED_FORM = 1_000_000


def _uniform_cherries(n: int, caterpillars: mpz) -> Counts:
    """Each count from the one before, starting with the trees of one cherry."""
    counts = [mpz(0), caterpillars]
    for k in range(1, n // 2):
        counts.append(divexact(counts[-1] * ((n - 2 * k) * (n - 2 * k - 1)), 4 * k * (k + 1)))
    return counts if n > 1 else [mpz(1)]


def labeled_cherries(n: int) -> Counts:
    return _uniform_cherries(n, fac(n) // 2)


def _plane_cherries(n: int) -> Counts:
    return _uniform_cherries(n, mpz(1) << max(n - 2, 0))


def _uniform_cherry_moments(n: int) -> Moments:
    variance = mpq(n * (n - 1) * (n - 2) * (n - 3), 2 * (2 * n - 3) ** 2 * (2 * n - 5))
    return mpq(n * (n - 1), 2 * (2 * n - 3)), variance


def _unrooted_cherries(n: int) -> Counts:
    if n < 4:
        return [mpz(0)] * comb(n, 2) + [mpz(1)]
    counts = [mpz(0), mpz(0), fac(n) // 8]
    for k in range(2, n // 2):
        counts.append(divexact(counts[-1] * ((n - 2 * k) * (n - 2 * k - 1)), 4 * (k * k - 1)))
    return counts


def _unrooted_cherry_moments(n: int) -> Moments:
    if n < 4:
        return constant(comb(n, 2))
    variance = mpq(n * (n - 1) * (n - 4) * (n - 5), 2 * (2 * n - 5) ** 2 * (2 * n - 7))
    return mpq(n * (n - 1), 2 * (2 * n - 5)), variance


def _ranked_shape_cherries(n: int) -> Counts:
    return (mpz(0), *dendrogram.ANDRE.row(n)) if n > 1 else [mpz(1)]


def _ranked_shape_cherry_moments(n: int) -> Moments:
    """A tree with c cherries has n − c successors, so the next two totals hold the moments."""
    count, successors, second = (dendrogram.unlabeled(n + i) for i in range(3))
    total = n * count - successors
    return from_sums(count, total, second - n * n * count + (2 * n - 1) * total)


def _yule_cherries(n: int) -> Counts:
    labelings = fac(n)
    return [count * labelings >> k for k, count in enumerate(_ranked_shape_cherries(n))]


def _yule_cherry_moments(n: int) -> Moments:
    if n < 5:
        return splits.moments(n, CHERRIES, models.INCREASING)
    return mpq(n, 3), mpq(2 * n, 45)


def _double_factorial_ratio(n: int) -> mpq:
    """(2n − 2)!!/(2n − 3)!!"""
    return mpq(mpz(1) << 2 * n - 2, n * plane.binary(n))


def _uniform_sackin_moments(n: int) -> Moments:
    ratio = _double_factorial_ratio(n)
    variance = mpq(n * (10 * n * n - 3 * n - 1), 3) - (comb(n + 1, 2) + n * n * ratio) * ratio
    return n * (ratio - 1), variance


def _uniform_cophenetic_moments(n: int) -> Moments:
    ratio, pairs = _double_factorial_ratio(n), comb(n, 2)
    variance = (
        mpq((2 * n - 1) * (7 * n * n - 3 * n - 2), 30)
        - mpq(5 * n * n - n - 2, 32) * ratio
        - pairs * ratio * ratio / 4
    )
    return pairs * (ratio - 2) / 2, pairs * variance


def _yule_sackin_moments(n: int) -> Moments:
    first, second = harmonic(n), harmonic(n, 2)
    return 2 * n * (first - 1), 7 * n * n - 4 * n * n * second - 2 * n * first - n


def _yule_cophenetic_moments(n: int) -> Moments:
    first, second = harmonic(n), harmonic(n, 2)
    polynomial = mpq(n**4 - 10 * n**3 + 131 * n**2 - 2 * n, 12)
    return n * (n + 1) - 2 * n * first, polynomial - 4 * n * n * second - 6 * n * first


def _yule_colless_moments(n: int) -> Moments:
    half, quarter = n // 2, (n + 2) // 4
    variance = (
        mpq(5 * n * n + 7 * n, 2)
        + (6 * n + 1 - 4 * half) * half
        + 8 * (quarter - n - 1) * quarter
        - 6 * n * harmonic(n)
        + (2 * half - n * (n - 3)) * harmonic(half)
        - n * n * harmonic(half, 2)
        + (n * n + 3 * n - 2 * half) * harmonic(quarter)
        - 2 * n * harmonic(n // 4)
    )
    return n % 2 + n * (harmonic(half) - 1), variance


def _labeled(counts: Callable[[int], Counts]) -> Callable[[int], Counts]:
    """Label the leaves of plane trees in n! ways, and forget 2^(n − 1) orders of children."""

    def labeled_counts(n: int) -> Counts:
        labelings = fac(n)
        return [count * labelings >> n - 1 for count in counts(n)]

    return labeled_counts


def _by_splits(toll: Toll, model: SplitModel, largest: int) -> Law:
    counts = partial(splits.counts, toll=toll, model=model)
    return Law(counts, largest, partial(splits.moments, toll=toll, model=model), 3_000)


def _balance_laws(model: SplitModel, **closed_forms: Callable[[int], Moments]) -> dict[str, Law]:
    laws = {
        "sackin": _by_splits(SACKIN, model, 300),
        "colless": _by_splits(COLLESS, model, 300),
        "cophenetic": _by_splits(COPHENETIC, model, 110),
        "height": Law(partial(splits.heights, model=model), 1_000),
    }
    for name, moments in closed_forms.items():
        laws[name] = laws[name]._replace(moments=moments, largest_for_moments=_CLOSED_FORM)
    return laws


def _labeled_laws(laws: dict[str, Law]) -> dict[str, Law]:
    return {name: law._replace(counts=_labeled(law.counts)) for name, law in laws.items()}


_UNIFORM = _balance_laws(
    models.PLANE, sackin=_uniform_sackin_moments, cophenetic=_uniform_cophenetic_moments
)
_YULE = _balance_laws(
    models.INCREASING,
    sackin=_yule_sackin_moments,
    colless=_yule_colless_moments,
    cophenetic=_yule_cophenetic_moments,
)

PLANE = {"cherries": Law(_plane_cherries, 50_000, _uniform_cherry_moments, _ANY_SIZE), **_UNIFORM}
LABELED = {
    "cherries": Law(labeled_cherries, 20_000, _uniform_cherry_moments, _ANY_SIZE),
    **_labeled_laws(_UNIFORM),
}
RANKED = {
    "cherries": Law(_yule_cherries, 5_000, _yule_cherry_moments, _ANY_SIZE),
    **_labeled_laws(_YULE),
}
SHAPES = {"cherries": _by_splits(CHERRIES, models.SHAPES, 1_000), **_balance_laws(models.SHAPES)}
UNROOTED_LABELED = {
    "cherries": Law(_unrooted_cherries, 20_000, _unrooted_cherry_moments, _ANY_SIZE)
}
RANKED_SHAPES = {
    "cherries": Law(_ranked_shape_cherries, 5_000, _ranked_shape_cherry_moments, 30_000)
}


def _reduced(counts: Callable[[int], Counts], n: int) -> Counts:
    found = counts(n)
    divisor = gcd(*found)
    return [count // divisor for count in found]


def laws_under(model: SplitModel) -> dict[str, Law]:
    """For a model with a parameter. The counts are its chances over their least denominator."""
    largest = {"cherries": 200, "sackin": 100, "colless": 100, "cophenetic": 60}
    counts = {
        name: partial(splits.counts, toll=splits.TOLLS[name], model=model) for name in largest
    }
    counts["height"], largest["height"] = partial(splits.heights_by_chances, model=model), 80
    return {name: Law(partial(_reduced, counts[name]), largest[name]) for name in counts}

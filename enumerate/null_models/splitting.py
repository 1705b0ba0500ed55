"""Models of labeled binary trees that split at the root, and go on independently on each side.

Everything here follows from the tables of units and scales, so a new model needs only those.
"""

from collections import Counter
from collections.abc import Callable, Iterable, Iterator, Sequence
from itertools import accumulate, pairwise
from random import Random
from typing import TYPE_CHECKING, Any, Literal, NamedTuple

import gmpy2
from gmpy2 import comb, fac, lcm, mpfr, mpq, mpz

from enumerate.exact.cache import memoised
from enumerate.exact.limits import Limit
from enumerate.exact.magnitude import Estimate, Magnitude, precision, rounded
from enumerate.exact.progress import track
from enumerate.exact.randomness import ExactChoice, bits_of
from enumerate.exact.series import balanced_product, dot
from enumerate.kernels import kernels
from enumerate.null_models.joint_clades import JointClades, checked_steps
from enumerate.null_models.model import NullModel, doubles

if TYPE_CHECKING:
    from enumerate.kernels.bits import Bits

_SIZE_LIMIT = Limit("this probability under a model with a parameter", 20_000)
_FRACTION_LIMIT = Limit("the fraction of a clade", 100)
_JOINT_FRACTION_LIMIT = Limit("the fraction of several clades", 10**9, "steps·n²")
# The spare digits of a rounded probability of several clades.
_GUARD_DIGITS = 15
# The sampler compares a uniform real of this many bits with sums of rounded probabilities.
_RANDOM_BITS = 48
# Each of those probabilities is off by less than this.
_MARGIN = 2.0**-46
# A close call is settled with sums of probabilities that are right to this many decimal places.
_SETTLING_DIGITS = 40


class SplitChances:
    """The probability of each ordered split of up to n leaves, in the number type of `one`."""

    def __init__(self, model: NullModel, n: int, one: Any = None) -> None:
        one = mpq(1) if one is None else one
        self.units, (self.scales, self.size_scales) = model.units(n, one), model.scales(n, one)

    def weight(self, a: int, b: int) -> Any:
        """Return the factor of Q_a·Q_b in the model's recurrence."""
        return self.scales[a + b] + self.size_scales[a + b] * (a * b)

    def __call__(self, a: int, b: int) -> Any:
        return self.weight(a, b) * self.units[a] * self.units[b] / self.units[a + b]

    def unordered(self, m: int) -> Iterator[Any]:
        """Yield the probability that the smaller side of m leaves has 1, 2, ... of them."""
        for a in range(1, m // 2 + 1):
            yield self(a, m - a) if 2 * a == m else 2 * self(a, m - a)


_exact_chances = memoised(SplitChances)


class SplitTable(NamedTuple):
    """A model's tables as doubles, for `kernels.draws.split_trees`."""

    units: Any
    scales: Any
    size_scales: Any
    model: NullModel

    def settle(self, bits: "Bits", m: int, word: int) -> int:
        """Choose a split of m leaves exactly, where `word` was too near a rounded boundary.

        The fractions of m leaves take m² bits in all, so longer floats are tried first. They read
        the same random bits as the fractions would, and hand over if a comparison is in doubt.
        """
        known_bits = _RANDOM_BITS
        # A parameter near the end of its range cancels about as many digits as it has.
        denominator = mpq(self.model.parameter or 0).denominator
        with precision(_SETTLING_DIGITS + _GUARD_DIGITS, m * denominator**2):
            error = mpfr(10) ** -_SETTLING_DIGITS
            boundaries = accumulate(SplitChances(self.model, m, mpfr(1)).unordered(m))
            for a, boundary in enumerate(boundaries, 1):
                while (side := _side_of(boundary, error, word, known_bits)) == "inside":
                    word, known_bits = 2 * word + bits.getrandbits(1), known_bits + 1
                if side == "above":
                    return a
                if side == "unknown":
                    break
        chances = enumerate(SplitChances(self.model, m).unordered(m), 1)
        return ExactChoice.settled(
            ((a, chance, 1) for a, chance in chances), bits, word, known_bits
        )


def _side_of(
    boundary: mpfr, error: mpfr, word: int, known_bits: int
) -> Literal["below", "inside", "above", "unknown"]:
    """Return where a rounded boundary lies, relative to the reals whose leading bits are `word`."""
    low, high = (gmpy2.div_2exp(mpfr(end), known_bits) for end in (word, word + 1))
    if min(abs(boundary - low), abs(boundary - high)) <= error:
        return "unknown"
    if boundary < low:
        return "below"
    return "inside" if boundary < high else "above"


@memoised
def split_table(model: NullModel, n: int) -> SplitTable:
    """Return the model's tables up to n leaves, correctly rounded to doubles."""
    with model.float_precision():
        units, (scales, size_scales) = model.units(n, mpfr(1)), model.scales(n, mpfr(1))
    return SplitTable(doubles(units), doubles(scales), doubles(size_scales), model)


def split_counts(arities: Sequence[int]) -> Counter[tuple[int, int]]:
    """Count the nodes of a rooted binary tree by the numbers of leaves on their two sides."""
    sizes = kernels.measures.leaf_counts(arities)
    return Counter((side, size - side) for size, side in pairwise(sizes) if size > 1)


class SplitModel(NullModel):
    """A model of labeled binary trees whose labels are assigned uniformly."""

    def total(self, n: int) -> mpz:
        chances, denominators = SplitChances(self, n), [mpz(1), mpz(1)]
        for m in range(2, n + 1):
            at_root = lcm(chances.scales[m].denominator, chances.size_scales[m].denominator)
            below = (denominators[a] * denominators[m - a] for a in range(1, m // 2 + 1))
            denominators.append(at_root * lcm(*below))
        return mpz(denominators[n] * chances.units[n])

    def split_weights(self, n: int) -> Iterable[Sequence[Any]]:
        chances = SplitChances(self, n)
        return (list(chances.unordered(m)) for m in range(2, n + 1))

    def tree_probability(self, arities: Sequence[int], rooted: bool) -> mpq:
        n = (len(arities) + 1) // 2
        # A labeled tree has 2^(n − 1) plane embeddings, each with one of n! orders of the labels.
        return mpq(mpz(1) << n - 1, fac(n)) * self._plane_probability(n, split_counts(arities))

    def _plane_probability(self, n: int, splits: Counter[tuple[int, int]]) -> mpq:
        """Return the probability of one plane tree with these splits."""
        _SIZE_LIMIT.check(n)
        chances = _exact_chances(self, n)
        weights = [chances.weight(*split) ** times for split, times in splits.items()]
        return balanced_product(weights) / chances.units[n]

    def clade_probability(self, n: int, size: int, rooted: bool, digits: int) -> mpq | Magnitude:
        _SIZE_LIMIT.check(n)
        if _FRACTION_LIMIT.allows(n):
            chances = _exact_chances(self, n)
            tables = chances.units, chances.scales, chances.size_scales
            return _mean_groups(tables, n, size, rooted, dot) / comb(n, size)
        import numpy as np

        def float_dot(first: Any, second: Any) -> Any:
            return np.dot(np.frombuffer(first), np.frombuffer(second))

        groups = _mean_groups(split_table(self, n)[:3], n, size, rooted, float_dot)
        with precision(digits, n):
            log = gmpy2.log(float(groups)) - gmpy2.log(mpfr(comb(n, size)))
            return rounded(Estimate(log, mpfr(n * n * 2.0**-53), False), digits)

    def joint_clade_probability(
        self, n: int, sizes: Sequence[int], rooted: bool, digits: int
    ) -> mpq | Magnitude:
        if self.is_uniform:
            return super().joint_clade_probability(n, sizes, rooted, digits)
        # Under a model with a parameter, the length of the fractions grows like n².
        is_quick = _JOINT_FRACTION_LIMIT.allows(checked_steps(n, sizes) * n * n)
        if self.parameter is None or (is_quick and _FRACTION_LIMIT.allows(n)):
            return mpq(_joint_probability(_exact_chances(self, n), n, sizes, rooted))
        # A parameter near the end of its range cancels about as many digits as it has.
        with precision(digits + 2 * _GUARD_DIGITS, n * self.parameter.denominator**2):
            log = gmpy2.log(_joint_probability(SplitChances(self, n, mpfr(1)), n, sizes, rooted))
            return rounded(Estimate(log, mpfr(10) ** -(digits + _GUARD_DIGITS), False), digits)

    def draw(self, bits: "Bits", n: int, rows: int) -> tuple[Any, Any]:
        """Draw trees, and return their arities in preorder and the labels of their leaves."""
        return kernels.draws.split_trees(bits, n, rows, split_table(self, n), _MARGIN)

    def draw_shapes(self, rng: Random, n: int, rows: int) -> Any:
        """Draw trees without labels, and return their arities in preorder.

        The children of a node come in no particular order.
        """
        return self.draw(bits_of(rng), n, rows)[0]


def _joint_probability(chances: SplitChances, n: int, sizes: Sequence[int], rooted: bool) -> Any:
    """Return the probability of several groups, in the number type of `chances`."""
    joint = JointClades(chances, n, sizes)
    probability = joint.probability()
    if rooted:
        return probability
    # The root may also lie inside one group. The rest is then a clade that holds the others.
    tables = chances.units, chances.scales, chances.size_scales
    for size, count in Counter(sizes).items():
        sides, clades = (_mean_groups(tables, n, size, flag, dot) for flag in (False, True))
        probability += count * (sides - clades) / comb(n, size) * joint.probability(size)
    return probability


def _mean_groups(
    tables: Any, n: int, size: int, rooted: bool, inner_product: Callable[[Any, Any], Any]
) -> Any:
    """Return the mean number of clades of this size, or if not `rooted` of sides of an edge."""
    means = _mean_clades(tables, n, size if rooted else min(size, n - size), inner_product)
    if rooted:
        return means[size]
    # A group and its complement are both clades if the root separates them.
    units, scales, size_scales = tables
    weight = scales[n] + size_scales[n] * size * (n - size)
    both = 2 * weight * units[size] * (units[n - size] / units[n])
    return means[size] + (means[n - size] - both)


def _mean_clades(
    tables: Any, n: int, least: int, inner_product: Callable[[Any, Any], Any]
) -> list[Any]:
    """Return the mean number of clades of each size from `least`, as sides of larger clades."""
    units, scales, size_scales = tables
    means = units[:]
    # Each mean over its unit, times its scale and times its size scale.
    scaled, size_scaled, sized_units = scales[:], size_scales[:], units[:]
    for m in range(n + 1):
        sized_units[m] = m * units[m]
    for a in track(range(n, least - 1, -1), "clades"):
        if a == n:
            share = 1 / units[n]
        else:
            share = 2 * inner_product(scaled[a + 1 :], units[1 : n - a + 1])
            share += 2 * a * inner_product(size_scaled[a + 1 :], sized_units[1 : n - a + 1])
        means[a] = share * units[a]
        scaled[a], size_scaled[a] = share * scales[a], share * size_scales[a]
    return means

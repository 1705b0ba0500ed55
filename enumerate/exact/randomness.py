"""Exact random choices, made from the raw bits of a `random.Random` without rounding error."""

from array import array
from collections.abc import Callable, Iterable, Sequence
from random import Random
from typing import TYPE_CHECKING, Any, Protocol, TypeAlias, TypeVar

from gmpy2 import mpq, mpz

from enumerate.exact.arguments import checked_int
from enumerate.kernels import kernels

if TYPE_CHECKING:
    import numpy

    from enumerate.kernels.bits import Bits

Item = TypeVar("Item")
Seed: TypeAlias = "int | Random | numpy.random.Generator | None"

# The kernels choose by this many leading bits of a uniform real number.
_KERNEL_BITS = 32
# The significant bits of a float, and the gap between 1 and the next float.
_FLOAT_BITS = 53
_FLOAT_EPSILON = 2.0 ** (1 - _FLOAT_BITS)


class Source(Protocol):
    """Anything that supplies random bits, such as a `random.Random`."""

    def getrandbits(self, count: int, /) -> int: ...


def generator(seed: Seed) -> Random:
    """Return the source of bits for `seed`. Only a generator that is passed in is advanced."""
    if seed is None:
        return Random()
    if isinstance(seed, Random):
        return seed
    if hasattr(seed, "bit_generator") and hasattr(seed, "bytes"):
        return Random(seed.bytes(32))
    try:
        number = checked_int(seed, "seed", None)
    except TypeError:
        raise TypeError(
            f"seed must be an int, a random.Random or a numpy Generator, not {seed!r}"
        ) from None
    # Random() would drop the sign.
    return Random(number if number >= 0 else hex(number))


def bits_of(seed: Seed) -> "Bits":
    """Return the source of bits for `seed`, in the form that the kernels take."""
    return kernels.draws.Bits(generator(seed))


def below(rng: Source, bound: int) -> int:
    """Draw a uniform integer in range(bound), by rejection."""
    bits = (bound - 1).bit_length()
    while (value := rng.getrandbits(bits)) >= bound:
        pass
    return value


def uniform_rank(rng: Source, count: mpz) -> mpz:
    """Draw a uniform rank from 0 to count − 1."""
    return mpz(below(rng, count))


def bernoulli(rng: Source, probability: mpq) -> bool:
    """Return True with exactly this probability."""
    return below(rng, probability.denominator) < probability.numerator


def heads_before_tails(rng: Source) -> int:
    """Draw an integer j ≥ 0 with probability 2^−(j + 1)."""
    heads = 0
    while rng.getrandbits(1):
        heads += 1
    return heads


def uniform_digits(bits: "Bits", radices: Iterable[int]) -> Any:
    """Draw one uniform digit for each radix, which gives the digits of a uniform rank."""
    return bits.digits(array("q", radices), 1)


def shuffled(bits: "Bits", items: Sequence[Item]) -> list[Item]:
    """Return the items in a uniformly random order."""
    return list(map(items.__getitem__, bits.permutations(array("i", [len(items)]), 1)))


class ExactChoice:
    """A random choice among finitely or infinitely many values with exact probabilities.

    `chances()` yields each value, its probability, and a bound on the sum of the later
    probabilities. Any probability that is left over goes to the value 0. The kernels decide by 32
    bits of a uniform real number, and `settle` draws more bits when those are not enough.
    """

    def __init__(self, chances: Callable[[], Iterable[tuple[int, mpq, Any]]]) -> None:
        self._chances, self.bounds, self.values = chances, array("q"), array("i")
        total = mpq(0)
        for value, probability, rest in chances():
            total += probability
            self.bounds.append(int(total * 2**_KERNEL_BITS))
            self.values.append(value)
            if rest < 2.0**-_KERNEL_BITS:
                break

    def settle(self, rng: Source, word: int, known_bits: int = _KERNEL_BITS) -> int:
        """Finish a choice that the leading bits in `word` did not decide."""
        return self.settled(self._chances(), rng, word, known_bits)

    @staticmethod
    def settled(
        chances: Iterable[tuple[int, mpq, Any]], rng: Source, word: int, known_bits: int
    ) -> int:
        """Return the value whose interval holds a uniform real with the leading bits `word`."""
        low, width, total = mpq(word, 1 << known_bits), mpq(1, 1 << known_bits), mpq(0)
        for value, probability, rest in chances:
            total += probability
            while low < total < low + width:
                width /= 2
                low += width * rng.getrandbits(1)
            if low < total:
                return value
            if low >= total + rest:
                break
        return 0

    def draw(self, bits: "Bits") -> int:
        """Draw one value."""
        return bits.choose(self.bounds, self.values, self.settle)


# Floats decide a choice only if the uniform real is this many error bounds from every boundary.
MARGIN = 4


def enclosed_choice(
    rng: Source, weights: Any, error: float, exactly: Callable[[], Sequence[mpz]]
) -> int:
    """Draw an index with probability exactly proportional to its weight.

    The NumPy array `weights` approximates the weights, up to a common factor, with the relative
    error `error`. The exact weights are computed by `exactly()` only if the uniform real falls too
    near to a boundary for the floats to decide.
    """
    if len(weights) == 1:
        return 0
    sums, word = weights.cumsum(), rng.getrandbits(_FLOAT_BITS)
    point = word * 2.0**-_FLOAT_BITS * sums[-1]
    slack = MARGIN * (error + len(sums) * _FLOAT_EPSILON) * sums[-1]
    index = int(sums.searchsorted(point - slack))
    if index == sums[:-1].searchsorted(point + slack):
        return index
    exact_weights = exactly()
    total = sum(exact_weights)
    probabilities = ((i, mpq(weight, total), 1) for i, weight in enumerate(exact_weights))
    return ExactChoice.settled(probabilities, rng, word, _FLOAT_BITS)

"""Exactly uniform choices, made from the raw bits of a `random.Random` and from no float."""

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


class Source(Protocol):
    def getrandbits(self, count: int, /) -> int: ...


def generator(seed: Seed) -> Random:
    """The source of bits for `seed`. A generator that is passed in advances; no other does."""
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
    """The same source, as the kernels take it."""
    return kernels.draws.Bits(generator(seed))


def below(rng: Source, bound: int) -> int:
    """A uniform integer in range(bound)."""
    bits = (bound - 1).bit_length()
    while (value := rng.getrandbits(bits)) >= bound:
        pass
    return value


def uniform_rank(rng: Source, count: mpz) -> mpz:
    return mpz(below(rng, count))


def bernoulli(rng: Source, probability: mpq) -> bool:
    """True with exactly this probability."""
    return below(rng, probability.denominator) < probability.numerator


def heads_before_tails(rng: Source) -> int:
    """j with probability 2^−(j + 1)."""
    heads = 0
    while rng.getrandbits(1):
        heads += 1
    return heads


def uniform_digits(bits: "Bits", radices: Iterable[int]) -> Any:
    """One uniform digit for each radix: the digits of a uniform rank, without the rank."""
    return bits.digits(array("q", radices), 1)


def shuffled(bits: "Bits", items: Sequence[Item]) -> list[Item]:
    """A uniform permutation of `items`."""
    return list(map(items.__getitem__, bits.permutations(array("i", [len(items)]), 1)))


class ExactChoice:
    """Values with exact chances, which may be endless. What they leave over has the value 0.

    `chances()` gives each value, its chance, and a bound on the sum of the later chances. The
    kernels decide by 32 bits of a uniform real; `settle` takes more bits where those do not tell.
    """

    def __init__(self, chances: Callable[[], Iterable[tuple[int, mpq, Any]]]) -> None:
        self._chances, self.bounds, self.values = chances, array("q"), array("i")
        total = mpq(0)
        for value, chance, rest in chances():
            total += chance
            self.bounds.append(int(total * 2**32))
            self.values.append(value)
            if rest < 2.0**-32:
                break

    def settle(self, rng: Source, word: int, known_bits: int = 32) -> int:
        return self.settled(self._chances(), rng, word, known_bits)

    @staticmethod
    def settled(
        chances: Iterable[tuple[int, mpq, Any]], rng: Source, word: int, known_bits: int
    ) -> int:
        """The value in whose stretch a uniform real lies, given its first bits."""
        low, width, total = mpq(word, 1 << known_bits), mpq(1, 1 << known_bits), mpq(0)
        for value, chance, rest in chances:
            total += chance
            while low < total < low + width:
                width /= 2
                low += width * rng.getrandbits(1)
            if low < total:
                return value
            if low >= total + rest:
                break
        return 0

    def draw(self, bits: "Bits") -> int:
        return bits.choose(self.bounds, self.values, self.settle)


# The share of a uniform real's range in which floats do not decide, over their error.
MARGIN = 4


def enclosed_choice(
    rng: Source, weights: Any, error: float, exactly: Callable[[], Sequence[mpz]]
) -> int:
    """An index by exact weights, which a NumPy array gives to this relative error, up to a factor.

    They are only worked out if a uniform real comes too near to a sum of the floats.
    """
    if len(weights) == 1:
        return 0
    sums, word = weights.cumsum(), rng.getrandbits(53)
    point, slack = word * 2.0**-53 * sums[-1], MARGIN * (error + len(sums) * 2.0**-52) * sums[-1]
    index = int(sums.searchsorted(point - slack))
    if index == sums[:-1].searchsorted(point + slack):
        return index
    total = sum(exact := exactly())
    return ExactChoice.settled(((i, mpq(w, total), 1) for i, w in enumerate(exact)), rng, word, 53)

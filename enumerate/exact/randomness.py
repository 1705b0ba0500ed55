"""Exactly uniform choices, made from the raw bits of a `random.Random` and from no float."""

import struct
from collections.abc import Sequence
from operator import mod
from random import Random
from typing import TYPE_CHECKING, TypeAlias, TypeVar

from gmpy2 import mpq, mpz

from enumerate.exact.arguments import whole

if TYPE_CHECKING:
    import numpy

Item = TypeVar("Item")
Seed: TypeAlias = "int | Random | numpy.random.Generator | None"

WORD = 1 << 64


def generator(seed: Seed) -> Random:
    """The source of bits for `seed`. A generator that is passed in advances; no other does."""
    if seed is None:
        return Random()
    if isinstance(seed, Random):
        return seed
    if hasattr(seed, "bit_generator") and hasattr(seed, "bytes"):
        return Random(seed.bytes(32))
    try:
        number = whole(seed, "seed", None)
    except TypeError:
        raise TypeError(
            f"seed must be an int, a random.Random or a numpy Generator, not {seed!r}"
        ) from None
    # Random() would drop the sign.
    return Random(number if number >= 0 else hex(number))


def below(rng: Random, bound: int) -> int:
    """A uniform integer in range(bound)."""
    bits = (bound - 1).bit_length()
    while (value := rng.getrandbits(bits)) >= bound:
        pass
    return value


def uniform_rank(rng: Random, count: mpz) -> mpz:
    return mpz(below(rng, count))


def happens(rng: Random, probability: mpq) -> bool:
    """True with exactly this probability."""
    return below(rng, probability.denominator) < probability.numerator


def heads_before_tails(rng: Random) -> int:
    """j with probability 2^−(j + 1)."""
    heads = 0
    while rng.getrandbits(1):
        heads += 1
    return heads


def digit_of_word(rng: Random, word: int, radix: int) -> int:
    """A uniform digit from a 64-bit word, or from fresh bits if that word would bias it."""
    return word % radix if word < WORD - WORD % radix else below(rng, radix)


def uniform_digits(rng: Random, radices: Sequence[int]) -> list[int]:
    """One uniform digit for each radix: the digits of a uniform rank, without the rank."""
    words = struct.unpack(f"<{len(radices)}Q", rng.randbytes(8 * len(radices)))
    if max(words, default=0) < WORD - max(radices, default=0):
        return list(map(mod, words, radices))
    return [digit_of_word(rng, word, radix) for word, radix in zip(words, radices)]


def shuffled(rng: Random, items: Sequence[Item]) -> list[Item]:
    """A uniform permutation of `items`."""
    result = list(items)
    for i, j in enumerate(uniform_digits(rng, range(1, len(result) + 1))):
        result[i], result[j] = result[j], result[i]
    return result

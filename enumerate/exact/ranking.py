"""Ranks of digit strings, subsets, multisets and permutations, each with its inverse."""

from bisect import bisect_left
from collections.abc import Iterable, Iterator, Sequence
from math import prod
from typing import TypeVar

from gmpy2 import comb, iroot, mpz

Key = TypeVar("Key")

# Up to this many digits are converted one by one; longer strings are split in half.
_BLOCK = 32


def unrank_digits(rank: mpz, radices: Sequence[int]) -> list[int]:
    """Return the mixed-radix digits of `rank`, most significant first, by a product tree."""
    blocks = [radices[i : i + _BLOCK] for i in range(0, len(radices), _BLOCK)]
    products = [[mpz(prod(block)) for block in blocks]]
    while len(products[-1]) > 2:
        below = products[-1]
        products.append([prod(below[i : i + 2]) for i in range(0, len(below), 2)])
    values = [rank]
    for level in reversed(products):
        values = [
            half
            for i, value in enumerate(values)
            for half in (divmod(value, level[2 * i + 1]) if 2 * i + 1 < len(level) else (value,))
        ]
    digits = []
    for block, value in zip(reversed(blocks), map(int, reversed(values))):
        for radix in reversed(block):
            value, digit = divmod(value, radix)
            digits.append(digit)
    return digits[::-1]


def rank_digits(digits: Sequence[int], radices: Sequence[int]) -> mpz:
    """Return the number with these mixed-radix digits, most significant first."""

    def convert(start: int, stop: int) -> tuple[mpz, mpz]:
        if stop - start <= _BLOCK:
            value = 0
            for i in range(start, stop):
                value = value * radices[i] + digits[i]
            return mpz(value), mpz(prod(radices[start:stop]))
        middle = (start + stop) // 2
        (high, high_base), (low, low_base) = convert(start, middle), convert(middle, stop)
        return high * low_base + low, high_base * low_base

    return convert(0, len(digits))[0]


def rank_subset(elements: Iterable[int]) -> mpz:
    """Return the colexicographic rank of a set of natural numbers, given in increasing order."""
    return sum((comb(element, i) for i, element in enumerate(elements, 1)), mpz(0))


def unrank_subset(rank: mpz, size: int) -> list[int]:
    """Return the set of `size` natural numbers with this colexicographic rank, sorted."""
    elements = []
    factorial = prod(range(1, size + 1))
    for i in range(size, 0, -1):
        # (c − i + 1)^i ≤ i!·C(c, i) ≤ c^i, so the element is within i of this root.
        element = max(iroot(mpz(rank) * factorial, i)[0], i - 1)
        while comb(element + 1, i) <= rank:
            element += 1
        elements.append(int(element))
        rank -= comb(element, i)
        factorial //= i
    return elements[::-1]


def unrank_split(
    items: list[int], size: int, digit: mpz, holds_least: bool = False
) -> list[list[int]]:
    """Split sorted `items` into a subset of `size` items and the rest.

    `digit` is the colexicographic rank of the subset's positions. With `holds_least`, the subset
    always contains the first item, and only its other items are ranked.
    """
    pool, chosen = items[holds_least:], size - holds_least
    # The complement has the opposite order, and may be quicker.
    if uses_complement := 2 * chosen > len(pool):
        chosen, digit = len(pool) - chosen, comb(len(pool), chosen) - 1 - digit
    taken = [pool.pop(place) for place in reversed(unrank_subset(digit, chosen))][::-1]
    first, rest = (pool, taken) if uses_complement else (taken, pool)
    return [items[:holds_least] + first, rest]


def rank_split(
    first: list[int], rest: list[int], items: list[int], holds_least: bool = False
) -> mpz:
    """Return the digit for which `unrank_split` splits `items` into `first` and `rest`."""
    smaller = min(first[holds_least:], rest, key=len)
    digit = rank_subset(bisect_left(items, item) - holds_least for item in smaller)
    return comb(len(items) - holds_least, len(rest)) - 1 - digit if smaller is rest else digit


def from_both_ends(total: int, low: int = 0, high: int | None = None) -> Iterator[int]:
    """Yield 0, total, 1, total − 1, ..., skipping those outside `low` to `high`."""
    high = total if high is None else high
    for i in range(min(low, total - high), total // 2 + 1):
        if i > high and total - i < low:
            break
        if low <= i <= high:
            yield i
        if low <= total - i <= high and 2 * i < total:
            yield total - i


def multisets(kinds: mpz, size: int) -> mpz:
    """Count the ways to take `size` things of `kinds` kinds, with repeats allowed."""
    return comb(kinds + size - 1, size) if size else mpz(1)


def rank_multiset(elements: Iterable[int]) -> mpz:
    """Return the colexicographic rank of a sorted multiset of natural numbers."""
    return rank_subset(element + i for i, element in enumerate(elements))


def unrank_multiset(rank: mpz, size: int) -> list[int]:
    """Return the multiset of `size` natural numbers with this colexicographic rank, sorted."""
    if size == 1:
        return [rank]
    return [element - i for i, element in enumerate(unrank_subset(rank, size))]


def permutation_by_insertion(positions: Iterable[int]) -> list[int]:
    """Build a permutation by inserting each of 0, 1, ... in turn at its given position."""
    permutation: list[int] = []
    for i, position in enumerate(positions):
        # A slice moves the rest as one block, where insert() moves it item by item.
        permutation[position:position] = [i]
    return permutation


def insertion_positions(permutation: Sequence[int]) -> list[int]:
    """Return the position of each element of a permutation among the smaller elements."""
    positions = []
    taken: list[int] = []
    for place in sorted(range(len(permutation)), key=permutation.__getitem__):
        positions.append(at := bisect_left(taken, place))
        taken[at:at] = [place]
    return positions


def locate(rank: mpz, blocks: Iterable[tuple[Key, mpz]]) -> tuple[Key, mpz]:
    """Return the choice of the (choice, size) block that holds `rank`, and the rank within it."""
    for choice, size in blocks:
        if rank < size:
            return choice, rank
        rank -= size
    raise IndexError("the rank lies past the last block")


def first_rank_of(wanted: Key, blocks: Iterable[tuple[Key, mpz]]) -> mpz:
    """Return the first rank of the (choice, size) block whose choice is `wanted`."""
    rank = mpz(0)
    for choice, size in blocks:
        if choice == wanted:
            return rank
        rank += size
    raise ValueError(f"there is no block for {wanted!r}")

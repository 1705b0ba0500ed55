"""Ranking of the unlabeled cycles in which no part has more than half of the leaves.

A letter is a part, encoded as its size and its rank. Each cycle is read from its greatest rotation,
and the cycles are ordered lexicographically by those words. A cycle that comes before a word w
splits in exactly one way into blocks, each a prefix of w followed by a letter smaller than the next
letter of w. Such cycles are therefore the cycles of blocks, which Pólya's formula counts.
"""

from bisect import bisect_right
from collections.abc import Iterator, Sequence

from gmpy2 import mpz

from enumerate.exact.series import dot
from enumerate.grammars.counting import repeats_at
from enumerate.grammars.program import TOTIENTS

Letter = tuple[int, mpz]

# The search for the next cycle gives way to unranking after this many words.
_MOST_TRIES = 1_000


class Necklaces:
    """The cycles of `low` to `high` parts, where `letters[size]` counts the parts of a size."""

    def __init__(self, letters: Sequence[mpz], low: int, high: int | None) -> None:
        self._letters, self._low, self._high = letters, low, high

    def _count_before(self, word: Sequence[Letter], m: int) -> mpz:
        """Count the cycles with m leaves and an allowed number of parts that come before `word`."""
        # The numbers of parts are told apart only as far as the bounds need.
        tracked = self._high or max(self._low - 1, 0)
        by_parts = (
            self._counts_by_parts(word, m, self._bits_per_count(m), tracked + 1)
            if tracked > 1
            else ()
        )
        if self._high:
            return sum(by_parts[self._low :], mpz(0))
        return self._counts_by_parts(word, m, 0, 1)[0] - sum(by_parts)

    def _bits_per_count(self, m: int) -> int:
        """Return a number of bits that holds any count of sequences with m leaves."""
        rate = max(
            -(-count.bit_length() // size) for size, count in enumerate(self._letters[1 : m + 1], 1)
        )
        return m * (rate + 2)

    def _counts_by_parts(self, word: Sequence[Letter], m: int, width: int, terms: int) -> list[mpz]:
        """Count the cycles with m leaves that come before `word`, by their number of parts.

        The result has the counts for 0 to `terms` − 1 parts, which are computed together in
        integers with `width` bits for each. If `width` is 0, its only entry is the total.
        """
        mask = (mpz(1) << (width * terms)) - 1 if width else -1
        blocks, start = [mpz(0)] * (m + 1), 0
        for parts, (size, rank) in enumerate(word[: terms - 1] if width else word, 1):
            for smaller in range(1, min(size, m - start) + 1):
                letters_below = rank if smaller == size else self._letters[smaller]
                blocks[start + smaller] += letters_below << (width * parts)
            start += size
        sequences, pointed = [mpz(1)], [size * ways for size, ways in enumerate(blocks)]
        for _ in range(1, m):
            sequences.append(dot(blocks[1:], reversed(sequences)) & mask)
        totals = [mpz(0)] * terms
        for d, weight in repeats_at(m, 1, TOTIENTS):
            packed = dot(pointed[1:], reversed(sequences[: m // d]))
            for parts in range((terms - 1) // d + 1):
                count = (packed >> (width * parts)) & ((mpz(1) << width) - 1) if width else packed
                totals[parts * d] += weight * count
        return [count // m for count in totals]

    def count(self, m: int) -> mpz:
        """Return the number of cycles with m leaves."""
        return self._count_before([(m // 2 + 1, mpz(0))], m)

    def rank(self, letters: list[Letter]) -> mpz:
        """Return the rank of the cycle that has these parts, given in any rotation."""
        word = max(letters[i:] + letters[:i] for i in range(len(letters)))
        return self._count_before(word, sum(size for size, _ in word))

    def unrank(self, m: int, rank: mpz) -> list[Letter]:
        """Return the greatest rotation of the cycle with m leaves that has this rank."""
        word, period, leaves_left = list[Letter](), 1, m
        while leaves_left:
            # A greater letter would start a greater rotation.
            bound = word[-period] if word else (m // 2, self._letters[m // 2] - 1)
            sizes = [
                size for size in range(1, min(bound[0], leaves_left) + 1) if self._letters[size]
            ]
            end = bisect_right(
                sizes, rank, 1, key=lambda s: self._count_before([*word, (s, mpz(0))], m)
            )
            size = sizes[end - 1]
            last = bound[1] if size == bound[0] else self._letters[size] - 1
            word.append((size, self._next_letter_rank(word, size, last, m, rank)))
            if word[-1] != bound:
                period = len(word)
            leaves_left -= size
        return word

    def listed(self, m: int, ranks: range) -> Iterator[list[Letter]]:
        """Yield the greatest rotation of each cycle with m leaves in a range of ranks."""
        sizes = [size for size in range(1, m // 2 + 1) if self._letters[size]]
        word = None
        for rank in ranks:
            word = (word and self._successor(word, m, sizes)) or self.unrank(m, mpz(rank))
            yield word

    def _successor(self, cycle: list[Letter], m: int, sizes: list[int]) -> list[Letter] | None:
        """Search the prefixes of greatest rotations in order for the next cycle, or give up.

        `periods[i]` is the least period of the first i letters. No letter may be greater than the
        one that is a period before it.
        """
        word, periods, left = list(cycle), [1, 1], 0
        for i in range(1, len(word)):
            periods.append(periods[i] if word[i] == word[i - periods[i]] else i + 1)
        most, extends, fits = self._high or m, False, True
        for _ in range(_MOST_TRIES):
            if extends:
                size, rank = sizes[0], mpz(0)
            else:
                size, rank = word.pop()
                periods.pop()
                left, rank = left + size, rank + 1
                # Where the size is at fault, no other letter of that size will do.
                if not fits or rank == self._letters[size]:
                    size = sizes[bisect_right(sizes, size)] if size < sizes[-1] else m + 1
                    rank = mpz(0)
            bound = word[-periods[-1]] if word else (m, 0)
            if size > left or (size, rank) > bound:
                extends, fits = False, True
                continue
            word.append((size, rank))
            periods.append(periods[-1] if word[-1] == bound else len(word))
            left -= size
            fits = (self._low - len(word)) * sizes[0] <= left <= (most - len(word)) * word[0][0]
            if fits and not left and len(word) % periods[-1] == 0:
                return word
            extends = fits and left > 0
        return None

    def _next_letter_rank(self, word: list[Letter], size: int, last: mpz, m: int, rank: mpz) -> mpz:
        """Find the greatest next letter of a given size that has at most `rank` cycles before it.

        The result is the letter's rank, from 0 to `last`. The count is nearly linear in it, so the
        search alternates interpolation with bisection.
        """
        low, high, bisects = mpz(0), last, False
        at_low, at_high = (self._count_before([*word, (size, end)], m) for end in (low, high))
        while at_high > rank and high - low > 1:
            guess = (
                (high - low) // 2
                if bisects
                else (rank - at_low) * (high - low) // (at_high - at_low)
            )
            middle, before = low + min(max(guess, 1), high - low - 1), high - low
            if (at_middle := self._count_before([*word, (size, middle)], m)) <= rank:
                low, at_low, moved = middle, at_middle, guess
            else:
                high, at_high, moved = middle, at_middle, before - guess
            bisects = not bisects and moved > 1
        return high if at_high <= rank else low

"""The ranks of unlabeled cycles in which no part has more than half of the leaves.

A letter is a part, as its size and rank. A cycle is read from its greatest rotation, and cycles go
by those words. The cycles below a word w split in one way into blocks: a start of w, and then a
letter below its next. So they are the cycles of such blocks, which Pólya's formula counts.
"""

from bisect import bisect_right
from collections.abc import Sequence

from gmpy2 import mpz

from enumerate.exact.series import dot
from enumerate.grammars.counting import repeats_at
from enumerate.grammars.program import TOTIENTS

Letter = tuple[int, mpz]


class Necklaces:
    def __init__(self, letters: Sequence[mpz], low: int, high: int | None) -> None:
        self._letters, self._low, self._high = letters, low, high

    def _below(self, word: Sequence[Letter], m: int) -> mpz:
        """Parts are counted by a power of two, as far as the bounds need."""
        tracked = self._high or max(self._low - 1, 0)
        total = mpz(0) if self._high else self._cycles(word, m, 0, 1)[0]
        by_parts = self._cycles(word, m, self._width(m), tracked + 1) if tracked > 1 else ()
        return sum(by_parts[self._low :], total) if self._high else total - sum(by_parts)

    def _width(self, m: int) -> int:
        rate = max(
            -(-count.bit_length() // size) for size, count in enumerate(self._letters[1 : m + 1], 1)
        )
        return m * (rate + 2)

    def _cycles(self, word: Sequence[Letter], m: int, width: int, terms: int) -> list[mpz]:
        mask = (mpz(1) << width * terms) - 1 if width else -1
        blocks, start = [mpz(0)] * (m + 1), 0
        for parts, (size, rank) in enumerate(word[: terms - 1] if width else word, 1):
            for own in range(1, min(size, m - start) + 1):
                blocks[start + own] += (
                    rank if own == size else self._letters[own]
                ) << width * parts
            start += size
        sequences, pointed = [mpz(1)], [size * ways for size, ways in enumerate(blocks)]
        for _ in range(1, m):
            sequences.append(dot(blocks[1:], reversed(sequences)) & mask)
        found = [mpz(0)] * terms
        for d, weight in repeats_at(m, 1, TOTIENTS):
            own = dot(pointed[1:], reversed(sequences[: m // d]))
            for parts in range((terms - 1) // d + 1):
                found[parts * d] += weight * (
                    own >> width * parts & (mpz(1) << width) - 1 if width else own
                )
        return [count // m for count in found]

    def count(self, m: int) -> mpz:
        return self._below([(m // 2 + 1, mpz(0))], m)

    def rank(self, letters: list[Letter]) -> mpz:
        word = max(letters[i:] + letters[:i] for i in range(len(letters)))
        return self._below(word, sum(size for size, _ in word))

    def unrank(self, m: int, rank: mpz) -> list[Letter]:
        word, period, left = list[Letter](), 1, m
        while left:
            # A greater letter would start a greater rotation.
            bound = word[-period] if word else (m // 2, self._letters[m // 2] - 1)
            sizes = [size for size in range(1, min(bound[0], left) + 1) if self._letters[size]]
            size = sizes[
                bisect_right(sizes, rank, 1, key=lambda s: self._below([*word, (s, mpz(0))], m)) - 1
            ]
            last = bound[1] if size == bound[0] else self._letters[size] - 1
            word.append((size, self._last_within(word, size, last, m, rank)))
            period, left = period if word[-1] == bound else len(word), left - size
        return word

    def _last_within(self, word: list[Letter], size: int, last: mpz, m: int, rank: mpz) -> mpz:
        """The count is nearly linear in the letter, so interpolation takes turns with halving."""
        low, high, halves = mpz(0), last, False
        at_low, at_high = (self._below([*word, (size, end)], m) for end in (low, high))
        while at_high > rank and high - low > 1:
            guess = (
                (high - low) // 2
                if halves
                else (rank - at_low) * (high - low) // (at_high - at_low)
            )
            middle, before = low + min(max(guess, 1), high - low - 1), high - low
            if (found := self._below([*word, (size, middle)], m)) <= rank:
                low, at_low, moved = middle, found, guess
            else:
                high, at_high, moved = middle, found, before - guess
            halves = not halves and moved > 1
        return high if at_high <= rank else low

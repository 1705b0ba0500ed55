"""Exactly uniform machine words, from the raw bytes of a random generator."""

from typing import Any

import cython

from enumerate.kernels.words import Int, Ints, Long, Longs, Text, zeros


@cython.final
@cython.cclass
class Bits:
    """A pool of bytes, refilled on a fixed schedule so that draws do not depend on their blocks."""

    getrandbits = cython.declare(object, visibility="readonly")
    _generator: Any
    _pool: Text
    _used: Int
    _size: Int

    def __init__(self, generator: Any) -> None:
        self._generator, self.getrandbits = generator, generator.getrandbits
        self._used = self._size = 0

    @cython.cfunc
    @cython.with_gil
    @cython.exceptval(-1)
    def _refill(self) -> Int:
        self._pool = self._generator.randbytes(min(2 * self._size + 64, 1 << 16))
        self._used, self._size = 0, len(self._pool)
        return 0

    @cython.cfunc
    @cython.inline
    @cython.nogil
    @cython.exceptval(-1)
    def half(self) -> Long:
        """16 bits."""
        if self._used + 2 > self._size:
            self._refill()
        self._used += 2
        return self._pool[self._used - 2] | self._pool[self._used - 1] << 8

    @cython.cfunc
    @cython.inline
    @cython.nogil
    @cython.exceptval(-1)
    def word(self) -> Long:
        """32 bits."""
        high: Long = self.half()
        return high << 16 | self.half()

    @cython.cfunc
    @cython.inline
    @cython.nogil
    @cython.exceptval(-1)
    def below(self, bound: Long) -> Long:
        """Uniform in range(bound), up to 2^62: Lemire's product, or else a remainder."""
        one: Long = 1
        width: Int = 16 if bound <= 1 << 14 else 32
        while bound <= 1 << 30:
            product: Long = bound * (self.half() if width == 16 else self.word())
            low: Long = product & (one << width) - 1
            if low >= bound or low >= (one << width) % bound:
                return product >> width
        while True:
            value: Long = self.word() << 30
            value |= self.word() >> 2
            if value < (one << 62) - (one << 62) % bound:
                return value % bound

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(-1)
    def outcome(self, bounds: Longs, values: Ints, settle: object) -> Int:
        """The value of the first bound above a word. `settle` decides a word that is on a bound,
        or past all of them."""
        word: Long = self.word()
        i: Int = 0
        while i < len(bounds) and bounds[i] < word:
            i += 1
        if i < len(bounds) and bounds[i] > word:
            return values[i]
        with cython.gil:
            return settle(self, word)  # type: ignore[operator]

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(-1)
    def shuffle(self, items: Ints, start: Int, size: Int, first: Int) -> Int:
        """Fill a stretch with a uniform permutation of the numbers from `first` up."""
        for i in range(size):
            j = self.below(i + 1)
            items[start + i] = items[start + j]
            items[start + j] = first + i
        return 0

    def choose(self, bounds: Longs, values: Ints, settle: Any) -> int:
        return self.outcome(bounds, values, settle)

    def digits(self, radices: Longs, rows: Int) -> Any:
        """Rows of one uniform digit for each radix: the digits of a uniform rank."""
        width: Int = len(radices)
        result = zeros("q", rows * width)
        digits: Longs = result
        with cython.nogil:
            for row in range(rows):
                for i in range(width):
                    digits[row * width + i] = self.below(radices[i])
        return result

    def permutations(self, sizes: Ints, rows: Int) -> Any:
        """Rows of one uniform permutation of range(size) for each size."""
        result = zeros("i", rows * sum(sizes))
        items: Ints = result
        start: Int = 0
        with cython.nogil:
            for _ in range(rows):
                for i in range(len(sizes)):
                    self.shuffle(items, start, sizes[i], 0)
                    start += sizes[i]
        return result

"""Draw exactly uniform integers and permutations from the raw bytes of a random generator."""

from typing import Any

import cython

from enumerate.kernels.words import Constant, Int, Ints, Long, Longs, Text, zeros

# The pool starts small, for single draws, and about doubles at each refill. Sizes are in bytes.
_FIRST_POOL = cython.declare(Constant, 64)
_LARGEST_POOL = cython.declare(Constant, 1 << 16)
# Up to these bounds, a draw from 16 or 32 bits is rejected less than a quarter of the time.
_LARGEST_FOR_HALF = cython.declare(Constant, 1 << 14)
_LARGEST_FOR_WORD = cython.declare(Constant, 1 << 30)


@cython.final
@cython.cclass
class Bits:
    """A pool of random bytes.

    It is refilled on a fixed schedule, so a sequence of draws does not depend on how it is divided
    into blocks.
    """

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
        self._pool = self._generator.randbytes(min(2 * self._size + _FIRST_POOL, _LARGEST_POOL))
        self._used, self._size = 0, len(self._pool)
        return 0

    @cython.cfunc
    @cython.inline
    @cython.nogil
    @cython.exceptval(-1)
    def half(self) -> Long:
        """Return 16 random bits."""
        if self._used + 2 > self._size:
            self._refill()
        self._used += 2
        return self._pool[self._used - 2] | self._pool[self._used - 1] << 8

    @cython.cfunc
    @cython.inline
    @cython.nogil
    @cython.exceptval(-1)
    def word(self) -> Long:
        """Return 32 random bits."""
        high: Long = self.half()
        return high << 16 | self.half()

    @cython.cfunc
    @cython.inline
    @cython.nogil
    @cython.exceptval(-1)
    def below(self, bound: Long) -> Long:
        """Return a uniform integer in range(bound), for a bound up to 2^62.

        A small bound uses Lemire's method of multiplying and rejecting. A large one takes the
        remainder of 62 bits, and rejects the incomplete last period.
        """
        one: Long = 1
        width: Int = 16 if bound <= _LARGEST_FOR_HALF else 32
        while bound <= _LARGEST_FOR_WORD:
            product: Long = bound * (self.half() if width == 16 else self.word())
            low: Long = product & ((one << width) - 1)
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
        """Draw 32 bits, and return the entry of `values` for the first of `bounds` above them.

        `bounds` holds cumulative probabilities times 2^32, as integers. `settle` decides with more
        bits if the word equals a bound or is past all of them.
        """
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
        """Fill `size` items from `start` with a uniform permutation of first, first + 1, ...

        This is the inside-out form of the Fisher-Yates shuffle.
        """
        for i in range(size):
            j = self.below(i + 1)
            items[start + i] = items[start + j]
            items[start + j] = first + i
        return 0

    def choose(self, bounds: Longs, values: Ints, settle: Any) -> int:
        """Draw a value as `outcome` does, for callers in Python."""
        return self.outcome(bounds, values, settle)

    def digits(self, radices: Longs, rows: Int) -> Any:
        """Draw rows of one uniform digit for each radix, which are the digits of a uniform rank."""
        width: Int = len(radices)
        result = zeros("q", rows * width)
        digits: Longs = result
        with cython.nogil:
            for row in range(rows):
                for i in range(width):
                    digits[row * width + i] = self.below(radices[i])
        return result

    def permutations(self, sizes: Ints, rows: Int) -> Any:
        """Draw rows that hold one uniform permutation of range(size) for each of `sizes`."""
        result = zeros("i", rows * sum(sizes))
        items: Ints = result
        start: Int = 0
        with cython.nogil:
            for _ in range(rows):
                for i in range(len(sizes)):
                    self.shuffle(items, start, sizes[i], 0)
                    start += sizes[i]
        return result

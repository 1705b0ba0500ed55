"""Number triangles that grow a row at a time, and the numbering of the paths through them."""

from array import array
from collections.abc import Callable, Iterable, Iterator, Sequence
from itertools import count
from operator import add, mul
from typing import Any, NamedTuple

from gmpy2 import mpz

from enumerate.exact.cache import memoised_table, recall, remember
from enumerate.exact.progress import track
from enumerate.kernels import kernels

Row = tuple[mpz, ...]


def entry(row: Sequence[mpz], k: int) -> mpz:
    """Return row[k], or 0 if k is outside the row."""
    return row[k] if 0 <= k < len(row) else mpz(0)


class Triangle:
    """Rows `first`, `first + 1`, ..., where `step(n, row n − 1)` is row n.

    Only the rows that are asked for are kept, since a full triangle takes cubic memory.
    """

    def __init__(
        self, first: int, first_row: Iterable[int], step: Callable[[int, Row], Iterable[mpz]]
    ) -> None:
        self._start = (first, tuple(map(mpz, first_row)))
        self._step = step

    def rows(self, last: int) -> Iterator[Row]:
        """Yield every row from the first to row `last`."""
        first, row = self._start
        if first <= last:
            yield row
        for n in track(range(first + 1, last + 1), "rows"):
            row = tuple(self._step(n, row))
            yield row

    def row(self, n: int) -> Row:
        """Return row n, continuing from the latest cached row. Rows before the first are empty."""
        if n < self._start[0]:
            return ()
        row = recall((self, n))
        if row is None:
            latest = recall(self)
            row = recall((self, latest)) if latest is not None and latest < n else None
            done, row = self._start if row is None else (latest, row)
            for i in track(range(done + 1, n + 1), "rows"):
                row = tuple(self._step(i, row))
            remember((self, n), row)
            remember(self, n)
        return row


class Move(NamedTuple):
    """One step down a `PathTriangle`: whether k rose, and which of the ways to do so was taken."""

    rises: bool
    choice: int


class Ways(NamedTuple):
    """The number of ways to make a move to (n, k): constant + per_n·n + per_k·k."""

    constant: int = 0
    per_n: int = 0
    per_k: int = 0

    def __call__(self, n: int, k: int) -> int:
        return self[0] + self[1] * n + self[2] * k


class PathTriangle(Triangle):
    """T(n, k) = stay(n, k)·T(n − 1, k) + rise(n, k)·T(n − 1, k − 1), from T(first, 0) = 1.

    T(n, k) counts sequences of moves. They are numbered by their last move (stays before
    rises, then by choice), and then likewise by the moves before it.
    """

    def __init__(self, first: int, stay: Ways, rise: Ways) -> None:
        super().__init__(first, [1], self._next_row)
        self._first, self._stay, self._rise = first, stay, rise
        self.table = memoised_table(lambda n: [()] * first + list(self.rows(n)))

    def _next_row(self, n: int, row: Row) -> list[mpz]:
        stays, rises = (count(ways(n, 0), ways.per_k) for ways in (self._stay, self._rise))
        result = list(map(add, map(mul, stays, (*row, 0)), map(mul, rises, (0, *row))))
        return result if result[-1] else result[:-1]

    def unrank(self, table: Sequence[Row], n: int, k: int, rank: mpz) -> list[Move]:
        """Return the moves, first to last, of the path to (n, k) with this rank."""
        moves = []
        for i in range(n, self._first, -1):
            above = table[i - 1]
            staying = self._stay(i, k) * entry(above, k)
            rises = rank >= staying
            if rises:
                rank, k = rank - staying, k - 1
            choice, rank = divmod(rank, above[k])
            moves.append(Move(rises, int(choice)))
        return moves[::-1]

    def rank(self, table: Sequence[Row], moves: Iterable[Move]) -> tuple[int, mpz]:
        """Return the column k that the moves lead to, and their rank among the paths to it."""
        k, rank = 0, mpz(0)
        for i, (rises, choice) in enumerate(moves, self._first + 1):
            above = table[i - 1]
            rank += choice * above[k]
            if rises:
                k += 1
                rank += self._stay(i, k) * entry(above, k)
        return k, rank

    def paths(self, n: int, rank: mpz, rows: int = 1) -> Any:
        """Return `rows` consecutive paths to row n, starting at `rank`, for the kernels.

        The paths are ordered by their final column first. Each move is encoded as 2·choice + rises.
        """
        table = self.table(n)
        k = 0
        while rank >= table[n][k]:
            rank, k = rank - table[n][k], k + 1
        first = array("i", [2 * choice + rises for rises, choice in self.unrank(table, n, k, rank)])
        rule = array("q", (*self._stay, *self._rise))
        return kernels.successors.paths(first, rows, self._first, rule)

    def rank_in_row(self, moves: Sequence[Move]) -> mpz:
        """Return the rank of a path among all the paths to its row, in the order of `paths`."""
        table = self.table(self._first + len(moves))
        k, rank = self.rank(table, moves)
        return rank + sum(table[-1][:k])

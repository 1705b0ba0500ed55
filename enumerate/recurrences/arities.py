"""Sets of arities: the numbers of children that the internal nodes of a tree may have."""

import re
from collections.abc import Iterable, Iterator
from itertools import groupby
from typing import Any, NamedTuple

from enumerate.exact.arguments import checked_int, quoted

_RUN = re.compile(r"([0-9]{1,9})(?:\s*([-–])\s*([0-9]{1,9})?)?")
_LARGEST = 999


class Arities(NamedTuple):
    """A finite or cofinite set of arities.

    It holds the arities in `listed`, in increasing order, and every arity from `onwards` up. If
    `onwards` is not None, it is greater than all the listed arities.
    """

    listed: tuple[int, ...] = ()
    onwards: int | None = None

    @classmethod
    def of(cls, given: Any) -> "Arities":
        """Read arities from text such as `2,3`, `2-4` or `3-`, an integer, or several integers."""
        if isinstance(given, Arities):
            return given
        if not isinstance(given, str):
            several = given if isinstance(given, Iterable) else [given]
            given = ",".join(str(checked_int(arity, "an arity")) for arity in several)
        listed, starts = set[int](), []
        for piece in given.split(","):
            if not (run := _RUN.fullmatch(piece.strip())) or int(run[3] or run[1]) < int(run[1]):
                raise ValueError(
                    f"cannot read the arities {quoted(given)}: write such as 2,3 or 2-4 or 3-"
                )
            low, high = int(run[1]), int(run[3] or run[1])
            if low < 2 or high > _LARGEST:
                raise ValueError(
                    f"an arity may be from 2 to {_LARGEST}, and this is {piece.strip()}"
                )
            listed.update(range(low, high + 1))
            if run[2] and not run[3]:
                starts.append(low)
        onwards = min(starts, default=None)
        while onwards and onwards - 1 in listed:
            onwards -= 1
        return cls(tuple(sorted(d for d in listed if d < (onwards or d + 1))), onwards)

    def allows(self, arity: int) -> bool:
        """Return whether a node may have this number of children."""
        return arity in self.listed or arity >= (self.onwards or arity + 1)

    def up_to(self, most: int) -> Iterator[int]:
        """Yield the arities that do not exceed `most`, in increasing order."""
        yield from (arity for arity in self.listed if arity <= most)
        yield from range(self.onwards or most + 1, most + 1)

    def runs(self) -> list[tuple[int, int | None]]:
        """Return the ends of each run of consecutive arities. An endless run ends in None."""
        stretches = (list(run) for _, run in groupby(enumerate(self.listed), lambda x: x[1] - x[0]))
        bounded: list[tuple[int, int | None]] = [(run[0][1], run[-1][1]) for run in stretches]
        return bounded + [(self.onwards, None)] if self.onwards else bounded  # noqa: RUF005

    def reach(self, n: int) -> bool:
        """Return whether some rooted tree with these arities has n leaves.

        A node of arity d adds d − 1 leaves, so n − 1 must be a sum of such steps.
        """
        if self.onwards and n >= self.onwards:
            return True
        steps = [arity - 1 for arity in self.listed] or [n]
        # Past the square of the longest step, only the residue matters.
        if n > (far := 2 * steps[-1] ** 2):
            n = far + (n - far) % steps[0]
        # Bit i says whether i is a sum of steps.
        sums = 1
        for step in steps:
            while step < n:
                sums, step = (sums | sums << step) & (1 << n) - 1, 2 * step
        return bool(sums >> n - 1)

    def __str__(self) -> str:
        return ",".join(str(a) if a == b else f"{a}-{b or ''}" for a, b in self.runs())


BINARY, ANY = Arities((2,)), Arities(onwards=2)


def arities_of(given: Any, binary: bool) -> Arities:
    """Return the given arities, or if there are none, those that `binary` implies."""
    return (BINARY if binary else ANY) if given is None else Arities.of(given)

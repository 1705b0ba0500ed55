"""Conditions on a statistic, such as `cherries<=3` or `10<colless<20`.

The text is split at its comparison operators, and is never evaluated as Python.
"""

import operator
import re
from itertools import groupby, pairwise
from typing import Any, NamedTuple

from enumerate.exact.arguments import parse_number, quoted
from enumerate.statistics.statistic import NAME_PATTERN, Statistic, statistic_name

_RELATIONS = {
    "<=": operator.le,
    "≤": operator.le,
    ">=": operator.ge,
    "≥": operator.ge,
    "==": operator.eq,
    "=": operator.eq,
    "!=": operator.ne,
    "≠": operator.ne,
    "<": operator.lt,
    ">": operator.gt,
}
_RELATION = re.compile(f"({'|'.join(_RELATIONS)})")


class Event(NamedTuple):
    """A chain of comparisons between a statistic and one or two bounds.

    `sides` holds the terms from left to right, with None for the statistic, and `relations` holds
    the operators between them.
    """

    statistic: str
    sides: tuple[Any, ...]
    relations: tuple[str, ...]

    @classmethod
    def parse(cls, text: str) -> "Event":
        """Parse a comparison of a statistic with a bound, or with a bound on each side."""
        pieces = _RELATION.split(text)
        terms = [statistic_name(piece) for piece in pieces[::2]]
        names = [term for term in terms if NAME_PATTERN.fullmatch(term)]
        is_one_sided = len(terms) == 2 and len(names) == 1
        is_two_sided = len(terms) == 3 and names == [terms[1]]
        if not (is_one_sided or is_two_sided):
            raise ValueError(
                f"cannot read the event {quoted(text)}: write one such as 'cherries<=3',"
                " 'height==4' or '10<colless<20', in quotes for the shell"
            )
        sides = (
            None if term in names else parse_number(piece, "a bound")
            for term, piece in zip(terms, pieces[::2])
        )
        return cls(names[0], tuple(sides), tuple(pieces[1::2]))

    def subject(self, statistic: Statistic | None) -> str | Statistic:
        """Return the user's statistic if one came with the event, and else the name in it."""
        if statistic is None:
            return self.statistic
        if not isinstance(statistic, Statistic):
            raise TypeError(
                f"statistic= takes an AdditiveStatistic, not {type(statistic).__name__}"
            )
        if statistic_name(statistic.name) != self.statistic:
            raise ValueError(
                f"the event is about {self.statistic}, but the statistic is {statistic}"
            )
        return statistic

    def holds(self, value: int) -> bool:
        """Test whether this value of the statistic satisfies every comparison."""
        sides = pairwise(value if side is None else side for side in self.sides)
        return all(_RELATIONS[relation](*pair) for relation, pair in zip(self.relations, sides))

    def spans(self, least: int, greatest: int) -> list[tuple[int, int]]:
        """Return the first and last value of each run of integers for which the event holds.

        Only the integers from `least` to `greatest` are considered.
        """
        # The outcome can change only at the floor of a bound, or at the integer after that.
        cuts = {int(side // 1) + step for side in self.sides if side is not None for step in (0, 1)}
        starts = [least, *sorted(cut for cut in cuts if least < cut <= greatest), greatest + 1]
        runs = groupby(pairwise(starts), lambda stretch: self.holds(stretch[0]))
        held = [list(stretches) for holds, stretches in runs if holds]
        return [(stretches[0][0], stretches[-1][1] - 1) for stretches in held]

"""Events such as `cherries<=3`. They are parsed, never evaluated."""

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
    """A chain of comparisons, in which None stands for the statistic."""

    statistic: str
    sides: tuple[Any, ...]
    relations: tuple[str, ...]

    @classmethod
    def parse(cls, text: str) -> "Event":
        pieces = _RELATION.split(text)
        terms = [statistic_name(piece) for piece in pieces[::2]]
        names = [term for term in terms if NAME_PATTERN.fullmatch(term)]
        if len(names) != 1 or not (len(terms) == 2 or (len(terms) == 3 and terms[1] == names[0])):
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
        sides = pairwise(value if side is None else side for side in self.sides)
        return all(_RELATIONS[mark](*pair) for mark, pair in zip(self.relations, sides))

    def spans(self, least: int, greatest: int) -> list[tuple[int, int]]:
        """The first and last value of each stretch of this range in which it holds."""
        cuts = {int(side // 1) + step for side in self.sides if side is not None for step in (0, 1)}
        starts = [least, *sorted(cut for cut in cuts if least < cut <= greatest), greatest + 1]
        runs = groupby(pairwise(starts), lambda stretch: self.holds(stretch[0]))
        held = [list(stretches) for holds, stretches in runs if holds]
        return [(stretches[0][0], stretches[-1][1] - 1) for stretches in held]

"""`Family`, the interface that every family of trees shares.

A family checks the user's arguments and passes the work to its `CombinatorialClass`. Its methods
are grouped by job in the `family_*` modules. The rest of the package imports from here.
"""

from typing import TYPE_CHECKING, Any

from enumerate.families.family_base import Item, check_members, checked_bool, class_of, option
from enumerate.families.family_counts import (
    APPROX_LIMIT,
    CountingMethods,
    log_count,
    working_precision,
)
from enumerate.families.family_draws import SamplingMethods
from enumerate.families.family_ranks import RankingMethods
from enumerate.families.family_statistics import StatisticMethods
from enumerate.families.member_blocks import drawn_blocks, listed_blocks, unranked_block
from enumerate.statistics.statistic import Statistic
from enumerate.structures.events import Event

if TYPE_CHECKING:
    pass

__all__ = [
    "APPROX_LIMIT",
    "Family",
    "Where",
    "check_members",
    "checked_bool",
    "class_of",
    "drawn_blocks",
    "listed_blocks",
    "log_count",
    "option",
    "unranked_block",
    "with_null_model",
    "working_precision",
]


class Family(
    CountingMethods[Item], RankingMethods[Item], SamplingMethods[Item], StatisticMethods[Item]
):
    """A finite set of trees of one size, which can be counted, listed, ranked and sampled.

    This is the base class of `Trees`, `RankedTrees`, `Tanglegrams` and the other families; call one
    of those to make a family. A family is immutable and hashable, and it computes nothing until a
    method is called.

    The members have a fixed order, and a member's position in it, from 0, is its rank. A family can
    be iterated over, indexed by a rank, sliced, and tested with `in`. Use `count` instead of `len`,
    because most counts are too large for `len`.

    Parameters
    ----------
    n : int
        The number of leaves, at least 1.
    combinatorial_class : CombinatorialClass
        The internal object that does the work for every n. A subclass supplies it.
    **options
        The subclass's other arguments, in order. They define equality, `repr` and pickling.

    Examples
    --------
    >>> from enumerate import Trees
    >>> family = Trees(4)
    >>> family.count(), family[7], family.rank("((1,3),(2,4));")
    (mpz(15), Tree('((1,(2,4)),3);'), mpz(2))
    """

    __slots__ = ()

    def where(self, event: str, *, statistic: Statistic | None = None) -> "Family[Item]":
        """Return the family of the members for which an event holds.

        Parameters
        ----------
        event : str
            A comparison such as `cherries == 3` or `10 < colless < 20`. Its statistic must have an
            exact distribution.
        statistic : AdditiveStatistic, optional
            A statistic of your own, which the event calls by its name.

        Returns
        -------
        Family
            The members, ordered by their values first.

        Raises
        ------
        ValueError
            If the event cannot be read, or its statistic has no exact distribution.

        Examples
        --------
        >>> from enumerate import Trees
        >>> Trees(6).where("cherries == 3").count()
        mpz(45)
        """
        return Where(self, event) if statistic is None else Where(self, event, statistic)

    def _with_null_model(self, null: str) -> "Family[Item]":
        """Return the same trees under a null model. A family that has models overrides this."""
        raise ValueError(
            f"the model {null} does not apply to {self._class.name}; null models are for the"
            " family `trees`, rooted and binary"
        )


class Where(Family[Item]):
    """The members of a family for which some events hold. Internal: users call `Family.where`.

    The conditions are the texts of the events, and a user's statistic if they are about one.
    """

    __slots__ = ("_conditions", "_family")

    def __init__(self, family: Family[Item], *conditions: Any) -> None:
        from enumerate.families.by_value.conditioned import Conditioned

        self._family, self._conditions = family, conditions
        texts = [text for text in conditions if isinstance(text, str)]
        statistics = [other for other in conditions if not isinstance(other, str)]
        events = tuple(map(Event.parse, texts))
        if not events:
            raise TypeError("an event is text, such as 'cherries == 3'")
        names = {event.statistic for event in events}
        if len(names) > 1 or any(other != statistics[0] for other in statistics):
            raise ValueError(
                "no recurrence follows two statistics at once, so a family takes events on one"
            )
        statistic = family._class.statistic(
            events[0].subject(statistics[0] if statistics else None)
        )
        super().__init__(
            family.n, Conditioned(family._class, statistic, events, " and ".join(texts))
        )

    def where(self, event: str, *, statistic: Statistic | None = None) -> Family[Item]:
        added = [event] if statistic is None else [event, statistic]
        return Where(self._family, *self._conditions, *added)

    def __reduce__(self) -> tuple[Any, ...]:
        return type(self), (self._family, *self._conditions)

    def __repr__(self) -> str:
        text = repr(self._family)
        for item in self._conditions:
            if isinstance(item, str):
                text += f".where({item!r})"
            else:
                text = f"{text.removesuffix(')')}, statistic={item!r})"
        return text


def with_null_model(family: Family[Item], null: str | None) -> Family[Item]:
    """Return the family under the named null model, or unchanged if `null` is None."""
    return family if null is None else family._with_null_model(null)

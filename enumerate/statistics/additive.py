"""Statistics that add a toll at each node of a rooted binary tree."""

import os
from collections.abc import Callable, Hashable, Mapping, Sequence
from functools import cache, cached_property
from typing import TYPE_CHECKING, Any, ClassVar

from enumerate.kernels import kernels
from enumerate.statistics.statistic import NAME_PATTERN, Shapes, Statistic, statistic_name
from enumerate.statistics.tolls import QuadraticToll, Toll

if TYPE_CHECKING:
    from gmpy2 import mpq

    from enumerate.null_models.model import NullModel

# On up to this many nodes, a sum over the clades of their pairs of leaves is below 2^53.
_MOST_NODES_BY_CLADES = 2**18


class Additive(Statistic):
    """The sum over the nodes of toll(a, b), where the node's sides have a ≤ b leaves."""

    toll: Toll
    needs_binary = True
    is_tested = True
    # The largest n of an exact distribution: in general, under a model with a parameter, and, for
    # a statistic that allows polytomies, under the multifurcating model.
    largest_exact = 1_000
    largest_exact_with_parameter = 200
    largest_exact_with_polytomies = 0
    # Formulas in n for the mean and the variance under some models.
    closed_moments: ClassVar["Mapping[NullModel, Callable[[int], tuple[mpq, mpq]]]"] = {}

    def values(self, shapes: Shapes) -> Sequence[Any]:
        return self.toll.sums(shapes)

    def values_at_every_root(self, shapes: Shapes, n: int) -> Sequence[Any] | None:
        return self.toll.sums_at_every_root(shapes, n)


class QuadraticStatistic(Additive):
    """A built-in statistic, whose toll is quadratic in the sense of `QuadraticToll`."""

    def __init__(self) -> None:
        self.toll = QuadraticToll(self.name, self.toll_of)

    @staticmethod
    def toll_of(a: int, b: int) -> int:
        """Return what a node adds whose sides have a ≤ b leaves."""
        raise NotImplementedError

    @cached_property
    def _clade_factors(self) -> tuple[int, int] | None:
        """What a clade adds for each leaf and each pair of leaves, if nothing else adds."""
        per_leaf = self.toll.of_child(1)
        if self.needs_binary or self.toll(1, 1) != 2 * per_leaf:
            return None
        return per_leaf, self.toll.of_child(2) - 2 * per_leaf

    def values(self, shapes: Shapes) -> Sequence[Any]:
        # Summing over the clades spares the table of tolls its second pass for polytomies.
        if self._clade_factors and len(shapes.arities) <= _MOST_NODES_BY_CLADES:
            return kernels.clades.sums(shapes.arities, shapes.starts, *self._clade_factors)
        return super().values(shapes)

    def value_when_halved(self, n: int) -> int:
        """Return the value of the tree in which every node halves its leaves."""

        @cache
        def value(m: int) -> int:
            a, b = m // 2, m - m // 2
            return self.toll_of(a, b) + value(a) + value(b) if a else 0

        return value(n)


class AdditiveStatistic(Additive):
    """A statistic of your own, which adds a toll at each node of a rooted binary tree.

    It is accepted wherever the name of a statistic is. With integer tolls it has exact
    distributions, moments, extremes, `where` families and tests under every binary model. Where
    those are out of reach, or the tolls are not integers, its tests are sampled. Apart from
    `name`, its attributes are private.

    Parameters
    ----------
    name : str
        The name in events and messages: letters, digits and hyphens, starting with a letter.
    toll : callable
        `toll(a, b)` returns what a node adds whose sides have a ≤ b leaves. It must return the
        same finite number whenever it gets the same sizes.

    Raises
    ------
    TypeError
        If `name` is not text, or `toll` cannot be called.
    ValueError
        If `name` could not stand in an event; and later, if the toll raises an exception or returns
        something other than a finite number.

    Examples
    --------
    >>> from enumerate import Tree, Trees, significance
    >>> smaller_sides = AdditiveStatistic("smaller-sides", lambda a, b: a)
    >>> Tree("((a,b),(c,d));").statistic(smaller_sides)
    4
    >>> Trees(4).mean(smaller_sides, null="yule")
    mpq(10,3)
    >>> Trees(4).where("smaller-sides >= 4", statistic=smaller_sides).count()
    mpz(3)
    """

    def __init__(self, name: str, toll: Callable[[int, int], Any]) -> None:
        if not isinstance(name, str):
            raise TypeError(f"the name of a statistic must be text, not {type(name).__name__}")
        if not NAME_PATTERN.fullmatch(statistic_name(name)):
            raise ValueError(
                "the name of a statistic starts with a letter and has only letters, digits and"
                f" hyphens, and this is {name!r}"
            )
        if not callable(toll):
            raise TypeError(f"the toll must be a function of a and b, not {type(toll).__name__}")
        self.name, self.toll = name, Toll(name, toll)
        # Only copies share cached results, since even one function may change its behaviour.
        self._token = os.urandom(16)

    def _identity(self) -> Hashable:
        return self._token

"""What every null model provides.

A model gives each rooted tree of n leaves a probability, by a recurrence at the root. If X adds a
toll at each node, then Q_m(u) = unit(m)·E u^X on m leaves obeys

    Q_m = Σ (scale(m) + size_scale(m)·a·b)·u^toll·Q_a·Q_b

over the ordered splits a + b = m. The tables of units and scales start at size 0, and come in the
number type of their argument `one`.
"""

from abc import ABC, abstractmethod
from array import array
from collections.abc import Iterable, Sequence
from contextlib import AbstractContextManager
from typing import Any

from gmpy2 import mpq, mpz

from enumerate.exact.limits import LimitError
from enumerate.exact.magnitude import Magnitude, precision

# A product of two doubles within these bounds neither overflows nor underflows.
_LEAST_DOUBLE, _GREATEST_DOUBLE = 1e-150, 1e150
_DIGITS_OF_A_DOUBLE = 20


class NullModel(ABC):
    """A probability for each rooted tree of each size."""

    name: str
    aliases: tuple[str, ...] = ()
    parameter: mpq | None = None
    is_binary = True
    # Without labels, two equal subtrees come in one order only, which adds Q_(m/2)(u²) to Q_m.
    has_labels = True
    # Whether all trees are equally likely, so that the model applies to unrooted trees too.
    is_uniform = False
    # Whether `total` counts the members of a family, of which this is the uniform law.
    counts_trees = False

    @classmethod
    def spelling(cls) -> str:
        """Return the name as help texts show it."""
        return cls.name

    @classmethod
    def parse(cls, text: str) -> "NullModel | None":
        """Return the model that the lower-case text names, or None if it names another."""
        return cls() if text in (cls.name, *cls.aliases) else None

    def __eq__(self, other: object) -> bool:
        return type(other) is type(self) and other.parameter == self.parameter

    def __hash__(self) -> int:
        return hash((self.name, self.parameter))

    def __repr__(self) -> str:
        return self.name if self.parameter is None else f"{self.name}:{self.parameter}"

    def simplest(self) -> "NullModel":
        """Return an equal model that has quicker methods, or else this one."""
        return self

    @abstractmethod
    def units(self, n: int, one: Any) -> list[Any]:
        """Return unit(m) for each size m up to n."""

    @abstractmethod
    def scales(self, n: int, one: Any) -> tuple[list[Any], list[Any]]:
        """Return scale(m) and size_scale(m) for each m up to n. Sizes 0 and 1 mean nothing."""

    @abstractmethod
    def total(self, n: int) -> mpz:
        """Return a common denominator of the probabilities of the shapes of n leaves."""

    def split_weights(self, n: int) -> Iterable[Sequence[Any]]:
        """Yield, for m = 2, ..., n, the relative weight of the split (a, m − a) for each a ≤ m/2.

        The weight of a tree is the product of these over its nodes.
        """
        raise NotImplementedError(f"the {self} model has no binary splits")

    @abstractmethod
    def tree_probability(self, arities: Sequence[int], rooted: bool) -> mpq:
        """Return the probability of a tree: of its shape if the model has no labels."""

    @abstractmethod
    def clade_probability(self, n: int, size: int, rooted: bool, digits: int) -> mpq | Magnitude:
        """Return the probability that given leaves are a clade, or else one side of an edge.

        The group is one that some trees have and others lack.
        """

    def joint_clade_probability(
        self, n: int, sizes: Sequence[int], rooted: bool, digits: int
    ) -> mpq | Magnitude:
        """Return the probability that disjoint groups are all clades, or else all sides of edges.

        There are at least two groups, of at least two leaves each. This method serves the models
        whose labeled trees are equally likely, and the others override it.
        """
        # Contracting a clade to one leaf leaves a uniform tree, in which the next group is sought.
        probability = mpq(1)
        for size in sizes:
            if size < (n if rooted else n - 1):
                probability *= self.clade_probability(n, size, rooted, digits)
            n -= size - 1
        return probability

    def float_precision(self) -> AbstractContextManager[Any]:
        """Return a precision at which the tables are right to the last bit of a double."""
        return precision(_DIGITS_OF_A_DOUBLE, mpq(self.parameter or 0).denominator)


def plain_scales(scales: Iterable[Any], one: Any) -> tuple[list[Any], list[Any]]:
    """Return the tables of a model without size scales, given its scales from size 2."""
    table = [one, one, *scales]
    return table, [0 * one] * len(table)


def doubles(values: Iterable[Any]) -> Any:
    """Round a table to doubles, or refuse it if they cannot hold it."""
    exact = list(values)
    rounded = array("d", map(float, exact))
    for value, near in zip(exact, rounded):
        if value and not _LEAST_DOUBLE < abs(near) < _GREATEST_DOUBLE:
            raise LimitError("at this size the model's parameter is too extreme for floating point")
    return rounded

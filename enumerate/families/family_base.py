"""The state of a `Family`: its size, its combinatorial class and its options."""

from collections.abc import Hashable, Iterable, Iterator
from functools import partial
from itertools import chain
from typing import TYPE_CHECKING, Any, Generic, TypeVar

from gmpy2 import mpq

from enumerate.exact.arguments import abbreviated_int, checked_int
from enumerate.families.combinatorial_class import CombinatorialClass
from enumerate.statistics.statistic import Statistic
from enumerate.structures.blocks import Block
from enumerate.structures.member import Member

if TYPE_CHECKING:
    pass

Item = TypeVar("Item", bound=Member)


def checked_bool(value: Any, name: str) -> bool:
    """Return an argument as a bool, or raise a TypeError that names the argument."""
    if value not in (True, False):
        raise TypeError(f"{name} must be True or False, not {value!r}")
    return bool(value)


def option(name: str, default: Any = None) -> property:
    """Return a read-only property for an argument of a family's constructor.

    An argument that has a `default` here is stored only if the user sets it.
    """
    return property(lambda family: family._options.get(name, default))


class FamilyBase(Generic[Item]):
    """The part of `Family` that the other parts build on."""

    __slots__ = ("_class", "_n", "_options")

    def __init__(
        self, n: int, combinatorial_class: CombinatorialClass, **options: Hashable
    ) -> None:
        self._n = checked_int(n, "n", 1)
        self._class = combinatorial_class
        self._options = options

    @property
    def n(self) -> int:
        """The number of leaves."""
        return self._n

    def __reduce__(self) -> tuple[Any, ...]:
        return type(self), (self._n, *self._options.values())

    def __eq__(self, other: object) -> bool:
        return isinstance(other, FamilyBase) and self.__reduce__() == other.__reduce__()

    def __hash__(self) -> int:
        return hash(self.__reduce__())

    def __repr__(self) -> str:
        options = "".join(f", {name}={value!r}" for name, value in self._options.items())
        return f"{type(self).__name__}({abbreviated_int(self._n)}{options})"

    def _with_null_model(self, null: str) -> "FamilyBase[Item]":
        raise NotImplementedError

    def _moments(self, statistic: str | Statistic) -> tuple[mpq, mpq]:
        return self._class.moments(self._n, self._class.statistic(statistic))

    def _under(self, null: str | None) -> "FamilyBase[Item]":
        """Return the family under the named null model, or unchanged if `null` is None."""
        return self if null is None else self._with_null_model(null)

    def _members(self, blocks: Iterable[Block]) -> Iterator[Any]:
        """Yield the members that the blocks encode."""
        return chain.from_iterable(map(partial(self._class.members, self._n), blocks))


def class_of(family: FamilyBase[Any]) -> Any:
    """Return the combinatorial class that does a family's work."""
    return family._class


def check_members(family: FamilyBase[Any]) -> None:
    """Raise a ValueError if the family is empty."""
    family._class.check_members(family.n)

"""A family whose members are drawn with the weights W^value, for the argument `weight`."""

from typing import TYPE_CHECKING, Any

from enumerate.families.family_base import FamilyBase, Item, class_of

if TYPE_CHECKING:
    from enumerate.families.by_value.weights import GivenWeight, Weight


class _WeightedFamily(FamilyBase[Item]):
    """The source of weighted draws. It can be pickled, so that other processes can draw from it."""

    __slots__ = ("_family", "_weight")

    def __init__(self, family: FamilyBase[Item], weight: "Weight") -> None:
        from enumerate.families.by_value.weighted import Weighted

        self._family, self._weight = family, weight
        super().__init__(family.n, Weighted(class_of(family), weight))

    def __reduce__(self) -> tuple[Any, ...]:
        return type(self), (self._family, self._weight)


def with_weight(
    family: FamilyBase[Item], weight: "GivenWeight | None", null: str | None
) -> FamilyBase[Item]:
    """Return the family to draw from, unchanged if `weight` is None. A weight excludes `null`."""
    if weight is None:
        return family
    from enumerate.families.by_value.weights import checked_weight

    return _WeightedFamily(family, checked_weight(class_of(family), weight, null))

"""The `Tanglegrams` and `TangledChains` families, which `classes` implements."""

from enumerate.exact.arguments import checked_int
from enumerate.families.family import Family, checked_bool, option
from enumerate.families.tanglegrams.classes import PlanarClass, TangledClass
from enumerate.recurrences.tanglegram import Tangling
from enumerate.structures.tanglegram import TangledChain, Tanglegram


class Tanglegrams(Family[Tanglegram]):
    """The pairs of binary trees with n matched leaves, up to renaming the leaves.

    Parameters
    ----------
    n : int
        The number of leaves of each tree.
    rooted : bool, default True
        Whether the trees have roots.
    ordered : bool, default True
        If false, swapping the two trees gives the same tanglegram.
    planar : bool, default False
        If true, keep only the tanglegrams that can be drawn without a crossing.

    Raises
    ------
    ValueError
        If n is invalid, or if `planar` is true while `rooted` or `ordered` is false.

    References
    ----------
    Billey, Konvalinka and Matsen (2017), "On the enumeration of tanglegrams and tangled chains",
    Theorem 1 and Algorithm 3.

    Examples
    --------
    >>> Tanglegrams(4).count(), Tanglegrams(3)[1]
    (mpz(13), Tanglegram('((1,2),3); ((1,3),2);'))
    """

    __slots__ = ()

    def __init__(
        self, n: int, rooted: bool = True, ordered: bool = True, planar: bool = False
    ) -> None:
        rooted, ordered = checked_bool(rooted, "rooted"), checked_bool(ordered, "ordered")
        if checked_bool(planar, "planar"):
            if not (rooted and ordered):
                raise ValueError("planar tanglegrams are rooted and ordered")
            super().__init__(n, PlanarClass(), rooted=True, ordered=True, planar=True)
            return
        combinatorial_class = TangledClass(Tangling(2, rooted, ordered), chains=False)
        super().__init__(n, combinatorial_class, rooted=rooted, ordered=ordered)

    rooted = option("rooted")
    ordered = option("ordered")
    planar = option("planar", False)


class TangledChains(Family[TangledChain]):
    """The sequences of rooted binary trees with n matched leaves, up to renaming the leaves.

    Parameters
    ----------
    n : int
        The number of leaves of each tree.
    length : int
        The number of trees. A chain of length 2 is a tanglegram.

    Raises
    ------
    ValueError
        If n or `length` is less than 1.

    References
    ----------
    Billey, Konvalinka and Matsen (2017), "On the enumeration of tanglegrams and tangled chains",
    Theorem 3 and Algorithm 5.

    Examples
    --------
    >>> TangledChains(4, 3).count()
    mpz(151)
    """

    __slots__ = ()

    def __init__(self, n: int, length: int) -> None:
        length = checked_int(length, "length", 1)
        super().__init__(n, TangledClass(Tangling(length), chains=True), length=length)

    length = option("length")

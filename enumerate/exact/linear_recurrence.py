"""Linear recurrences whose coefficients are polynomials in n."""

from dataclasses import dataclass


@dataclass(frozen=True)
class LinearRecurrence:
    """The relation p_0(n)·a(n) + p_1(n)·a(n − 1) + ... + p_d(n)·a(n − d) = 0 for all n ≥ `start`.

    Attributes
    ----------
    polynomials : tuple of tuple of int
        The coefficients of p_0, ..., p_d, each from its constant term up. The zero polynomial is
        the empty tuple.
    start : int
        The first n at which the relation is claimed. It is at least d, and p_0 has no integer
        root from there on, so a(0), ..., a(start − 1) determine the whole sequence.
    """

    polynomials: tuple[tuple[int, ...], ...]
    start: int

    @property
    def order(self) -> int:
        """The number d of earlier terms that each term depends on."""
        return len(self.polynomials) - 1

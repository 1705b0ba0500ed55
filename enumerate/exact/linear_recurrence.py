"""Linear recurrences whose coefficients are polynomials in n."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import count
from math import comb, gcd

from gmpy2 import divexact, mpz


def value_at(polynomial: Sequence[int], n: int) -> int:
    """Evaluate a polynomial, whose coefficients start with the constant term, by Horner's rule."""
    value = 0
    for coefficient in reversed(polynomial):
        value = value * n + coefficient
    return value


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

    @property
    def period(self) -> int:
        """The greatest step such that the relation links only terms that many apart, or 1."""
        return gcd(*(k for k, polynomial in enumerate(self.polynomials) if polynomial)) or 1

    def terms_after(self, known: Sequence[mpz]) -> Iterator[mpz]:
        """Yield the terms that follow a(0), a(1), ... of an integer sequence, without end.

        Parameters
        ----------
        known : sequence of int
            At least `start` terms, from a(0) on.

        Yields
        ------
        mpz
            The next term.

        Raises
        ------
        ValueError
            If fewer than `start` terms are known.
        """
        if len(known) < self.start:
            raise ValueError(f"the recurrence needs {self.start} terms, and has {len(known)}")
        leading, *others = self.polynomials
        used = [(k, polynomial) for k, polynomial in enumerate(others) if polynomial]
        latest = [mpz(term) for term in reversed(known[len(known) - self.order :])]
        for n in count(len(known)):
            total = mpz(0)
            for k, polynomial in used:
                total += value_at(polynomial, n) * latest[k]
            latest.insert(0, term := divexact(total, -value_at(leading, n)))
            latest.pop()
            yield term


def delayed(recurrence: LinearRecurrence, delay: int) -> LinearRecurrence:
    """Return the recurrence of the sequence whose term n is a(n − `delay`)."""
    polynomials = tuple(
        tuple(
            sum(c * comb(j, i) * (-delay) ** (j - i) for j, c in enumerate(polynomial) if j >= i)
            for i in range(len(polynomial))
        )
        for polynomial in recurrence.polynomials
    )
    return LinearRecurrence(polynomials, recurrence.start + delay)


def with_earliest_start(recurrence: LinearRecurrence, terms: Sequence[mpz]) -> LinearRecurrence:
    """Lower the start for as long as the recurrence determines the given first terms."""
    start = recurrence.start
    while start > recurrence.order:
        values = [value_at(polynomial, start - 1) for polynomial in recurrence.polynomials]
        if not values[0] or sum(value * terms[start - 1 - k] for k, value in enumerate(values)):
            break
        start -= 1
    return replace(recurrence, start=start)

"""What a registered sequence is, and the two usual ways to make one."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from itertools import chain, count, takewhile
from typing import Any, NamedTuple

from gmpy2 import mpz

from enumerate.exact.arguments import abbreviated_int, checked_int
from enumerate.exact.limits import Limit
from enumerate.families.registry import Variant

# The OEIS takes no longer terms.
MOST_DIGITS = 1000
Rows = Callable[[int], Iterable[Sequence[mpz]]]


class Indexing(NamedTuple):
    """The term a(n) counts the members with `step`·n + `extra_leaves` leaves."""

    step: int
    extra_leaves: int


class Entry(NamedTuple):
    """A registered sequence.

    `values(last)` gives the terms from the index `offset` to `last`. The folder `tables/` holds
    them up to the index `stored`, unless that is 0. `variant` is the family that it is about.
    Only a sequence that counts all the members of that family has an `indexing`.
    """

    title: str
    offset: int
    values: Callable[[int], Iterable[mpz]]
    stored: int = 0
    variant: Variant | None = None
    indexing: Indexing | None = None

    def terms(self, last: int) -> dict[int, mpz]:
        """Return the terms by index, from the first to `last`."""
        last = checked_int(last, "the last index", None)
        if last < self.offset:
            raise ValueError(
                f"the first index is {self.offset}, and {abbreviated_int(last)} is before it"
            )
        return dict(zip(range(self.offset, last + 1), self.values(last)))

    def usual_terms(self) -> dict[int, mpz]:
        """Return the stored terms, or else a hundred, as far as the OEIS takes their digits."""
        terms, too_long = self.terms(self.stored or self.offset + 99), mpz(10) ** MOST_DIGITS
        return dict(takewhile(lambda term: term[1] < too_long, terms.items()))


def of_family(
    variant: Variant,
    offset: int = 1,
    stored: int = 0,
    extra_leaves: int = 0,
    zeroth: int = 0,
    step: int = 1,
) -> Entry:
    """Return the sequence that counts the members with `step`·n + `extra_leaves` leaves.

    `zeroth` is the term for no leaves.
    """

    def values(last: int) -> Sequence[mpz]:
        counts = (mpz(zeroth), *variant(max(1, step * last + extra_leaves)).counts())
        return counts[step * offset + extra_leaves :: step]

    leaves = f"{step}n" if step > 1 else "n"
    if extra_leaves > 0:
        leaves += f" + {extra_leaves}"
    return Entry(
        f"{variant} with {leaves} leaves",
        offset,
        values,
        stored,
        variant,
        Indexing(step, extra_leaves),
    )


def triangle(
    title: str,
    offset: int,
    variant: Variant | None,
    rows: Rows,
    width: Callable[[int], int] = lambda row: row,
    most_rows: int = 700,
    stored_rows: int = 40,
) -> Entry:
    """Return a triangle read by rows. `rows(m)` gives m rows, and row i has `width(i)` terms."""

    def terms_in(number: int) -> int:
        return sum(map(width, range(1, number + 1)))

    def values(last: int) -> Iterator[mpz]:
        Limit("this triangle", offset + terms_in(most_rows) - 1, "index").check(last)
        return chain.from_iterable(rows(next(m for m in count(1) if offset + terms_in(m) > last)))

    stored = stored_rows and offset + terms_in(stored_rows) - 1
    return Entry(f"triangle: {title}", offset, values, stored, variant)


def trees(*switches: str, **settings: Any) -> Variant:
    """Return the variant of `trees` with these options."""
    return Variant("trees", switches, **settings)

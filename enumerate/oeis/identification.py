"""Find the registered sequences that agree with some terms."""

from collections.abc import Iterable, Iterator, Sequence
from typing import Any, NamedTuple

from gmpy2 import mpz

from enumerate.exact.arguments import checked_int, checked_sequence
from enumerate.exact.progress import track
from enumerate.families.family import Family
from enumerate.oeis.registry import SEQUENCES, ids

# The number of terms that are compared first, and how far into a sequence they may start.
_FIRST_TERMS, _LATEST_START = 10, 12
# The number of counts by which the command line identifies a family.
COUNTS_OF_A_FAMILY = 24


class Match(NamedTuple):
    """A sequence that has the given terms, starting at its index `first`."""

    id: str
    first: int
    title: str


def _start_in(name: str, terms: Sequence[mpz]) -> Iterator[int]:
    """Yield each index near the start of a sequence from which it has these terms."""
    entry = SEQUENCES[name]
    known = list(entry.terms(entry.offset + _LATEST_START + _FIRST_TERMS).values())
    for shift in range(_LATEST_START + 1):
        if all(a == b for a, b in zip(terms[:_FIRST_TERMS], known[shift:])):
            first = entry.offset + shift
            if list(entry.terms(first + len(terms) - 1).values())[shift:] == terms:
                yield first


def identify(terms: Iterable[int] | Family[Any]) -> list[Match]:
    """Find the registered sequences that have the given terms near their start.

    Parameters
    ----------
    terms : iterable of int, or Family
        At least three terms, or a family whose counts they are. A sequence may leave out the sizes
        at which the family has no members.

    Returns
    -------
    list of Match
        The `id` and `title` of each sequence, and the index `first` at which the terms start.

    Raises
    ------
    ValueError
        If there are fewer than three terms.

    Examples
    --------
    >>> [match.id for match in identify([1, 2, 13, 114])]
    ['A258620']
    """
    if isinstance(terms, Family):
        counts = list(terms.counts())
        first = next((i for i, count in enumerate(counts) if count), 0)
        readings = [counts, counts[first:], list(filter(None, counts)) or counts]
    else:
        given = checked_sequence(terms, "the terms")
        readings = [[mpz(checked_int(term, "a term", None)) for term in given]]
    if len(readings[0]) < 3:
        raise ValueError(f"a sequence is identified by 3 terms or more, not by {len(readings[0])}")
    long_enough = (tuple(reading) for reading in readings if len(reading) >= 3)
    distinct = [list(reading) for reading in dict.fromkeys(long_enough)]
    matches = []
    for name in track(ids(), "sequences"):
        starts = (start for reading in distinct for start in _start_in(name, reading))
        if (found := next(starts, None)) is not None:
            matches.append(Match(name, found, SEQUENCES[name].title))
    return matches

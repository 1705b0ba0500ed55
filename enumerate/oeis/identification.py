"""Which registered sequences agree with some terms."""

from collections.abc import Iterable, Iterator, Sequence
from typing import Any, NamedTuple

from gmpy2 import mpz

from enumerate.exact.arguments import checked_int, checked_sequence
from enumerate.exact.progress import track
from enumerate.families.family import Family
from enumerate.oeis.registry import SEQUENCES, ids

# So many terms are compared first, and they may start so far into a sequence.
_FIRST_TERMS, _LATEST_START = 10, 12
# A family is known by so many counts.
COUNTS_OF_A_FAMILY = 24


class Match(NamedTuple):
    """The terms are those of this sequence from the index `first` on."""

    id: str
    first: int
    title: str


def _start_in(name: str, terms: Sequence[mpz]) -> Iterator[int]:
    entry = SEQUENCES[name]
    known = list(entry.terms(entry.offset + _LATEST_START + _FIRST_TERMS).values())
    for shift in range(_LATEST_START + 1):
        if all(a == b for a, b in zip(terms[:_FIRST_TERMS], known[shift:])):
            first = entry.offset + shift
            if list(entry.terms(first + len(terms) - 1).values())[shift:] == terms:
                yield first


def identify(terms: Iterable[int] | Family[Any]) -> list[Match]:
    """The sequences that hold these terms near their start, or the counts of a family.

    A sequence may leave out the sizes at which a family has no members.

    >>> [match.id for match in identify([1, 2, 13, 114])]
    ['A258620']
    """
    if isinstance(terms, Family):
        counts = list(terms.counts())
        first = next((i for i, count in enumerate(counts) if count), 0)
        readings = [counts, counts[first:], list(filter(None, counts)) or counts]
    else:
        readings = [
            [
                mpz(checked_int(term, "a term", None))
                for term in checked_sequence(terms, "the terms")
            ]
        ]
    if len(readings[0]) < 3:
        raise ValueError(f"a sequence is identified by 3 terms or more, not by {len(readings[0])}")
    matches = []
    for name in track(ids(), "sequences"):
        distinct = map(list, dict.fromkeys(tuple(own) for own in readings if own[2:]))
        if (found := next((i for own in distinct for i in _start_in(name, own)), None)) is not None:
            matches.append(Match(name, found, SEQUENCES[name].title))
    return matches

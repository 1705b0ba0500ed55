"""Count the duplication histories that give the same rooted tree.

A rooted tree determines its events: the visible ones can be read from its cherries, and undoing
them uncovers the others. The *parents* of an event are the events that made the segments that it
copies. An event can happen as soon as its parents have, because no other event can come between
its segments. So the histories of a tree are the linear extensions of the order of its events.

We find the probability that a uniform permutation of the events is such an extension. It is a
product over the connected parts of the order. Within a part, each event is equally likely to come
first, only one without parents may, and the rest falls into parts again. Parts are remembered,
but there may be exponentially many, so the work is limited.

An event *hangs* if it and all its descendants have at most one parent each. It must only come
first among its descendants, so it gives a factor of the hook length formula and needs no search.
"""

from collections.abc import Iterable, Iterator, Sequence
from itertools import chain
from math import prod

from gmpy2 import divexact, fac, mpq, mpz

from enumerate.exact.limits import Limit
from enumerate.exact.series import balanced_product

_JOB = "counting the histories of a tree"
SIZE_LIMIT = Limit(_JOB, 100_000)
_WORK_LIMIT = Limit(_JOB, 10_000_000, "steps of search")
# Rooting a tree and finding its events takes about as long as this many steps for each event.
_STEPS_TO_PREPARE = 5

# A connected set of events that do not hang, in the order of the given history.
Part = tuple[int, ...]


class _Work:
    """The steps that have been spent on one tree, over all its rootings."""

    def __init__(self) -> None:
        self._steps = 0

    def spend(self, steps: int) -> None:
        """Add some steps, and raise a LimitError if there are now too many."""
        self._steps += steps
        _WORK_LIMIT.check(self._steps)


def _parents_of_events(events: Iterable[tuple[int, int]]) -> list[set[int]]:
    """Return the parents of each event (k, r), where events are numbered from 0."""
    parents: list[set[int]] = []
    # For each segment along the locus, the event that made it.
    makers: list[int] = []
    for event, (k, r) in enumerate(events):
        copied = slice(len(makers) - k - r, len(makers) - k)
        parents.append(set(makers[copied]))
        makers[copied] = [event] * (2 * r)
    return parents


class _EventOrder:
    """The partial order of the events of one rooted tree."""

    def __init__(self, events: Sequence[tuple[int, int]], work: _Work) -> None:
        self._work = work
        self._parents = _parents_of_events(events)
        # An event's weight counts itself and all that hangs from it.
        self._weights = [1] * len(events)
        self._neighbours: dict[int, list[int]] = {}
        hooks = []
        for event in reversed(range(len(events))):
            parents = self._parents[event]
            if event in self._neighbours or len(parents) > 1:
                self._neighbours.setdefault(event, []).extend(parents)
                for parent in parents:
                    self._neighbours.setdefault(parent, []).append(event)
            else:
                hooks.append(mpz(self._weights[event]))
                for parent in parents:
                    self._weights[parent] += self._weights[event]
        self._hook_product = balanced_product(hooks)

    def _parts_without(self, part: Part, first: int) -> Iterator[Part]:
        """Yield the connected parts that are left when the event `first` has happened."""
        self._work.spend(len(part))
        left = set(part) - {first}
        while left:
            reached = [left.pop()]
            for event in reached:
                for neighbour in self._neighbours[event]:
                    if neighbour in left:
                        left.remove(neighbour)
                        reached.append(neighbour)
            yield tuple(sorted(reached))

    def _probability(self, whole: Part) -> mpq:
        """Return the probability that a uniform permutation keeps the order within a part."""
        known: dict[Part, mpq] = {}
        # For each part in progress, the parts that each choice of its first event leaves.
        choices: dict[Part, list[list[Part]]] = {}
        stack = [whole]
        while stack:
            part = stack[-1]
            if part in known:
                stack.pop()
            elif part in choices:
                total = sum(prod(map(known.__getitem__, rest)) for rest in choices.pop(part))
                known[part] = mpq(total) / sum(self._weights[event] for event in part)
            else:
                members = set(part)
                firsts = [event for event in part if members.isdisjoint(self._parents[event])]
                choices[part] = [list(self._parts_without(part, first)) for first in firsts]
                stack.extend(chain.from_iterable(choices[part]))
        return known[whole]

    def count_extensions(self) -> mpz:
        """Count the orders of the events in which each comes after its parents."""
        searched = tuple(sorted(self._neighbours))
        probability = self._probability(searched) if searched else mpq(1)
        return divexact(
            fac(len(self._parents)) * probability.numerator,
            self._hook_product * probability.denominator,
        )


def count_reorderings(histories: Iterable[Sequence[tuple[int, int]]], rootings: int) -> mpz:
    """Add up the numbers of histories of a tree's rootings, given one history for each."""
    work, total = _Work(), mpz(0)
    for index, events in enumerate(histories):
        if index == 0:
            # Paying for every rooting in advance refuses a tree with too many at once.
            work.spend(_STEPS_TO_PREPARE * len(events) * rootings)
        total += _EventOrder(events, work).count_extensions()
    return total

"""The frequencies of a statistic over a whole family, or over draws from it."""

from collections import Counter
from collections.abc import Callable, Hashable
from concurrent.futures import Executor
from contextlib import closing, suppress
from functools import partial
from operator import methodcaller
from random import Random
from typing import Any

from enumerate.exact.arguments import unknown, whole
from enumerate.exact.limits import Limit
from enumerate.exact.progress import track
from enumerate.exact.randomness import Seed, generator
from enumerate.families.family import Family
from enumerate.probability.workers import results
from enumerate.structures.statistics import NAMES

Statistic = Callable[[Any], Hashable]

TALLY_LIMIT = Limit(
    "a tally", 2 * 10**10, "members", "Sample with --draws K, or get the exact answer with `dist`."
)
# A block holds about this many leaves: a fraction of a second of work.
_BLOCK_LEAVES = 100_000
# Long jobs get longer blocks, so that a scheduler sees no more than about so many.
_MOST_BLOCKS = 50_000


def _listed(family: Family[Any], statistic: Statistic, block: tuple[int, int]) -> Counter[Hashable]:
    return Counter(map(statistic, family.list(*block)))


def _drawn(
    family: Family[Any], statistic: Statistic, key: int, block: tuple[int, int]
) -> Counter[Hashable]:
    start, stop = block
    return Counter(map(statistic, family.samples(stop - start, Random(start << 128 | key))))


def tally(
    family: Family[Any],
    statistic: str | Statistic,
    draws: int | None = None,
    *,
    seed: Seed = None,
    jobs: int | None = None,
    executor: Executor | None = None,
) -> dict[Any, int]:
    """How often each value occurs among all members, or among `draws` uniform ones.

    `statistic` is a name or any function of a member. The work is split into ranges of ranks or
    seeded blocks, so the result does not depend on `jobs`, the number of local processes, or on the
    `executor`.

    >>> from enumerate import Trees
    >>> tally(Trees(6), "cherries")
    {1: 360, 2: 540, 3: 45}
    """
    function = statistic if callable(statistic) else _named(family, statistic)
    if draws is None:
        family._kind.check_ranked(family.n)
        total, work = int(family.count()), partial(_listed, family, function)
    else:
        family._kind.check_drawn(family.n)
        total = whole(draws, "the number of draws")
        work = partial(_drawn, family, function, generator(seed).getrandbits(128))
    TALLY_LIMIT.check(total)
    size = max(1, _BLOCK_LEAVES // family.n, total // _MOST_BLOCKS)
    blocks = ((start, min(start + size, total)) for start in range(0, total, size))
    frequencies: Counter[Hashable] = Counter()
    with closing(results(work, blocks, jobs, executor)) as counted:
        for part in track(counted, "blocks", -(-total // size)):
            frequencies.update(part)
    with suppress(TypeError):
        return dict(sorted(frequencies.items()))
    return dict(sorted(frequencies.items(), key=repr))


def _named(family: Family[Any], name: str) -> Statistic:
    known = family._kind.statistics
    if (name not in known and name in NAMES) or not known:
        those = f"Those that do: {', '.join(known)}" if known else "In Python, pass a function"
        raise ValueError(f"the statistic {name} does not apply to {family._kind.name}. {those}")
    if name not in known:
        raise unknown("statistic", str(name), known)
    return methodcaller("statistic", name)

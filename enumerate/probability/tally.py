"""The frequencies of a statistic over a whole family, or over draws from it."""

from collections import Counter
from collections.abc import Callable, Hashable, Iterable
from concurrent.futures import Executor
from contextlib import closing, suppress
from functools import partial
from random import Random
from typing import Any

from enumerate.exact.arguments import whole
from enumerate.exact.limits import Limit
from enumerate.exact.progress import track
from enumerate.exact.randomness import Seed, generator
from enumerate.exact.workers import results
from enumerate.families.family import (
    Family,
    class_of,
    drawn_blocks,
    listed_blocks,
    under,
)
from enumerate.statistics.statistic import Statistic
from enumerate.structures.blocks import Block

Function = Callable[[Any], Hashable]

TALLY_LIMIT = Limit(
    "a tally", 2 * 10**10, "members", "Sample with --draws K, or get the exact answer with `dist`."
)
# A block holds about this many leaves: a fraction of a second of work.
_BLOCK_LEAVES = 400_000
# Long jobs get longer blocks, so that a scheduler sees no more than about so many.
_MOST_BLOCKS = 50_000


def _counted(
    family: Family[Any], statistic: Statistic | Function, blocks: Iterable[Block]
) -> Counter[Any]:
    trees, frequencies = class_of(family), Counter[Any]()
    for block in blocks:
        if callable(statistic):
            frequencies.update(map(statistic, trees.members(family.n, block)))
        else:
            frequencies.update(trees.values(block, statistic))
    return frequencies


def _listed(
    family: Family[Any], statistic: Statistic | Function, span: tuple[int, int]
) -> Counter[Any]:
    return _counted(family, statistic, listed_blocks(family, *span))


def _drawn(
    family: Family[Any], statistic: Statistic | Function, key: int, span: tuple[int, int]
) -> Counter[Any]:
    start, stop = span
    return _counted(
        family, statistic, drawn_blocks(family, stop - start, Random(start << 128 | key))
    )


def tally(
    family: Family[Any],
    statistic: str | Statistic | Function,
    draws: int | None = None,
    *,
    null: str | None = None,
    seed: Seed = None,
    jobs: int | None = None,
    executor: Executor | None = None,
) -> dict[Any, int]:
    """How often each value occurs among all members, or `draws` uniform or under a `null` model.

    `statistic` is a name, an `AdditiveStatistic` or any function of a member. The work is split
    into ranges of ranks or seeded blocks, so the result does not depend on `jobs`, the number of
    local processes, or on the `executor`.

    >>> from enumerate import Trees
    >>> tally(Trees(6), "cherries")
    {1: 360, 2: 540, 3: 45}
    """
    if null is not None and draws is None:
        raise ValueError("a tally under a null model needs --draws K; `dist` gives the exact law")
    family = under(family, null)
    if not callable(statistic):
        statistic = class_of(family).statistic(statistic)
        assert isinstance(statistic, Statistic)
    if draws is None:
        class_of(family).check_ranked(family.n)
        total, work = int(family.count()), partial(_listed, family, statistic)
    else:
        class_of(family).check_drawn(family.n)
        total = whole(draws, "the number of draws")
        work = partial(_drawn, family, statistic, generator(seed).getrandbits(128))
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

"""The frequencies of a statistic over a whole family, or over draws from it."""

from collections import Counter
from collections.abc import Callable, Generator, Hashable, Iterable, Sequence
from concurrent.futures import Executor
from contextlib import closing, suppress
from functools import partial
from random import Random
from typing import Any

from enumerate.exact.arguments import checked_int
from enumerate.exact.limits import Limit
from enumerate.exact.progress import track
from enumerate.exact.randomness import Seed, generator
from enumerate.exact.threads import threaded_map
from enumerate.exact.workers import results
from enumerate.families.family import (
    Family,
    class_of,
    drawn_blocks,
    listed_blocks,
    with_null_model,
)
from enumerate.families.shape_draws import ShapeSampler, shape_sampler
from enumerate.null_models.shapes import SHAPES
from enumerate.probability.ties import rounding_of
from enumerate.statistics.additive import AdditiveStatistic
from enumerate.statistics.statistic import MemberStatistic, Statistic
from enumerate.structures.blocks import Block

Function = Callable[[Any], Hashable]

TALLY_LIMIT = Limit(
    "a tally", 2 * 10**10, "members", "Sample with --draws K, or get the exact answer with `dist`."
)
# A block holds about this many leaves: a fraction of a second of work.
_BLOCK_LEAVES = 400_000
# The shapes that are measured together have about this many leaves, to stay in the cache.
_SHAPE_LEAVES = 50_000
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


def _spans(total: int, n: int) -> list[tuple[int, int]]:
    """Return the start and the end of each block of members."""
    size = max(1, _BLOCK_LEAVES // n, total // _MOST_BLOCKS)
    return [(start, min(start + size, total)) for start in range(0, total, size)]


def _sampler_for(family: Family[Any], statistic: Statistic | Function) -> ShapeSampler | None:
    """Return the family's sampler of shapes, if it has one and a shape decides the statistic."""
    if callable(statistic) or isinstance(statistic, MemberStatistic) or statistic.needs_levels:
        return None
    return shape_sampler(family)


def _drawn(
    family: Family[Any], statistics: Sequence[Any], key: int, span: tuple[int, int]
) -> list[Counter[Any]]:
    """Count the values of each statistic on one block of draws, which has a seed of its own."""
    start, stop = span
    seed = start << 128 | key
    samplers = [_sampler_for(family, statistic) for statistic in statistics]
    if (sampler := samplers[0]) is None or None in samplers:
        return [
            _counted(family, statistic, drawn_blocks(family, stop - start, Random(seed)))
            for statistic in statistics
        ]
    rng, step = Random(seed), max(1, _SHAPE_LEAVES // family.n)
    counters = [Counter[Any]() for _ in statistics]
    for done in range(start, stop, step):
        shapes = sampler(rng, min(step, stop - done))
        for statistic, counter in zip(statistics, counters):
            counter.update(statistic.values(shapes))
    return counters


def _drawn_for_one(
    family: Family[Any], statistic: Statistic | Function, key: int, span: tuple[int, int]
) -> Counter[Any]:
    return _drawn(family, [statistic], key, span)[0]


def shared_tallies(
    family: Family[Any], statistics: Sequence[Statistic | Function], draws: int, seed: Seed
) -> list[Counter[Any]]:
    """Count the values of several statistics on one set of draws, using threads."""
    combinatorial_class = class_of(family)
    combinatorial_class.check_drawn(family.n)
    TALLY_LIMIT.check(draws)
    statistics = [
        given if callable(given) else combinatorial_class.statistic(given) for given in statistics
    ]
    work = partial(_drawn, family, statistics, generator(seed).getrandbits(128))
    spans, totals = _spans(draws, family.n), [Counter[Any]() for _ in statistics]
    # A user's code need not be safe on threads, and would hold the GIL in any case.
    is_users = any(callable(given) or isinstance(given, AdditiveStatistic) for given in statistics)
    # The sampler of unlabeled trees extends its exact tables when it meets a close call.
    is_serial = is_users or combinatorial_class.null_model == SHAPES

    def parts() -> Generator[list[Counter[Any]], None, None]:
        # The first block builds the sampler's tables, which the threads then share.
        yield work(spans[0])
        yield from (map if is_serial else threaded_map)(work, spans[1:])

    with closing(parts()) as counted:
        for part in track(counted, "blocks", len(spans)):
            for total, counter in zip(totals, part):
                total.update(counter)
    return totals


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
    local processes, or on the `executor`. Real values of a statistic that differ only by rounding
    count as one.

    >>> from enumerate import Trees
    >>> tally(Trees(6), "cherries")
    {1: 360, 2: 540, 3: 45}
    """
    if null is not None and draws is None:
        raise ValueError("a tally under a null model needs --draws K; `dist` gives the exact law")
    family = with_null_model(family, null)
    if not callable(statistic):
        statistic = class_of(family).statistic(statistic)
        assert isinstance(statistic, Statistic)
    if draws is None:
        class_of(family).check_ranked(family.n)
        total, work = int(family.count()), partial(_listed, family, statistic)
    else:
        class_of(family).check_drawn(family.n)
        total = checked_int(draws, "the number of draws")
        work = partial(_drawn_for_one, family, statistic, generator(seed).getrandbits(128))
    TALLY_LIMIT.check(total)
    spans = _spans(total, family.n)
    frequencies: Counter[Hashable] = Counter()
    with closing(results(work, spans, jobs, executor)) as counted:
        for part in track(counted, "blocks", len(spans)):
            frequencies.update(part)
    if rounding := rounding_of(statistic, family.n, frequencies):
        return rounding.merged(frequencies)
    with suppress(TypeError):
        return dict(sorted(frequencies.items()))
    return dict(sorted(frequencies.items(), key=repr))

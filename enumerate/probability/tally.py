"""The frequencies of a statistic over a whole family, or over draws from it."""

from collections import Counter
from collections.abc import Callable, Generator, Hashable, Iterable, Sequence
from contextlib import closing, suppress
from functools import partial
from random import Random
from typing import TYPE_CHECKING, Any

from enumerate.exact.arguments import checked_int
from enumerate.exact.limits import Limit
from enumerate.exact.progress import track
from enumerate.exact.randomness import Seed, generator
from enumerate.exact.threads import threaded_map
from enumerate.exact.workers import results
from enumerate.families.by_value.weights import GivenWeight, Weight, checked_weight
from enumerate.families.family import (
    Family,
    class_of,
    drawn_blocks,
    listed_blocks,
    with_null_model,
)
from enumerate.families.family_base import FamilyBase
from enumerate.families.shape_draws import ShapeSampler, shape_sampler
from enumerate.families.weighted import with_weight
from enumerate.null_models.shapes import SHAPES
from enumerate.probability.ties import rounding_of
from enumerate.statistics.additive import AdditiveStatistic
from enumerate.statistics.statistic import MemberStatistic, Statistic
from enumerate.structures.blocks import Block

if TYPE_CHECKING:
    from concurrent.futures import Executor

Function = Callable[[Any], Hashable]

TALLY_LIMIT = Limit(
    "a tally", 2 * 10**10, "members", "Sample with --draws K, or get the exact answer with `dist`."
)
_DRAW_LIMIT = Limit("sampling a statistic", TALLY_LIMIT.size, "draws")
# A block holds about this many leaves: a fraction of a second of work.
_BLOCK_LEAVES = 400_000
# The shapes that are measured together have about this many leaves, to stay in the cache.
_SHAPE_LEAVES = 50_000
# Long jobs get longer blocks, so that a scheduler sees no more than about this many.
_MOST_BLOCKS = 50_000
# The seed of a block is the number of its first draw, followed by a random key of this many bits.
_KEY_BITS = 128


def _values(
    family: FamilyBase[Any], statistic: Statistic | Function, block: Block
) -> Iterable[Any]:
    """Return the value of the statistic for each member of the block."""
    if callable(statistic):
        return map(statistic, class_of(family).members(family.n, block))
    return class_of(family).values(block, statistic)


def _count_values(
    family: FamilyBase[Any], statistic: Statistic | Function, blocks: Iterable[Block]
) -> Counter[Any]:
    """Count the values of the statistic on the members in the blocks."""
    frequencies = Counter[Any]()
    for block in blocks:
        frequencies.update(_values(family, statistic, block))
    return frequencies


def _count_listed(
    family: FamilyBase[Any], statistic: Statistic | Function, span: tuple[int, int]
) -> Counter[Any]:
    """Count the values of the statistic on one range of ranks."""
    return _count_values(family, statistic, listed_blocks(family, *span))


def _count_listed_pairs(
    family: Family[Any], first: Statistic | Function, second: Statistic, span: tuple[int, int]
) -> Counter[Any]:
    """Count the pairs of values of two statistics on one range of ranks."""
    pairs = Counter[Any]()
    for block in listed_blocks(family, *span):
        pairs.update(zip(_values(family, first, block), _values(family, second, block)))
    return pairs


def _total_weights(pairs: Counter[Any], weight: Weight) -> Counter[Any]:
    """Return the weight of each first value, where the second is that of the weighted statistic."""
    powers, totals = weight.integer_powers({second for _, second in pairs}), Counter[Any]()
    for (first, second), count in pairs.items():
        totals[first] += count * int(powers[second])
    return totals


def _spans(total: int, n: int) -> list[tuple[int, int]]:
    """Return the start and the end of each block of members."""
    size = max(1, _BLOCK_LEAVES // n, total // _MOST_BLOCKS)
    return [(start, min(start + size, total)) for start in range(0, total, size)]


def _sampler_for(family: FamilyBase[Any], statistic: Statistic | Function) -> ShapeSampler | None:
    """Return the family's sampler of shapes, if it has one and a shape decides the statistic."""
    if callable(statistic) or isinstance(statistic, MemberStatistic) or statistic.needs_levels:
        return None
    # Weighted draws come from a plain `FamilyBase`.
    return shape_sampler(family) if isinstance(family, Family) else None


def _count_drawn(
    family: FamilyBase[Any], statistics: Sequence[Any], key: int, span: tuple[int, int]
) -> list[Counter[Any]]:
    """Count the values of each statistic on one block of draws, which has a seed of its own."""
    start, stop = span
    seed = start << _KEY_BITS | key
    samplers = [_sampler_for(family, statistic) for statistic in statistics]
    if (sampler := samplers[0]) is None or None in samplers:
        return [
            _count_values(family, statistic, drawn_blocks(family, stop - start, Random(seed)))
            for statistic in statistics
        ]
    rng, step = Random(seed), max(1, _SHAPE_LEAVES // family.n)
    counters = [Counter[Any]() for _ in statistics]
    for done in range(start, stop, step):
        shapes = sampler(rng, min(step, stop - done))
        for statistic, counter in zip(statistics, counters):
            counter.update(statistic.values(shapes))
    return counters


def _count_drawn_for_one(
    family: FamilyBase[Any], statistic: Statistic | Function, key: int, span: tuple[int, int]
) -> Counter[Any]:
    return _count_drawn(family, [statistic], key, span)[0]


def shared_tallies(
    family: Family[Any], statistics: Sequence[Statistic | Function], draws: int, seed: Seed
) -> list[Counter[Any]]:
    """Count the values of several statistics on one set of draws, using threads."""
    combinatorial_class = class_of(family)
    combinatorial_class.check_drawn(family.n)
    _DRAW_LIMIT.check(draws)
    statistics = [
        given if callable(given) else combinatorial_class.statistic(given) for given in statistics
    ]
    work = partial(_count_drawn, family, statistics, generator(seed).getrandbits(_KEY_BITS))
    spans, totals = _spans(draws, family.n), [Counter[Any]() for _ in statistics]
    # A user's code need not be safe on threads, and would hold the GIL in any case.
    runs_user_code = any(
        callable(given) or isinstance(given, AdditiveStatistic) for given in statistics
    )
    # The sampler of unlabeled trees extends its exact tables when it meets a close call.
    is_serial = runs_user_code or combinatorial_class.null_model == SHAPES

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
    weight: GivenWeight | None = None,
    seed: Seed = None,
    jobs: int | None = None,
    executor: "Executor | None" = None,
) -> dict[Any, int]:
    """Count how often each value of a statistic occurs in a family, or in draws from it.

    The work is split into ranges of ranks or seeded blocks, so the result does not depend on `jobs`
    or `executor`. Real values of a statistic that differ only by rounding count as one.

    Parameters
    ----------
    family : Family
        The family to list or to draw from.
    statistic : str, AdditiveStatistic or callable
        A statistic, or any function of a member.
    draws : int, optional
        The number of random members. By default all members are listed.
    null : str, optional
        A model to draw from, instead of uniformly. It needs `draws`.
    weight : tuple, optional
        A statistic and a positive rational W, such as `("cherries", 2)`, which gives each member
        the weight W to the power of its value. Draws follow these weights. Without `draws`, the
        weights are added up, as integers with one common scale. This excludes `null`.
    seed : int or random.Random, optional
        The source of the draws.
    jobs : int, optional
        The number of local processes.
    executor : concurrent.futures.Executor, optional
        An executor to run the blocks on.

    Returns
    -------
    dict
        The frequency of each value, in rising order of the values.

    Raises
    ------
    ValueError
        If the family lacks the statistic, or `null` is given without `draws`.
    LimitError
        If there are too many members or draws.

    Examples
    --------
    >>> from enumerate import Trees
    >>> tally(Trees(6), "cherries")
    {1: 360, 2: 540, 3: 45}
    """
    bias = None if weight is None else checked_weight(class_of(family), weight, null)
    if null is not None and draws is None:
        raise ValueError("a tally under a null model needs --draws K; `dist` gives the exact law")
    family = with_null_model(family, null)
    if not callable(statistic):
        statistic = class_of(family).statistic(statistic)
        assert isinstance(statistic, Statistic)
    if draws is None:
        class_of(family).check_ranked(family.n)
        total, work = int(family.count()), partial(_count_listed, family, statistic)
        if bias is not None:
            work = partial(_count_listed_pairs, family, statistic, bias.statistic)
    else:
        source = with_weight(family, weight, null)
        class_of(source).check_drawn(family.n)
        total = checked_int(draws, "the number of draws")
        work = partial(
            _count_drawn_for_one, source, statistic, generator(seed).getrandbits(_KEY_BITS)
        )
    (TALLY_LIMIT if draws is None else _DRAW_LIMIT).check(total)
    spans = _spans(total, family.n)
    frequencies: Counter[Hashable] = Counter()
    with closing(results(work, spans, jobs, executor)) as counted:
        for part in track(counted, "blocks", len(spans)):
            frequencies.update(part)
    if bias is not None and draws is None:
        frequencies = _total_weights(frequencies, bias)
    if rounding := rounding_of(statistic, family.n, frequencies):
        return rounding.merged(frequencies)
    with suppress(TypeError):
        return dict(sorted(frequencies.items()))
    return dict(sorted(frequencies.items(), key=repr))

"""Monte Carlo tests of a sample of trees against a model. Importing this loads NumPy.

The observed sample is pooled with samples drawn from the model. Each summary of
`sample_summaries` gives every pooled sample a p-value, by its rank. The combined statistic is the
least of a sample's p-values, and the result is the rank of the observed sample by that statistic.
All samples are treated alike, so the test keeps its level however the summaries are correlated.

If a parameter was fitted to the trees, they agree with the model better than a drawn sample does.
More samples are then drawn, and those are kept whose score (the slope of the log-likelihood at the
fitted value) is nearest to the observed one. They would have led to nearly the same estimate.
"""

from collections.abc import Callable, Iterator, Sequence
from typing import Any, NamedTuple

import numpy as np
from gmpy2 import mpq

from enumerate.exact.arguments import checked_int
from enumerate.exact.limits import Limit
from enumerate.exact.progress import track
from enumerate.exact.randomness import Seed, bits_of
from enumerate.families.family import class_of, with_null_model
from enumerate.families.trees import Trees
from enumerate.kernels import kernels
from enumerate.null_models.model import NullModel
from enumerate.null_models.registry import model_named, nearby_model
from enumerate.probability.sample_summaries import Samples
from enumerate.structures.blocks import Block, ints
from enumerate.structures.tree import Tree, nodes_of

_SAMPLE_LIMIT = Limit("a sampled test of fit", 20_000_000, "leaves in the file")
# The total number of leaves to sample when `draws` is omitted, and the range of the draws then.
_SAMPLED_LEAVES = 10**7
_FEWEST_DRAWS, _MOST_DRAWS = 199, 9999
# Small samples are drawn together, in blocks of about this many leaves.
_BLOCK_LEAVES = 2**15
# With a fitted parameter, one drawn sample in this many is kept.
_DRAWN_PER_KEPT = 5
# Summaries this close count as equal. It is above the rounding of their logarithms.
_TIE = 1e-6


class Part(NamedTuple):
    """A summary in a test. Unless it is `two_sided`, only high values count against the model."""

    name: str
    summary: Callable[[Samples], Any]
    two_sided: bool


class SampledFit(NamedTuple):
    """`hits` of `draws` samples fit no better than the observed one. `parts` holds p-values."""

    hits: int
    draws: int
    parts: dict[str, mpq]


_PEARSON = Part("pearson", Samples.pearson, False)


def _combined_parts(model: NullModel, shape: bool, is_fitted: bool) -> list[Part]:
    """Return the parts of the combined test. A fitted parameter has already matched the balance."""
    parts = [] if is_fitted else [Part("balance", Samples.balance, True)]
    parts += [Part("spread", Samples.spread, True), Part("cherries", Samples.cherries, True)]
    if not model.is_binary:
        parts.append(Part("inner-edges", Samples.inner_edges, True))
    if not shape:
        parts.append(Part("shared-clades", Samples.shared_clades, False))
    return [*parts, Part("repeats", Samples.repeats, False), _PEARSON]


def _observed_block(frequencies: Sequence[tuple[int, Tree]]) -> Block:
    """Put the user's trees in one block, each as often as it occurs, with numbered leaves."""
    numbers = {label: i for i, label in enumerate(frequencies[0][1].labels, 1)} | {"": 0}
    blocks = []
    for frequency, tree in frequencies:
        nodes = nodes_of(tree)
        blocks += [Block.of(nodes.arities, map(numbers.__getitem__, nodes.names))] * frequency
    return Block.joined(blocks)


def _drawn_blocks(
    like: Tree, null: str, sample_size: int, count: int, seed: Seed
) -> Iterator[Block]:
    """Draw `count` samples of labeled trees with the size and rooting of `like`."""
    n, model, bits = like.n, model_named(null), bits_of(seed)
    family: Any = Trees(n, like.rooted, model.has_labels, model.is_binary)
    if not model.is_uniform:
        family = with_null_model(family, null)
    step = max(1, _BLOCK_LEAVES // (sample_size * n))
    for done in track(range(0, count, step), "draws"):
        rows = min(step, count - done) * sample_size
        block = class_of(family).drawn(n, bits, rows)
        if not model.has_labels:
            labels = np.asarray(bits.permutations(ints([n]), rows), dtype=np.intc) + 1
            marks = kernels.measures.with_leaf_marks(block.arities, labels.data)
            block = Block(block.arities, marks, block.starts)
        yield block


def _as_extreme(values: Any, two_sided: bool) -> Any:
    """Count for each value those at least as high; if `two_sided`, double the smaller tail."""
    rising = np.sort(values)
    upper = len(values) - np.searchsorted(rising, values - _TIE)
    if not two_sided:
        return upper
    lower = np.searchsorted(rising, values + _TIE, side="right")
    return np.minimum(2 * np.minimum(lower, upper), len(values))


def _squared_deviations(values: Any, two_sided: bool) -> Any:
    """Return the squared z-scores. Unless `two_sided`, low values count as 0."""
    deviations = (values - values.mean()) / (values.std() + _TIE)
    return np.square(deviations if two_sided else np.maximum(deviations, 0))


def _ranked(parts: Sequence[Part], columns: Any) -> SampledFit:
    """Rank the first pooled sample among the others, given a row of values for each part."""
    sided = [(values, part.two_sided) for values, part in zip(columns, parts)]
    tails = np.array([_as_extreme(*each) for each in sided], dtype=np.int64)
    pooled = tails.shape[1]
    if len(parts) == 1:
        is_hit = tails[0] <= tails[0, 0]
    else:
        # The extremes of all the parts share the least rank, which doubling makes 2. Their
        # distances from the mean decide among them, or else no p-value could be small.
        least = np.maximum(tails.min(axis=0), 2)
        distances = np.sum([_squared_deviations(*each) for each in sided], axis=0)
        is_hit = (least < least[0]) | ((least == least[0]) & (distances >= distances[0] - _TIE))
    p_values = {part.name: mpq(int(tail[0]), pooled) for part, tail in zip(parts, tails)}
    return SampledFit(int(is_hit.sum()) - 1, pooled - 1, p_values)


def sampled_fit(
    frequencies: Sequence[tuple[int, Tree]],
    null: str,
    *,
    shape: bool,
    combined: bool,
    fitted: bool,
    draws: int | None,
    seed: Seed,
) -> SampledFit:
    """Test the distinct trees of a sample, by the `combined` test or else by Pearson's alone."""
    model, first = model_named(null), frequencies[0][1]
    sample_size = sum(frequency for frequency, _ in frequencies)
    _SAMPLE_LIMIT.check(leaves := sample_size * first.n)
    nearby = nearby_model(null) if fitted and first.rooted else None
    drawn_per_kept = 1 if nearby is None else _DRAWN_PER_KEPT
    if draws is None:
        affordable = _SAMPLED_LEAVES // (leaves * drawn_per_kept)
        draws = max(_FEWEST_DRAWS, min(_MOST_DRAWS, affordable - 1))
    draws = checked_int(draws, "the number of draws", 1)
    parts = _combined_parts(model, shape, nearby is not None) if combined else [_PEARSON]

    def summarized(block: Block) -> Any:
        samples = Samples(block, sample_size, first.n, model, first.rooted, shape)
        scores = [] if nearby is None else [samples.log_likelihood_ratio(nearby)]
        return np.array([*(part.summary(samples) for part in parts), *scores], dtype=np.float64)

    drawn = _drawn_blocks(first, null, sample_size, draws * drawn_per_kept, seed)
    columns = np.hstack([summarized(_observed_block(frequencies)), *map(summarized, drawn)])
    if nearby is not None:
        nearest = np.argsort(np.abs(columns[-1] - columns[-1, 0]), kind="stable")
        columns = columns[:-1, nearest[: draws + 1]]
    return _ranked(parts, columns)

"""Dated trees: random ranked trees whose nodes have ages under a model of time.

Under the coalescent, Yule and birth-death models, the ranked tree is uniform on the labeled binary
ranked trees, and is independent of the ages. So the two are drawn separately, and a condition or a
weight on the ranked tree leaves the law of the ages as it is. docs/methods.md gives those laws, and
the loops are in `kernels/node_ages.py`.
"""

from collections.abc import Callable, Iterable
from fractions import Fraction
from random import Random
from typing import Any

from enumerate.exact.arguments import parse_number, quoted, unknown_name_error
from enumerate.exact.limits import Limit
from enumerate.exact.randomness import Seed, generator
from enumerate.families.family_base import FamilyBase, class_of
from enumerate.families.member_blocks import drawn_blocks
from enumerate.families.model_trees import ModelTrees
from enumerate.families.ranked import LabeledRanked, RankedTrees
from enumerate.kernels import kernels
from enumerate.null_models.yule import YULE
from enumerate.structures.blocks import Block, WordArray
from enumerate.structures.labels import Labels

DATING_LIMIT = Limit("drawing dated trees", 1_000_000)
_MODEL_NAMES = ("coalescent", "yule", "birth-death:B,D")
# Birth rates within this factor of 1 keep every age far from overflow and underflow.
_RATE_RANGE = 10**100
_BYTES_PER_AGE = 8

# A model of time takes random bytes, n and a number of trees, and returns the rows of ages.
_TimeModel = Callable[[bytes, int, int], WordArray]


def _rate(text: str, name: str) -> Fraction:
    """Parse a rate, which is a decimal or a fraction."""
    text = text.strip()
    rate = parse_number(f"0{text}" if text.startswith(".") else text, name)
    return Fraction(int(rate.numerator), int(rate.denominator))


def _birth_death(birth: Fraction, death: Fraction) -> _TimeModel:
    """Return the birth-death model with these rates, which are already checked."""
    # Nearer to equal rates than this, no digit of an age changes.
    survival = max(float(1 - death / birth), 1 / _RATE_RANGE)
    return lambda words, n, rows: kernels.node_ages.birth_death_ages(
        words, n, rows, float(birth), survival
    )


def _model_named(times: str) -> _TimeModel:
    """Return the model of time that a user's text names, such as `birth-death:2,1`."""
    if not isinstance(times, str):
        raise TypeError(f"times must be a text such as 'coalescent', not {times!r}")
    text = times.strip().lower().replace("−", "-")
    if text == "coalescent":
        return kernels.node_ages.coalescent_ages
    if text == "yule":
        return _birth_death(Fraction(1), Fraction(0))
    name, _, parameters = text.partition(":")
    if name != "birth-death":
        raise unknown_name_error("time model", times, _MODEL_NAMES)
    if len(rates := parameters.split(",")) != 2:
        raise ValueError(
            "birth-death takes a birth rate and a death rate, as in birth-death:2,0.5,"
            f" not {quoted(times)}"
        )
    birth, death = _rate(rates[0], "the birth rate"), _rate(rates[1], "the death rate")
    if death < 0:
        raise ValueError(f"the death rate must not be negative, as it is in {quoted(times)}")
    if death >= birth:
        raise ValueError(
            f"the death rate must be below the birth rate, and in {quoted(times)} it is not"
        )
    if not Fraction(1, _RATE_RANGE) <= birth <= _RATE_RANGE:
        raise ValueError(f"the birth rate must be from 1e-100 to 1e100, unlike in {quoted(times)}")
    return _birth_death(birth, death)


def _ranked_family(family: FamilyBase[Any]) -> FamilyBase[Any]:
    """Return the family of ranked trees whose draws are dated, or explain why there is none."""
    unrestricted = class_of(family).unrestricted()
    if isinstance(unrestricted, LabeledRanked):
        return family
    if isinstance(family, ModelTrees):
        if unrestricted.null_model == YULE:
            return RankedTrees(family.n)
        reason = f"the model {unrestricted.null_model} gives the nodes no order in time"
    elif unrestricted.has_levels:
        reason = f"uniform {unrestricted.name} do not follow the models of time"
    else:
        reason = f"{unrestricted.name} are not ranked trees, whose nodes have an order in time"
    raise ValueError(
        f"{reason}; times are for `ranked-trees` that are labeled, binary and without ties, and"
        " for `trees` under the null model yule"
    )


def dated_blocks(
    family: FamilyBase[Any], times: str, draws: int, seed: Seed, labels: Labels | None = None
) -> Iterable[Block]:
    """Check the arguments at once, and return lazy blocks of independent dated trees."""
    n, draw_ages, ranked = family.n, _model_named(times), _ranked_family(family)
    DATING_LIMIT.check(n)
    keeps_numbers = family._options.get("labeled", True)
    # With a separate generator, an integer seed gives the same trees with and without times.
    rng = Random(generator(seed).getrandbits(128))

    def dated(block: Block) -> Block:
        ages = draw_ages(rng.randbytes(_BYTES_PER_AGE * (n - 1) * block.rows), n, block.rows)
        kernels.node_ages.separate(ages)
        lengths = kernels.node_ages.lengths_of(block.arities, block.marks, ages, n)
        return (block.topologies() if keeps_numbers else block.unmarked())._replace(lengths=lengths)

    blocks = map(dated, drawn_blocks(ranked, draws, seed))
    return blocks if labels is None else map(class_of(family).naming(n, labels), blocks)

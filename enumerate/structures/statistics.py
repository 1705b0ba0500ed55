"""The statistics of a tree that its arities decide."""

from collections.abc import Sequence
from math import comb

from enumerate.kernels import kernels
from enumerate.structures.blocks import Block
from enumerate.structures.nodes import leaf_counts

# The kernel knows each by its place here. docs/families.md defines them.
NAMES = (
    "cherries",
    "sackin",
    "colless",
    "cophenetic",
    "height",
    "internal-nodes",
    "levels",
    "root-arity",
    "root-leaves",
    "binary-nodes",
)
UNROOTED = ("cherries", "internal-nodes")
# Of a tanglegram as a whole.
OF_PAIRS = ("matched-cherries", "crossings", "rf", "symmetries")

# A tree needs more nodes than this for a cophenetic index of 2^62.
_SURELY_IN_A_WORD = 2_000_000


def statistic_name(text: str) -> str:
    """For a name as it may be typed."""
    return text.strip().lower().replace("_", "-").replace("robinson-foulds", "rf")


def values_of(block: Block, name: str, rooted: bool = True) -> Sequence[int]:
    """One for each tree. The root of an unrooted tree must be a true node."""
    values = kernels.measures.statistic(NAMES.index(name), *block[:3], rooted)
    if len(block.arities) < _SURELY_IN_A_WORD or name != "cophenetic":
        return values
    return [
        value if value >= 0 else sum(comb(s, 2) for s in leaf_counts(block.row(i).arities)[1:])
        for i, value in enumerate(values)
    ]

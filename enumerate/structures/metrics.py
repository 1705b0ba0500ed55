"""The names of the distances between trees, and the choice of the class that computes each."""

from collections.abc import Sequence

from enumerate.exact.arguments import unknown_name_error
from enumerate.structures.length_distances import LengthDistances
from enumerate.structures.nodes import Nodes
from enumerate.structures.pairs import RobinsonFouldsDistances, numbered_alike
from enumerate.structures.subtree_distances import SubtreeDistances

SUBTREE_METRICS = ("triplet", "quartet")
LENGTH_METRICS = ("weighted-rf", "branch-score")
METRICS = ("rf", *SUBTREE_METRICS, *LENGTH_METRICS)


def uses_roots(metric: str, rooted: bool) -> bool:
    """Check the name of a metric, and return whether it compares the trees as rooted ones."""
    if metric not in METRICS:
        raise unknown_name_error("metric", str(metric), METRICS)
    if metric == "quartet" and rooted:
        raise ValueError("quartets ignore the root; the metric for rooted trees is triplet")
    return rooted or metric == "triplet"


def check_has_null(metric: str) -> None:
    """Raise ValueError if the metric has no distribution under a uniform binary tree."""
    if metric in LENGTH_METRICS:
        raise ValueError(
            f"{metric} has no p-value or distribution, because a uniform binary tree has no branch"
            " lengths; rf, triplet and quartet have both"
        )


def distances_among(
    trees: Sequence[Nodes], names: Sequence[str], metric: str, rooted: bool
) -> RobinsonFouldsDistances | SubtreeDistances | LengthDistances:
    """Prepare the trees, so that `between(i, j)` gives the distance of any two."""
    if metric in SUBTREE_METRICS:
        return SubtreeDistances(trees, names, metric == "quartet")
    if metric in LENGTH_METRICS:
        return LengthDistances(trees, names, rooted, metric == "branch-score")
    if metric == "rf":
        return RobinsonFouldsDistances(numbered_alike(trees, names), rooted)
    raise unknown_name_error("metric", metric, METRICS)

"""Distances between trees, and tanglegrams."""

import tempfile
from functools import partial

from benchmarks import baselines
from benchmarks.job import Job, Side, r
from enumerate import (
    RankedTrees,
    Tanglegrams,
    Tree,
    Trees,
    distance_distribution,
    distance_matrix,
    distance_significance,
    robinson_foulds,
    untangle,
)


def _trees(n: int, count: int = 2) -> list[Tree]:
    """Parsed, as those of a peer are before it is timed."""
    trees = [Tree(str(tree.unrooted())) for tree in Trees(n).samples(count, seed=1)]
    return [tree for tree in trees if tree.labels]


def _all_pairs_in_r(package: str, function: str) -> tuple[str, Side]:
    def run() -> object:
        with tempfile.NamedTemporaryFile("w") as file:
            print(*_trees(200, 500), sep="\n", file=file, flush=True)
            setup = f"x <- ape::read.tree('{file.name}')"
            return r(package, f"2 * sum({function}(x))", str, setup).run()

    return package, Side(run, str, probe=r(package, "", str).probe)


def _law(name: str, tree: Tree) -> Job:
    def ours() -> list[int]:
        return list(distance_distribution(tree, rooted=True).counts.values())[::-1]

    packed = Side(lambda: baselines.shared_clusters(str(tree)))
    return Job(f"the distribution of RF, {name}, n = 300", Side(ours), (("packed gmpy2", packed),))


def _half_alike() -> list[Tree]:
    tree = Trees(5000).sample(1)
    moved = tree.labels[:1800]
    return [tree, tree.relabeled(dict(zip(moved, moved[7:] + moved[:7])))]


JOBS = [
    Job(
        "RF of all pairs of 500 trees, n = 200",
        Side(distance_matrix, lambda matrix: matrix.sum(), ["numpy"], partial(_trees, 200, 500)),
        (_all_pairs_in_r("TreeDist", "RobinsonFoulds"), _all_pairs_in_r("phangorn", "RF.dist")),
    ),
    *(
        Job(
            f"RF of one pair, n = 10^{power}",
            Side(lambda pair: robinson_foulds(*pair), prepare=partial(_trees, 10**power)),
        )
        for power in (5, 6)
    ),
    _law("uniform", Trees(300).sample(1)),
    _law("Yule", RankedTrees(300).sample(1).topology()),
    _law("caterpillar", Trees(300)[0]),
    Job(
        "the p-value of RF, over half of the splits shared, n = 5000",
        Side(lambda pair: distance_significance(*pair), str, prepare=_half_alike),
    ),
    *(
        Job(
            f"a layout, n = {n}",
            Side(lambda pair: untangle(*pair), str, prepare=partial(_trees, n)),
        )
        for n in (20, 1000)
    ),
    Job(
        "a planar tanglegram, n = 1000",
        Side(partial(Tanglegrams(1000, planar=True).sample, 1), str),
    ),
    *(
        Job(f"unrank a tanglegram, n = {n}", Side(partial(Tanglegrams(n).unrank, 5), str))
        for n in (8, 10)
    ),
]

"""Draws, lists and ranks, Newick text included."""

import random
from collections.abc import Iterable
from functools import partial
from operator import methodcaller

from benchmarks import baselines
from benchmarks.job import Job, Side, r
from enumerate import DuplicationHistories, RankedTrees, Tanglegrams, Tree, Trees
from enumerate.families.family import Family, class_of
from enumerate.families.registry import Variant, variants

# The largest size, in steps of 10, at which Algorithm 3 took less than a minute.
ALGORITHM_3_SIZE = 270


def sizes(texts: Iterable[str]) -> tuple[int, list[int]]:
    """Random answers agree if they are as many trees, with as many leaves."""
    commas = [text.count(",") for text in texts]
    return len(commas), sorted(set(commas))


def draws(family: Family, count: int = 1, labels: list[str] | None = None) -> Side:
    text = str if isinstance(family, DuplicationHistories) else methodcaller("newick")
    return Side(lambda: [text(m) for m in family.samples(count, 1, labels)], sizes)


def _phylo2vec(n: int, count: int) -> Side:
    def run() -> list[str]:
        from phylo2vec import sample_vector, to_newick

        return [to_newick(sample_vector(n)) for _ in range(count)]

    return Side(run, sizes, ["phylo2vec"])


def _msprime() -> list[str]:
    import msprime

    return [msprime.sim_ancestry(100_000, ploidy=1, random_seed=1).first().as_newick()]


def _distinct_trees(texts: list[str]) -> tuple[int, int]:
    return len(texts), len(set(map(Tree, texts)))


def _tskit() -> str:
    import tskit

    return tskit.Tree.unrank(20, (100_000_000, 1000)).as_newick()


def round_trip(family: Family) -> bool:
    rank = family.count() * 5 // 7
    if family.rank(str(family.unrank(rank))) != rank:
        raise AssertionError(f"rank does not invert unrank for {family!r}")
    return True


def _ranked_size(variant: Variant) -> int:
    kind = class_of(variant(1))
    if kind.largest_ranked >= 100_000:
        return 100_000
    return 2000 if kind.largest_ranked >= 2000 else 500


_LINEAR = [
    Variant("trees"),
    Variant("trees", ("multifurcating",)),
    Variant("plane-trees"),
    Variant("plane-trees", ("multifurcating",)),
    Variant("ranked-trees"),
    Variant("duplication-trees"),
    Variant("duplication-trees", ("unrooted",)),
    Variant("strong-schroeder"),
    Variant("weak-schroeder"),
    Variant("tanglegrams"),
]

JOBS = [
    Job(
        "a labeled binary tree, n = 10^6",
        draws(Trees(10**6)),
        (("phylo2vec", _phylo2vec(10**6, 1)),),
    ),
    Job(
        "10,000 labeled binary trees, n = 20",
        draws(Trees(20), 10_000),
        (("phylo2vec", _phylo2vec(20, 10_000)),),
    ),
    Job(
        "10,000 labeled binary trees with the user's labels, n = 20",
        draws(Trees(20), 10_000, [f"taxon_{i}" for i in range(20)]),
        (("phylo2vec, without labels", _phylo2vec(20, 10_000)),),
    ),
    *(
        Job(f"10,000 draws of {variant}, n = 20", draws(variant(20), 10_000))
        for variant in variants()
    ),
    Job(
        "a ranked tree, n = 10^5",
        draws(RankedTrees(10**5)),
        (("msprime", Side(_msprime, sizes, ["msprime"])),),
    ),
    Job(
        "list the rooted binary trees on 8 leaves",
        Side(lambda: [tree.newick() for tree in Trees(8)], _distinct_trees),
        (("phangorn", r("phangorn", "write.tree(allTrees(8, rooted=TRUE))", _distinct_trees)),),
    ),
    Job(
        "unrank a multifurcating labeled tree, n = 20",
        Side(lambda: [Trees(20, binary=False).unrank(10**20).newick()], sizes),
        (("tskit", Side(lambda: [_tskit()], sizes, ["tskit"])),),
    ),
    Job(
        "1000 binary shapes, n = 1000",
        draws(Trees(1000, labeled=False), 1000),
        (
            (
                "ape",
                r("ape", "replicate(1000, write.tree(rtree(1000, equiprob=TRUE, br=NULL)))", sizes),
            ),
        ),
    ),
    Job(
        f"a tanglegram, n = {ALGORITHM_3_SIZE}",
        draws(Tanglegrams(ALGORITHM_3_SIZE)),
        (
            (
                "Algorithm 3",
                Side(lambda: [baselines.algorithm_3(ALGORITHM_3_SIZE, random.Random(1))], sizes),
            ),
        ),
    ),
    Job("a tanglegram, n = 1000", draws(Tanglegrams(1000))),
    *(
        Job(f"draw {variant}, n = 10^{power}", draws(variant(10**power)))
        for variant in _LINEAR
        for power in (5, 6)
    ),
    *(
        Job(
            f"unrank and rank {variant}, n = {_ranked_size(variant):,}",
            Side(partial(round_trip, variant(_ranked_size(variant))), bool),
        )
        for variant in variants()
        if not variant.name.startswith("tangle")
    ),
]

"""Reading, recognition and the comparison of dendrograms."""

import io
from functools import partial

from benchmarks import baselines
from benchmarks.job import Job, Side
from enumerate import (
    DuplicationHistory,
    DuplicationTrees,
    Tree,
    Trees,
    compare,
    random_dendrograms,
    read,
    recognize,
)


def _tree_text() -> str:
    names = [f"taxon{i}" for i in range(10**5)]
    return Trees(10**5).sample(seed=1, labels=names).with_branch_lengths(seed=1).newick()


def _dendropy(text: str):
    import dendropy

    return dendropy.Tree.get(data=text, schema="newick")


def _biopython(text: str):
    from Bio import Phylo

    return Phylo.read(io.StringIO(text), "newick")


def _leaves(tree: object) -> int:
    return read(tree)[0].n


def _reading(parse, *modules: str) -> Side:
    def prepare() -> str:
        import sys

        # The peers recurse as deep as the tree.
        sys.setrecursionlimit(20_000)
        return _tree_text()

    return Side(parse, _leaves, modules, prepare)


def _segments(case: str, n: int) -> Tree:
    if case == "random":
        return Tree(DuplicationTrees(n).sample(seed=1).newick())
    # One event at the far end, or one nearly whole copy, keeps a scan from the left waiting.
    events = (
        [(0, 1)] * (n - 1) if case == "caterpillar" else [(0, 1)] * (n // 2 - 1) + [(0, n // 2)]
    )
    return Tree(DuplicationHistory(events).tree().newick())


def _linkages(n: int) -> list:
    return [dendrogram.linkage() for dendrogram in random_dendrograms(n, 2, seed=1)]


def _comparing(n: int, permutations: int, **targets: float) -> Job:
    def ours(pair: list) -> float:
        return compare(*pair, permutations=permutations, seed=1).statistic

    def loop(pair: list) -> float:
        return baselines.scipy_permutation_test(*pair, permutations)

    answer, prepare = "{:.9f}".format, partial(_linkages, n)
    return Job(
        f"compare, {permutations} permutations, n = {n}",
        Side(ours, answer, ["numpy"], prepare),
        (("SciPy `cophenet`", Side(loop, answer, ["scipy.cluster.hierarchy"], prepare)),),
        **targets,
    )


JOBS = [
    Job(
        "read a tree, n = 10^5",
        _reading(lambda text: read(io.StringIO(text))[0]),
        (
            ("DendroPy", _reading(_dendropy, "dendropy")),
            ("Biopython", _reading(_biopython, "Bio.Phylo")),
        ),
        ratio=2,
    ),
    *(
        Job(
            f"recognize, {case}, n = 10^{power}",
            Side(recognize, lambda found: found.n, prepare=partial(_segments, case, 10**power)),
        )
        for case in ("random", "caterpillar", "one wide event")
        for power in (5, 6)
    ),
    _comparing(100, 9999, ratio=3, seconds=2),
    _comparing(1000, 999, ratio=1),
]

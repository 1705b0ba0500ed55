"""Reading, recognition and the comparison of dendrograms."""

import atexit
import shutil
import subprocess
import sys
import tempfile
import time
from functools import partial
from pathlib import Path

from benchmarks import baselines
from benchmarks.job import Job, Side
from enumerate import (
    DuplicationHistory,
    DuplicationTrees,
    Tree,
    compare,
    random_dendrograms,
    read,
    recognize,
)


def _tree_file(n: int) -> Path:
    """Written by another process, so that the peak of memory is that of reading."""
    folder = Path(tempfile.mkdtemp())
    atexit.register(shutil.rmtree, folder)
    (folder / "names").write_text("".join(f"taxon{i}\n" for i in range(n)))
    command = f"-m enumerate sample trees {n} --seed 1 --branch-lengths --labels names > tree"
    # Left to a shell of its own, it does not count as our child.
    script = f"('{sys.executable}' {command}; touch done) > /dev/null &"
    subprocess.run(script, shell=True, cwd=folder, check=True)
    while not (folder / "done").exists():
        time.sleep(0.05)
    # The peers recurse as deep as the tree.
    sys.setrecursionlimit(20_000)
    return folder / "tree"


def _dendropy(path: Path):
    import dendropy

    return dendropy.Tree.get(path=path, schema="newick")


def _biopython(path: Path):
    from Bio import Phylo

    return Phylo.read(path, "newick")


def _reading(n: int, parse, *modules: str) -> Side:
    return Side(parse, lambda tree: read(tree)[0].n, modules, partial(_tree_file, n))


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


def _comparing(n: int, permutations: int) -> Job:
    def ours(pair: list) -> float:
        return compare(*pair, permutations=permutations, seed=1).statistic

    def loop(pair: list) -> float:
        return baselines.scipy_permutation_test(*pair, permutations)

    answer, prepare = "{:.9f}".format, partial(_linkages, n)
    return Job(
        f"compare, {permutations} permutations, n = {n}",
        Side(ours, answer, ["numpy"], prepare),
        (("SciPy `cophenet`", Side(loop, answer, ["scipy.cluster.hierarchy"], prepare)),),
    )


JOBS = [
    Job(
        "read a tree, n = 10^5",
        _reading(10**5, read),
        (
            ("DendroPy", _reading(10**5, _dendropy, "dendropy")),
            ("Biopython", _reading(10**5, _biopython, "Bio.Phylo")),
        ),
    ),
    Job(
        "read a tree, n = 10^6",
        _reading(10**6, read),
        (("Biopython", _reading(10**6, _biopython, "Bio.Phylo")),),
    ),
    *(
        Job(
            f"recognize, {case}, n = 10^{power}",
            Side(recognize, lambda found: found.n, prepare=partial(_segments, case, 10**power)),
        )
        for case in ("random", "caterpillar", "one wide event")
        for power in (5, 6)
    ),
    _comparing(100, 9999),
    _comparing(1000, 999),
]

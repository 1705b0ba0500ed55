"""Counting the splits of many trees, against ape and DendroPy. Every side reads the file."""

import atexit
import shutil
import tempfile
from collections.abc import Iterable
from contextlib import redirect_stdout
from functools import partial
from pathlib import Path
from random import Random

from benchmarks.job import Job, Side, Timed, r
from enumerate import Trees
from enumerate.cli.main import main

TREES, LEAVES = 10_000, 200


def _file(trees: int, are_similar: bool) -> Path:
    """Write independent trees, or copies of one tree with two leaves swapped in each."""
    folder = Path(tempfile.mkdtemp())
    atexit.register(shutil.rmtree, folder)
    rng, family = Random(1), Trees(LEAVES)
    base = family.sample(seed=rng)
    with open(folder / "trees", "w", encoding="utf-8") as file:
        for _ in range(trees):
            first, second = map(str, rng.sample(range(1, LEAVES + 1), 2))
            if are_similar:
                tree = base.relabeled({first: second, second: first})
            else:
                tree = family.sample(seed=rng)
            print(tree.with_branch_lengths(rng), file=file)
    return folder / "trees"


def _summary(frequencies: Iterable[float]) -> str:
    """Return the number of clades and the sum of their squared frequencies."""
    counts = list(map(int, frequencies))
    return f"{len(counts)} {sum(count * count for count in counts)}"


def _command(path: Path) -> Path:
    output = path.with_name("splits")
    with open(output, "w", encoding="utf-8") as file, redirect_stdout(file):
        main(["splits", str(path), "--rooted"])
    return output


def _printed_summary(output: Path) -> str:
    with open(output, encoding="utf-8") as file:
        return _summary(int(line.split("\t")[1]) for line in file)


def _ape(path: Path) -> Timed:
    # The first clade is the root.
    expression = f"attr(prop.part(read.tree('{path.as_posix()}')), 'number')[-1]"
    return r("ape", expression, str).run()


def _dendropy(path: Path) -> list[float]:
    import dendropy

    taxa = dendropy.TaxonNamespace()
    found = dendropy.SplitDistribution(taxa, ignore_edge_lengths=True)
    options = {"taxon_namespace": taxa, "rooting": "force-rooted"}
    for tree in dendropy.Tree.yield_from_files([str(path)], "newick", **options):
        found.count_splits_on_tree(tree)
    return [count for clade, count in found.split_counts.items() if 1 < clade.bit_count() < LEAVES]


def _job(trees: int, are_similar: bool, with_peers: bool = True) -> Job:
    file = partial(_file, trees, are_similar)
    probe = ["Rscript", "-e", "library(ape)"]
    peers = (
        ("ape", Side(_ape, lambda text: _summary(map(float, text.split())), (), file, probe)),
        ("DendroPy", Side(_dendropy, _summary, ["dendropy"], file)),
    )
    kind = "similar" if are_similar else "independent"
    ours = Side(_command, _printed_summary, ["enumerate.cli.splits"], file)
    return Job(f"`splits` of {trees} {kind} trees, n = {LEAVES}", ours, peers if with_peers else ())


# The peers get a tenth of the independent trees, so that a run stays short.
JOBS = [_job(TREES, True), _job(TREES // 10, False), _job(TREES, False, with_peers=False)]

"""Tests of the shape of a large tree, against release 0.2.0."""

import subprocess
import sys
from pathlib import Path

import enumerate
from benchmarks.job import Side
from benchmarks.releases import against_release
from enumerate import Trees, significance

_LEAVES = 60_000


def _one_test(statistic: str, null: str, rooted: bool = True) -> Side:
    return Side(
        lambda tree: significance(tree, statistic, null, seed=1).draws,
        prepare=lambda: Trees(_LEAVES, rooted=rooted).sample(1),
    )


def _overview(newick: str) -> int:
    """Run `test` from the package that this process imported, and count its rows."""
    command = [sys.executable, "-m", "enumerate", "test", "-", "--seed", "1"]
    folder = Path(enumerate.__file__).parents[1]
    run = subprocess.run(
        command, input=newick, cwd=folder, capture_output=True, text=True, check=True
    )
    return len(run.stdout.splitlines())


JOBS = [
    *(
        against_release(f"sampled test of Sackin, {null}, n = 60,000", _one_test("sackin", null))
        for null in ("uniform", "yule", "beta:-1", "ford:0.3", "shapes", "multifurcating")
    ),
    against_release(
        "sampled test of unrooted cherries, n = 60,000", _one_test("cherries", "uniform", False)
    ),
    against_release(
        "sampled overview of `test`, n = 60,000",
        Side(_overview, prepare=lambda: str(Trees(_LEAVES).sample(1))),
    ),
    against_release(
        "overview of `test` by inversion, n = 6000",
        Side(_overview, prepare=lambda: str(Trees(6000).sample(1, null="yule"))),
    ),
]

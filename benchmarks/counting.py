"""Counts and tables."""

import subprocess
import sys
import tempfile
from collections.abc import Callable
from contextlib import redirect_stdout
from functools import partial
from typing import IO

import gmpy2

from benchmarks import baselines
from benchmarks.job import Job, Side, digest, flint, pari
from enumerate import (
    DuplicationHistories,
    DuplicationTrees,
    PlaneTrees,
    RankedTrees,
    StrongSchroederTrees,
    TangledChains,
    Tanglegrams,
    Trees,
    WeakSchroederTrees,
)
from enumerate.cli.main import main
from enumerate.families.family import class_of
from enumerate.families.registry import Variant, variants


def _scratch_file() -> IO[str]:
    return tempfile.TemporaryFile("w+")


def _count_to(file: IO[str]) -> IO[str]:
    with redirect_stdout(file):
        main(["count", "trees", "2000000"])
    return file


def _double_factorial_to(file: IO[str]) -> IO[str]:
    print(gmpy2.digits(gmpy2.double_fac(2 * 2_000_000 - 3)), file=file, flush=True)
    return file


def _written(file: IO[str]) -> str:
    file.seek(0)
    return digest(file.read())


def _process(*arguments: str) -> Side:
    """Ten runs, as one is too short to time well."""

    def run() -> bool:
        command = [sys.executable, *arguments]
        return all(subprocess.run(command, capture_output=True).returncode == 0 for _ in range(10))

    return Side(run, bool)


def _count(variant: Variant, n: int) -> int:
    return variant(n).count()


def _job(name: str, ours: Callable[[], object], in_gp: str, *others: tuple[str, Side]) -> Job:
    return Job(name, Side(ours), (("PARI/GP", pari(in_gp)), *others))


JOBS = [
    _job(
        "t_2000",
        Tanglegrams(2000).count,
        "[tangled_chains(2000, 2)]",
        ("r(h,n,s) on mpq", Side(lambda: baselines.tanglegrams(2000))),
    ),
    _job("t_1 to t_200", Tanglegrams(200).counts, "vector(200, n, tangled_chains(n, 2))"),
    _job(
        "tangled chains of 3 trees, n = 1000",
        TangledChains(1000, 3).count,
        "[tangled_chains(1000, 3)]",
    ),
    _job(
        "labeled binary trees, n = 500,000",
        Trees(500_000).count,
        "[labeled_binary(500000)]",
        flint("labeled_binary", 500_000),
    ),
    _job(
        "labeled binary trees, table to 10,000",
        Trees(10_000).counts,
        "by_ratio(10000, m -> 2*m - 3)",
    ),
    _job(
        "labeled multifurcating trees, n = 1000",
        Trees(1000, binary=False).count,
        "[labeled_multifurcating(1000)[1000]]",
        flint("labeled_multifurcating", 1000),
    ),
    _job(
        "binary shapes, table to 3000",
        Trees(3000, labeled=False).counts,
        "Vec(shape_series(3000))",
        flint("binary_shapes", 3000),
    ),
    _job(
        "plane binary trees, n = 3,000,000",
        PlaneTrees(3_000_000).count,
        "[catalan(3000000)]",
        flint("catalan", 3_000_000),
    ),
    _job("plane binary trees, table to 20,000", PlaneTrees(20_000).counts, "catalan_table(20000)"),
    _job(
        "plane multifurcating trees, n = 100,000",
        PlaneTrees(100_000, binary=False).count,
        "[schroeder(100000)]",
    ),
    _job(
        "plane multifurcating trees, table to 20,000",
        PlaneTrees(20_000, binary=False).counts,
        "schroeder_table(20000)",
    ),
    _job(
        "ranked trees, n = 500,000",
        RankedTrees(500_000).count,
        "[ranked(500000)]",
        flint("ranked", 500_000),
    ),
    _job(
        "ranked trees, table to 5000",
        RankedTrees(5000).counts,
        "by_ratio(5000, m -> binomial(m, 2))",
    ),
    _job(
        "ranked trees with ties, table to 700",
        RankedTrees(700, ties=True).counts,
        "ranked_with_ties(700)",
    ),
    _job(
        "ranked trees with arities 2-3, table to 5000",
        RankedTrees(5000, arities="2-3").counts,
        "ranked_up_to_ternary(5000)",
    ),
    _job(
        "zigzag number 20,000",
        RankedTrees(20_001, labeled=False).count,
        "[abs(eulerfrac(20000))]",
        flint("zigzag", 20_000),
    ),
    _job(
        "zigzag numbers, table to 5000",
        RankedTrees(5000, labeled=False).counts,
        "zigzag_table(5000)",
    ),
    _job(
        "strong Schröder trees, n = 500,000",
        StrongSchroederTrees(500_000).count,
        "[500000! / 2]",
        flint("strong_schroeder", 500_000),
    ),
    _job(
        "strong Schröder trees, table to 10,000",
        StrongSchroederTrees(10_000).counts,
        "by_ratio(10000, m -> if(m > 2, m, 1))",
    ),
    _job(
        "Fubini number 6000",
        WeakSchroederTrees(6001).count,
        "[fubini(6000)]",
        flint("fubini", 6000),
    ),
    _job(
        "Fubini numbers, table to 1200",
        WeakSchroederTrees(1200).counts,
        "fubini_table(1200)",
        flint("fubini_table", 1200),
    ),
    _job(
        "rooted duplication trees, n = 1500",
        DuplicationTrees(1500).count,
        "[duplication_table(1500)[1500]]",
    ),
    _job(
        "rooted duplication trees, table to 1500",
        DuplicationTrees(1500).counts,
        "duplication_table(1500)",
    ),
    _job(
        "duplication histories, table to 10,000",
        DuplicationHistories(10_000).counts,
        "history_table(10000)",
    ),
    _job(
        "duplication histories, n = 10,000",
        DuplicationHistories(10_000).count,
        "[history_table(10000)[10000]]",
    ),
    Job(
        "unrooted binary shapes, table to 3000",
        Side(Trees(3000, rooted=False, labeled=False).counts),
        (flint("unrooted_binary_shapes", 3000),),
    ),
    Job(
        "unrooted multifurcating shapes, table to 1500",
        Side(Trees(1500, rooted=False, labeled=False, binary=False).counts),
        (flint("unrooted_multifurcating_shapes", 1500),),
    ),
    Job(
        "planar tanglegrams, table to 500",
        Side(Tanglegrams(500, planar=True).counts),
        (flint("planar_tanglegrams", 500),),
    ),
    Job(
        "labeled binary trees, n = 2,000,000, to a file",
        Side(_count_to, _written, prepare=_scratch_file),
        (("gmpy2", Side(_double_factorial_to, _written, prepare=_scratch_file)),),
    ),
    Job(
        "`count trees 10`, ten whole processes",
        _process("-m", "enumerate", "count", "trees", "10"),
        (("`import gmpy2`", _process("-c", "import gmpy2")),),
    ),
    *(
        Job(f"count {variant}, n = {n}", Side(partial(_count, variant, n)))
        for variant in variants()
        for n in (100, 1000)
        if n <= class_of(variant(1)).limits()["count"]
    ),
]

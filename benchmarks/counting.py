"""Counts and tables."""

import subprocess
import sys
import tempfile
from contextlib import redirect_stdout
from functools import partial
from typing import IO

import gmpy2

from benchmarks import baselines
from benchmarks.job import Job, Side, digest, pari
from enumerate import DuplicationTrees, RankedTrees, Tanglegrams, Trees, WeakSchroederTrees
from enumerate.cli.main import main
from enumerate.families.family import class_of
from enumerate.families.registry import Variant, variants

_PARI_SHAPES = (
    "((f) -> Vec(f(f, 10000)))((f, n) -> if(n <= 1, x + O(x^2),"
    " 1 - sqrt(1 - 2*x - subst(truncate(f(f, n \\ 2)), x, x^2) + O(x^(n + 1)))))"
)
_PARI_FUBINI = (
    "((n) -> my(c = 0, b = 1, s = 0); for(i = 0, n, c = 2*c + if(i % 2, -b, b);"
    " s += c * (n - i)^n; b = b * (n + 1 - i) \\ (i + 1)); [s])(10000)"
)


def _flint_fubini() -> int:
    from flint import fmpz

    return baselines.fubini(10_000, fmpz)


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


JOBS = [
    Job(
        "t_2000",
        Side(Tanglegrams(2000).count),
        (("r(h,n,s) on mpq", Side(lambda: baselines.tanglegrams(2000))),),
    ),
    Job(
        "t_1 to t_366",
        Side(Tanglegrams(366).counts),
        (("term by term", Side(lambda: [baselines.tanglegrams(n) for n in range(1, 367)])),),
    ),
    Job(
        "binary shapes, table to 10,000",
        Side(Trees(10_000, labeled=False).counts),
        (
            ("python-flint", Side(lambda: baselines.flint_shapes(10_000), modules=["flint"])),
            ("PARI/GP", pari(_PARI_SHAPES)),
        ),
    ),
    Job(
        "Fubini number 10,000",
        Side(WeakSchroederTrees(10_001).count),
        (
            ("gmpy2", Side(lambda: baselines.fubini(10_000, gmpy2.mpz))),
            ("python-flint", Side(_flint_fubini, modules=["flint"])),
            ("PARI/GP", pari(_PARI_FUBINI)),
        ),
    ),
    Job(
        "Fubini numbers, table to 5000",
        Side(WeakSchroederTrees(5000).counts),
        (("running sums", Side(lambda: baselines.fubini_table(5000))),),
    ),
    Job(
        "zigzag numbers, table to 5000",
        Side(RankedTrees(5000, labeled=False).counts),
        (("Seidel's triangle", Side(lambda: baselines.zigzag_table(5000))),),
    ),
    Job(
        "rooted duplication trees, n = 5000",
        Side(DuplicationTrees(5000).count),
        (("the triangle", Side(lambda: baselines.duplication_trees(5000))),),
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

"""Compiled or not, the kernels give the same results."""

import os
import shutil
import subprocess
import sys
from pathlib import Path

from enumerate import __version__
from enumerate.kernels import kernels

PACKAGE = Path(__file__).resolve().parents[2] / "enumerate"
EVERY_KERNEL = """
from enumerate import *
from enumerate.families.registry import variants
for variant in variants():
    print(*variant(17).samples(9, seed=1), *variant(4), *variant(5)[:1], variant(230).sample(2))
print(Trees(40).sample(3).with_branch_lengths(4), Resolutions("(a,b,c,(d,e,f):1);").sample(1))
print(read("(('a b':0.12345678901234567,é:1e-3),c);"), recognize("((1,3),(2,4));").history())
print(Trees(12, labeled=False).distribution("colless").counts)
print(tally(RankedTrees(9), "height", 99, seed=1))
print(*Trees(9, labeled=False).samples(5, seed=1, null="ford:0.3"))
for name in ("sackin", "height"):
    print(significance(Trees(14).sample(1), name, "beta:-1", method="inversion"))
pair = list(Trees(9, binary=False).samples(2, seed=1))
print(untangle(*pair), distance_significance(*pair), distance_distribution(pair[0], approx=True))
print(compare(*random_dendrograms(9, 2, seed=1), permute="labels", permutations=30, seed=1))
for name in ("cophenetic", "rank", "fork"):
    print(compare(*random_dendrograms(9, 2, seed=1), name, permutations=30, seed=1))
"""


def output(*arguments, folder=PACKAGE.parent, **variables):
    environment = {**os.environ, "PYTHONUTF8": "1", "PYTHONPATH": str(folder), **variables}
    done = subprocess.run(
        [sys.executable, *arguments], cwd=folder, env=environment, capture_output=True
    )
    assert done.returncode == 0, done.stderr
    return (done.stdout + done.stderr).decode()


def test_the_same_results_and_draws_without_a_compiler():
    assert output("-c", EVERY_KERNEL, ENUMERATE_KERNELS="python") == output("-c", EVERY_KERNEL)


def test_the_version_says_which_it_is():
    assert "run as Python" in output("-m", "enumerate", "--version", ENUMERATE_KERNELS="python")
    text = output("-m", "enumerate", "--version")
    assert text.split()[:2] == ["enumerate", __version__]
    assert ("are compiled" in text) == (not kernels.uncompiled())


def test_a_long_job_says_once_that_it_is_slow():
    script = (
        "from enumerate.cli import main; main._SECONDS_BEFORE_SLOWNESS_IS_NOTED = 0;"
        " main.main('tally trees 7 height'.split())"
    )
    assert output("-c", script, ENUMERATE_KERNELS="python").count("run as Python") == 1


def test_an_edited_kernel_is_never_shadowed_by_its_build(tmp_path):
    shutil.copytree(PACKAGE, tmp_path / "enumerate")
    inlined = tmp_path / "enumerate" / "kernels" / "decimals.py"
    inlined.write_text(inlined.read_text("utf-8").replace('ord("0")', 'ord("a")'), "utf-8")
    assert (
        output("-m", "enumerate", "unrank", "trees", "2", "0", folder=tmp_path).strip() == "(b,c);"
    )


def test_counting_loads_no_kernel():
    script = (
        "import sys; from enumerate.cli.main import main; main('count trees 10'.split());"
        " print([m for m in sys.modules if 'kernels.' in m or m in ('numpy', 'cython')])"
    )
    assert output("-c", script).split() == ["34459425", "[]"]

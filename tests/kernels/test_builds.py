"""Compiled or not, the kernels give the same results."""

import os
import shutil
import subprocess
import sys
import zipfile
from importlib.machinery import EXTENSION_SUFFIXES
from pathlib import Path

import pytest

from enumerate import Trees, __version__
from enumerate.exact.installation import IDENTITY
from enumerate.kernels import kernels
from enumerate.kernels.units import built_name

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
links = ("a", "x"), ("a", "y"), ("b", "z"), ("c", "z")
print(compare("((a:1,b:2):1,c:4);", "(x:1,y:2,z:4);", links=links, draws=30, seed=1).hits)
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


SAMPLE = ("-m", "enumerate", "sample", "trees", "9", "--seed", "1")


def copy_without_builds(folder):
    ignored = shutil.ignore_patterns("*.so", "*.pyd")
    return shutil.copytree(PACKAGE, folder / "enumerate", ignore=ignored) / "kernels"


@pytest.mark.parametrize(
    ("suffix", "content"),
    [
        (EXTENSION_SUFFIXES[0], "not a library"),
        # What a kernel raises when it meets the support module of another Cython.
        (".py", "raise TypeError('C function has wrong signature')"),
    ],
)
def test_a_build_that_cannot_load_gives_way_to_python(tmp_path, monkeypatch, suffix, content):
    monkeypatch.delenv("ENUMERATE_KERNELS", raising=False)
    folder = copy_without_builds(tmp_path)
    for unit in ("draws", "newick_writing"):
        (folder / (built_name(unit).rpartition(".")[2] + suffix)).write_text(content)
    tree, note = output(*SAMPLE, folder=tmp_path).splitlines()
    assert tree == str(Trees(9).sample(1))
    for text in (note, output("-m", "enumerate", "--version", folder=tmp_path)):
        assert "run as Python" in text and "cannot be loaded" in text and "--no-cache-dir" in text


def test_the_package_runs_from_a_zip_file(tmp_path):
    archive = tmp_path / "package.zip"
    with zipfile.ZipFile(archive, "w") as packed:
        for path in [*PACKAGE.rglob("*.py"), *PACKAGE.rglob("*.pyi")]:
            packed.write(path, path.relative_to(PACKAGE.parent))
    script = (
        "import enumerate; from enumerate.exact.installation import IDENTITY;"
        " print(enumerate.__file__, enumerate.Trees(9).sample(1), IDENTITY, sep='\\n')"
    )
    found = output("-c", script, folder=tmp_path, PYTHONPATH=str(archive)).splitlines()
    assert found == [str(archive / "enumerate" / "__init__.py"), str(Trees(9).sample(1)), IDENTITY]


def test_an_error_of_cython_does_not_stop_the_build(tmp_path):
    shutil.copy(PACKAGE.parent / "setup.py", tmp_path)
    folder = tmp_path / "enumerate" / "kernels"
    folder.mkdir(parents=True)
    (folder / "units.py").write_text(
        (PACKAGE / "kernels" / "units.py").read_text("utf-8") + "UNITS = ('words',)\n", "utf-8"
    )
    (folder / "words.py").touch()
    (tmp_path / "cython.py").write_text(
        "__version__ = '3.9.0a1'\nif __name__ == '__main__': raise SystemExit(1)"
    )
    log = output("setup.py", "build_ext", "--inplace", folder=tmp_path)
    assert "could not translate enumerate.kernels._support_3_9_0a1" in log
    assert "could not translate enumerate.kernels._words_" in log


def test_counting_loads_no_kernel():
    script = (
        "import sys; from enumerate.cli.main import main; main('count trees 10'.split());"
        " print([m for m in sys.modules if 'kernels.' in m or m in ('numpy', 'cython')])"
    )
    assert output("-c", script).split() == ["34459425", "[]"]

"""The package as a whole: what it imports, and how it treats the caller's state."""

import ast
import pickle
import subprocess
import sys
from pathlib import Path

import cloudpickle
import gmpy2

import enumerate as package
from enumerate import (
    Trees,
    clear_caches,
    repeats,
)

NUMPY_MAKERS = ("np.arange", "np.array", "np.asarray", "np.full", "np.fromiter")


def test_the_callers_context_is_neither_used_nor_changed():
    def answers():
        clear_caches()
        sizes = [Trees(10**9).approx(20), Trees(10**9, labeled=False).approx(20)]
        return [*sizes, *(chance.approx for chance in repeats(Trees(20), 10**6))]

    expected, limits = answers(), (sys.getrecursionlimit(), sys.get_int_max_str_digits())
    with gmpy2.context(precision=10, round=gmpy2.RoundUp, emax=100):
        before = repr(gmpy2.get_context())
        assert answers() == expected
        assert repr(gmpy2.get_context()) == before
    assert (sys.getrecursionlimit(), sys.get_int_max_str_digits()) == limits


def test_the_package_stands_in_for_the_builtin():
    assert list(package("ab", start=1)) == [(1, "a"), (2, "b")]


def test_each_public_name_has_a_docstring():
    assert all(getattr(package, name).__doc__ for name in package.__all__)


def test_a_count_loads_no_heavy_library():
    script = (
        "import sys; from enumerate.cli.main import main; main(['count', 'trees', '10']);"
        "print(*{'numpy', 'sympy', 'igraph', 'matplotlib'} & set(sys.modules))"
    )
    output = subprocess.check_output([sys.executable, "-c", script], text=True)
    assert output.split() == ["34459425"]


def test_a_lambda_that_names_the_package_can_be_sent_to_dask():
    function = eval("lambda: list(enumerate('a'))", {"enumerate": package})
    assert pickle.loads(cloudpickle.dumps(function))() == [(0, "a")]


def test_numpy_is_never_left_to_choose_a_width():
    """Its default integer has 32 bits on Windows before version 2."""
    for path in Path(package.__path__[0]).rglob("*.py"):
        for call in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
            if isinstance(call, ast.Call) and ast.unparse(call.func) in NUMPY_MAKERS:
                assert "dtype" in [keyword.arg for keyword in call.keywords], (path, call.lineno)

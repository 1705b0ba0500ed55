"""Caches, limits, and the caller's state."""

import ast
import pickle
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import cloudpickle
import gmpy2
import pytest

import enumerate as package
from enumerate import (
    DuplicationTrees,
    LimitError,
    Tanglegrams,
    Trees,
    clear_caches,
    raised_limits,
    repeats,
)
from enumerate.exact import cache
from enumerate.exact.progress import reporting_to
from enumerate.recurrences import duplication, schroeder

NUMPY_MAKERS = ("np.arange", "np.array", "np.asarray", "np.full", "np.fromiter")
JOBS = [
    lambda n: duplication.p(n, 3),
    lambda n: schroeder.t(n, 3),
    lambda n: Trees(n, labeled=False).count(),
    lambda n: Trees(n, binary=False).unrank(n).newick(),
    lambda n: Tanglegrams(n).counts(),
]


def test_threads_get_the_same_answers():
    work = [(job, n) for n in (40, 10, 90, 20, 91, 60) * 3 for job in JOBS]
    expected, interval = [job(n) for job, n in work], sys.getswitchinterval()
    sys.setswitchinterval(1e-5)
    try:
        with ThreadPoolExecutor(8) as pool:
            runs = pool.map(
                lambda item: (item[1] == 20 and clear_caches()) or item[0](item[1]), work
            )
            assert list(runs) == expected
    finally:
        sys.setswitchinterval(interval)


@pytest.mark.parametrize("job", JOBS)
def test_an_interrupt_leaves_nothing_half_done(job):
    def interrupt(name, done, total):
        if done == 3:
            raise KeyboardInterrupt

    expected = job(120)
    clear_caches()
    with pytest.raises(KeyboardInterrupt), reporting_to(interrupt):
        job(120)
    assert job(120) == expected


def test_the_cache_is_bounded_and_can_be_cleared(monkeypatch):
    monkeypatch.setenv("ENUMERATE_CACHE_MB", "1")
    clear_caches()
    for n in range(500, 540):
        duplication.p(n, 0)
        assert 0 < cache.cached_bytes() <= 2**20
    clear_caches()
    assert cache.cached_bytes() == 0


def test_limits_can_be_moved(monkeypatch):
    with raised_limits(0.001), pytest.raises(LimitError, match="n = 40, and this is 50"):
        DuplicationTrees(50).count()
    monkeypatch.setenv("ENUMERATE_LIMIT_FACTOR", "2")
    assert Trees(5).approx(1500).digits == 1500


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


def test_reading_the_cache_while_others_fill_it():
    def work(thread):
        for i in range(1500):
            cache.remember((thread, i % 200), i) if i % 4 == 0 else cache.recall(
                (thread, i % 50 * 4)
            )
        return cache.recall((thread, 0))

    interval = sys.getswitchinterval()
    sys.setswitchinterval(1e-6)
    try:
        with ThreadPoolExecutor(4) as pool:
            assert list(pool.map(work, range(4))) == [1400] * 4
    finally:
        sys.setswitchinterval(interval)


def test_a_lambda_that_names_the_package_can_be_sent_to_dask():
    function = eval("lambda: list(enumerate('a'))", {"enumerate": package})
    assert pickle.loads(cloudpickle.dumps(function))() == [(0, "a")]


def test_numpy_is_never_left_to_choose_a_width():
    """Its default integer has 32 bits on Windows before version 2."""
    for path in Path(package.__path__[0]).rglob("*.py"):
        for call in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
            if isinstance(call, ast.Call) and ast.unparse(call.func) in NUMPY_MAKERS:
                assert "dtype" in [keyword.arg for keyword in call.keywords], (path, call.lineno)

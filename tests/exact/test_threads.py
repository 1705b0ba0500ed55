"""The ordered map over threads."""

import threading
from itertools import count, islice

import gmpy2
import pytest

from enumerate.exact import threads
from enumerate.exact.threads import thread_count, threaded_map
from enumerate.exact.workers import spread_over


@pytest.fixture(autouse=True)
def four_cores(monkeypatch):
    monkeypatch.setattr(threads, "_available_cores", lambda: 4)


def test_results_come_lazily_and_in_order():
    assert list(islice(threaded_map(lambda k: k * k, count()), 50)) == [k * k for k in range(50)]


def test_items_run_side_by_side():
    barrier = threading.Barrier(4, timeout=30)
    assert sorted(threaded_map(lambda _: barrier.wait(), range(4))) == [0, 1, 2, 3]


def test_jobs_and_nesting_limit_the_threads():
    with spread_over(2):
        assert thread_count() == 2
    assert list(threaded_map(lambda _: thread_count(), range(3))) == [1, 1, 1]


def test_the_precision_is_the_callers():
    with gmpy2.context(precision=321):
        assert set(threaded_map(lambda k: gmpy2.sqrt(k).precision, range(2, 9))) == {321}


def test_an_error_comes_in_its_turn():
    results = threaded_map(lambda k: 1 / k, [1, 0, 2])
    assert next(results) == 1
    with pytest.raises(ZeroDivisionError):
        next(results)

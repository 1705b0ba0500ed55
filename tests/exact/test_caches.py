"""The cache under threads, interrupts and its bound on memory."""

import sys
from concurrent.futures import ThreadPoolExecutor

import pytest

from enumerate import (
    Tanglegrams,
    Trees,
    clear_caches,
)
from enumerate.exact import cache
from enumerate.exact.progress import reporting_to
from enumerate.recurrences import duplication, schroeder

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

"""Tallies in one process, in several, and on a cluster."""

import os
import signal
import subprocess
import sys
import time
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from functools import partial
from pathlib import Path
from unittest.mock import patch

import pytest
from distributed import Client, LocalCluster

from enumerate import LimitError, RankedTrees, Tanglegrams, Trees, clear_caches, tally
from enumerate.exact.workers import results
from enumerate.probability import tally as tally_module
from tests.chi_square import fits

FAMILY = Trees(7)
EXACT = dict(FAMILY.distribution("colless").counts)


@pytest.fixture(autouse=True)
def small_blocks(monkeypatch):
    monkeypatch.setattr(tally_module, "_BLOCK_LEAVES", 3000)


@pytest.fixture(scope="module")
def cluster():
    settings = {"host": "127.0.0.1", "dashboard_address": None, "silence_logs": 50}
    with LocalCluster(n_workers=2, threads_per_worker=1, **settings) as cluster:
        yield cluster


def test_a_whole_family_for_any_number_of_workers():
    assert [tally(FAMILY, "colless", jobs=jobs) for jobs in (1, 3)] == [EXACT] * 2


def test_draws_for_any_number_of_workers():
    draw = partial(tally, RankedTrees(8), "cherries", 2000)
    with ThreadPoolExecutor(2) as executor:
        found = draw(seed=1, executor=executor)
    assert found == draw(seed=1) == draw(seed=1, jobs=2) != draw(seed=2)
    values = (value for value, times in found.items() for _ in range(times))
    assert fits(values, dict(RankedTrees(8).distribution("cherries").counts))


def is_straight(tanglegram):
    return tanglegram.left == tanglegram.right


def test_any_function():
    assert tally(Tanglegrams(5), is_straight, jobs=2) == {False: 111, True: 3}


def test_work_in_flight_is_bounded():
    taken = []
    with ThreadPoolExecutor(2) as executor:
        blocks = (taken.append(i) or i for i in range(10**9))
        next(results(abs, blocks, jobs=2, executor=executor))
    assert len(taken) == 4


def test_what_cannot_be_tallied():
    with pytest.raises(LimitError, match="--draws"):
        tally(Trees(13), "colless")
    with pytest.raises(ValueError, match="does not apply"):
        tally(Trees(5, rooted=False), "colless")


def dying_once(marker, tree):
    with suppress(FileExistsError):
        os.mkdir(marker)
        os._exit(1)
    return tree.statistic("colless")


def test_the_death_of_a_local_worker_is_reported(tmp_path):
    with pytest.raises(ChildProcessError, match="worker process died"):
        tally(FAMILY, partial(dying_once, tmp_path / "died"), jobs=2)


def test_the_command_on_a_dask_cluster(run, cluster):
    rows = run("tally trees 7 colless --scheduler", cluster.scheduler_address).rows
    assert {int(value): int(times) for value, times in rows} == EXACT


def test_dask_survives_the_loss_of_a_worker(cluster, tmp_path):
    with Client(cluster, set_as_default=False) as client:
        statistic = partial(dying_once, tmp_path / "died")
        assert tally(FAMILY, statistic, executor=client.get_executor()) == EXACT
    assert (tmp_path / "died").exists()


def running_in_group(group):
    """Without the zombies, which have ended and wait only for init."""
    running = []
    for path in Path("/proc").glob("[0-9]*/stat"):
        with suppress(OSError):
            state, _, its_group = path.read_text().rpartition(")")[2].split()[:3]
            if int(its_group) == group and state != "Z":
                running.append(path.parent.name)
    return running


@pytest.mark.skipif(sys.platform != "linux", reason="reads /proc")
@pytest.mark.parametrize(("stop", "status"), [(signal.SIGINT, 130), (signal.SIGTERM, 143)])
def test_an_interrupt_leaves_no_process_behind(stop, status):
    command = [sys.executable, "-m", "enumerate", "tally", "trees", "12", "colless", "--jobs", "2"]
    # A job in the background of a script inherits an ignored Ctrl-C.
    heed = partial(signal.signal, signal.SIGINT, signal.default_int_handler)
    with subprocess.Popen(command, stderr=subprocess.PIPE, process_group=0, preexec_fn=heed) as job:
        while job.poll() is None and len(os.listdir(f"/proc/{job.pid}/task")) < 3:
            time.sleep(0.05)
        time.sleep(0.3)
        assert len(running_in_group(job.pid)) > 1
        (os.killpg if stop == signal.SIGINT else os.kill)(job.pid, stop)
        assert (job.communicate(timeout=30)[1], job.returncode) == (b"", status)
    # A fork server ends on its own, just after the command.
    deadline = time.monotonic() + 10
    while running_in_group(job.pid) and time.monotonic() < deadline:
        time.sleep(0.05)
    assert running_in_group(job.pid) == []


def test_a_pool_on_windows_has_at_most_61_workers(monkeypatch):
    sizes = []

    def pool(jobs, initializer, initargs):
        sizes.append(jobs)
        return ThreadPoolExecutor(1)

    monkeypatch.setattr("concurrent.futures.ProcessPoolExecutor", pool)
    monkeypatch.setattr(sys, "platform", "win32")
    assert (list(results(abs, [], jobs=200)), sizes) == ([], [61])


def test_the_primes_of_a_distribution_are_shared_out(run):
    alone = RankedTrees(30).distribution("sackin")
    clear_caches()
    assert RankedTrees(30).distribution("sackin", jobs=2) == alone
    clear_caches()
    with ThreadPoolExecutor(2) as pool, patch.object(pool, "submit", wraps=pool.submit) as submit:
        assert RankedTrees(30).distribution("sackin", executor=pool) == alone
        assert submit.call_count > 1
    clear_caches()
    assert run("dist trees 20 colless --jobs 2").out == run("dist trees 20 colless").out

"""`--scheduler` against clusters on loopback whose machines differ from ours, or go away."""

import os
import shutil
import subprocess
import sys
import time
from contextlib import ExitStack, contextmanager
from pathlib import Path

import pytest
from distributed import Client

from enumerate import Trees, tally
from enumerate.exact.installation import IDENTITY

ROOT = Path(__file__).resolve().parents[2]
# A scheduler, or a worker of the given scheduler, that finds the package only in its own folder.
MACHINE = """
import asyncio, sys
from importlib.machinery import PathFinder
from distributed import Scheduler, Worker

class OnlyHere:
    def find_spec(name, path=None, target=None):
        if name.partition(".")[0] == "enumerate":
            if spec := PathFinder.find_spec(name, path or ["."]):
                return spec
            raise ModuleNotFoundError(f"No module named {name!r}", name=name)

async def serve(scheduler=None):
    options = {"host": "127.0.0.1", "dashboard": False, "dashboard_address": "127.0.0.1:0"}
    machine = Worker(scheduler, nthreads=1, **options) if scheduler else Scheduler(**options)
    async with machine:
        print(machine.address, flush=True)
        await machine.finished()

sys.meta_path.insert(0, OnlyHere)
asyncio.run(serve(*sys.argv[1:]))
"""


@contextmanager
def machine(folder, *scheduler):
    command = [sys.executable, "-c", MACHINE, *scheduler]
    with subprocess.Popen(
        command, cwd=folder, stdout=subprocess.PIPE, stderr=subprocess.DEVNULL, text=True
    ) as process:
        try:
            yield process.stdout.readline().strip(), process
        finally:
            process.kill()


def test_machines_with_other_code_are_named_and_left_running(run, tmp_path):
    folder = tmp_path / "worker"
    folder.mkdir()
    with ExitStack() as stack:
        scheduler, _ = stack.enter_context(machine(tmp_path))
        worker, _ = stack.enter_context(machine(folder, scheduler))
        client = stack.enter_context(Client(scheduler, set_as_default=False))

        def refusal():
            status, out, err = run("tally trees 7 colless --scheduler", scheduler)
            assert (status, out, err.count("\n")) == (2, "", 1)
            # This is also what meets a worker that joins after the check.
            with pytest.raises(ValueError, match=r"needs? enumerate .* but a worker"):
                tally(Trees(7), "colless", executor=client.get_executor())
            assert list(client.nthreads()) == [worker]
            return err

        def forget_package():
            client.run(exec, "import sys; sys.modules.pop('enumerate', None)", {})
            client.run(exec, "import importlib; importlib.invalidate_caches()", {})

        assert f"missing on the scheduler {scheduler}, the worker {worker}" in refusal()

        (folder / "enumerate").mkdir()
        (folder / "enumerate" / "__init__.py").write_text("__version__ = '0.1.0'")
        forget_package()
        assert f"; it is release 0.1.0 on the worker {worker}" in refusal()

        shutil.rmtree(folder / "enumerate")
        shutil.copytree(
            ROOT / "enumerate", folder / "enumerate", ignore=shutil.ignore_patterns("*.so")
        )
        with open(folder / "enumerate" / "kernels" / "bits.py", "a") as source:
            source.write("# The same version number, but other code.\n")
        forget_package()
        _, _, of_worker = refusal().partition(";")
        assert "source checksum" in of_worker and worker in of_worker and IDENTITY not in of_worker


def test_a_scheduler_that_closes_gives_one_line():
    with machine(ROOT) as (address, scheduler), Client(address, set_as_default=False) as client:
        command = [sys.executable, "-m", "enumerate", "tally", "trees", "7", "colless"]
        with subprocess.Popen(
            [*command, "--scheduler", address],
            cwd=ROOT,
            env={**os.environ, "PYTHONPATH": str(ROOT)},
            stderr=subprocess.PIPE,
            text=True,
        ) as job:
            try:
                while job.poll() is None and not client.who_has():
                    time.sleep(0.02)
                client.close()
                scheduler.kill()
                _, err = job.communicate(timeout=60)
            finally:
                job.kill()
    waiting, failure = err.splitlines()
    assert job.returncode == 2 and "no workers yet" in waiting
    assert failure.endswith(f"scheduler at {address} closed before the job was finished")

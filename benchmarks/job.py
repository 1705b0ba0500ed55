"""What a benchmark is, and how one side of it runs."""

import hashlib
import importlib
import importlib.util
import resource
import shutil
import subprocess
import sys
import time
from collections.abc import Callable, Sequence
from pathlib import Path
from typing import Any, NamedTuple

from gmpy2 import mpz

OURS = "enumerate"
ROOT = Path(__file__).resolve().parents[1]


class Timed(NamedTuple):
    """The result of a side that keeps its own time, as R and PARI/GP do."""

    seconds: float
    value: Any


def residue(value: Any) -> str:
    """A short stand-in for a big number or a list of them, which any peer can compute too."""
    values = value if isinstance(value, list | tuple) else [value]
    return str(sum(i * mpz(int(v)) for i, v in enumerate(values, 1)) % (2**61 - 1))


def digest(text: str | bytes) -> str:
    return hashlib.sha256(text.encode() if isinstance(text, str) else text).hexdigest()[:16]


class Side(NamedTuple):
    """`run` is timed. Its imports, `prepare` and `answer` are not."""

    run: Callable[..., Any]
    answer: Callable[[Any], Any] = residue
    modules: Sequence[str] = ()
    prepare: Callable[[], Any] | None = None
    # A command that succeeds if the peer is installed.
    probe: Sequence[str] = ()
    # The version of an earlier release to run with, in the place of today's package.
    release: str = ""

    def is_installed(self) -> bool:
        if self.probe and not (
            shutil.which(self.probe[0])
            and subprocess.run(self.probe, capture_output=True, input=b"").returncode == 0
        ):
            return False
        return all(importlib.util.find_spec(name.split(".")[0]) for name in self.modules)

    def measure(self) -> tuple[float, str, float]:
        """The seconds, the answer, and the peak in megabytes before the answer is checked."""
        for name in self.modules:
            importlib.import_module(name)
        arguments = [self.prepare()] if self.prepare else []
        start = time.perf_counter()
        result = self.run(*arguments)
        seconds = time.perf_counter() - start
        usages = map(resource.getrusage, (resource.RUSAGE_SELF, resource.RUSAGE_CHILDREN))
        peak = max(usage.ru_maxrss for usage in usages) >> (20 if sys.platform == "darwin" else 10)
        if isinstance(result, Timed):
            seconds, result = result
        return seconds, str(self.answer(result)), peak


class Job(NamedTuple):
    name: str
    ours: Side
    baselines: tuple[tuple[str, Side], ...] = ()


def _reported(command: Sequence[str], script: str) -> Timed:
    output = subprocess.run(command, input=script, capture_output=True, text=True, check=True)
    seconds, _, value = output.stdout.partition("\n")
    return Timed(float(seconds), value.strip())


def flint(function: str, n: int) -> tuple[str, Side]:
    """Return the baseline that calls a function of `flint_peers.py`."""
    module = "benchmarks.flint_peers"
    side = Side(lambda: getattr(sys.modules[module], function)(n), modules=["flint", module])
    return "python-flint", side


def pari(expression: str) -> Side:
    """Time an expression that gives a vector. It may call the functions of `peers.gp`."""
    script = (
        f"t = getwalltime(); v = {expression}; print((getwalltime() - t) / 1000.);"
        " print(sum(i = 1, #v, i * v[i]) % (2^61 - 1))"
    )
    command = ["gp", "-q", "-f", "-s", "2G", "--default", "nbthreads=1"]
    command.append(str(ROOT / "benchmarks" / "peers.gp"))
    return Side(lambda: _reported(command, script), str, probe=["gp", "--version"])


def r(package: str, expression: str, answer: Callable[[list[str]], Any], setup: str = "") -> Side:
    """The expression must give lines of text."""
    script = (
        f"suppressMessages(library({package})); set.seed(1)\n{setup}\n"
        f"t <- system.time(v <- {expression})[['elapsed']]; cat(t, v, sep='\\n')\n"
    )
    return Side(
        lambda: _reported(["Rscript", "-"], script),
        lambda text: answer(text.split("\n")),
        probe=["Rscript", "-e", f"library({package})"],
    )

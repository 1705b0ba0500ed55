"""Run each side of each job in a fresh process, in turns, and print a Markdown table."""

import argparse
import compileall
import json
import subprocess
import sys
from typing import NamedTuple

from benchmarks import (
    constraints,
    counting,
    dated_trees,
    derived_recurrences,
    exact_series,
    grammars,
    listing,
    pairs,
    permutation_tests,
    posteriors,
    probabilities,
    sampled_tests,
    sampling,
    splits,
    tanglegram_laws,
    traits,
    tree_distances,
    tree_files,
    weights,
)
from benchmarks.job import OURS, ROOT, Job, Side
from benchmarks.releases import checkout_of

GROUPS = (
    counting,
    exact_series,
    derived_recurrences,
    grammars,
    listing,
    sampling,
    weights,
    dated_trees,
    constraints,
    tree_files,
    posteriors,
    splits,
    probabilities,
    sampled_tests,
    pairs,
    tree_distances,
    permutation_tests,
    tanglegram_laws,
    traits,
)
JOBS = [job for group in GROUPS for job in group.JOBS]
MODULES = {job.name: group.__name__ for group in GROUPS for job in group.JOBS}
# A side is run again only while it has taken less than this in all.
SECONDS_FOR_REPEATS = 6


class Run(NamedTuple):
    seconds: float
    answer: str
    megabytes: float


def can_run(side: Side) -> bool:
    return side.is_installed() and (not side.release or checkout_of(side.release) is not None)


def run_cold(job: Job, side: str) -> Run:
    release = dict([(OURS, job.ours), *job.baselines])[side].release
    arguments = [str(checkout_of(release) if release else ROOT), MODULES[job.name], job.name, side]
    command = [sys.executable, "-m", "benchmarks.one_side", *arguments]
    output = subprocess.run(command, stdout=subprocess.PIPE, check=True, cwd=ROOT).stdout
    return Run(*json.loads(output.splitlines()[-1]))


def report(job: Job, repeats: int) -> bool:
    """Whether the answers agree."""
    if not job.ours.is_installed():
        print(f"| {job.name} | skipped: needs {', '.join(job.ours.modules)} | | |")
        return True
    installed = [name for name, side in job.baselines if can_run(side)]
    runs: dict[str, list[Run]] = {name: [] for name in [OURS, *installed]}
    for _ in range(repeats):
        for name, done in runs.items():
            if sum(run.seconds for run in done) < SECONDS_FOR_REPEATS:
                done.append(run_cold(job, name))
    best = {name: min(done) for name, done in runs.items()}
    agree = len({run.answer for done in runs.values() for run in done}) == 1
    shown = {name: f"{run.seconds:.3g} s, {run.megabytes:.0f} MB" for name, run in best.items()}
    against = "; ".join(f"{name}: {shown.get(name, 'skipped')}" for name, _ in job.baselines)
    ratio = min((best[name].seconds / best[OURS].seconds for name in installed), default=None)
    speedup = "" if ratio is None else f"{ratio:.0f}x" if ratio >= 100 else f"{ratio:.3g}x"
    cells = [job.name, shown[OURS], against, speedup if agree else "ANSWERS DIFFER"]
    print(f"| {' | '.join(cells)} |", flush=True)
    return agree


def main() -> int:
    parser = argparse.ArgumentParser(prog="python -m benchmarks", description=__doc__)
    parser.add_argument("words", nargs="*", help="run the jobs whose names hold one of these")
    parser.add_argument(
        "--repeats", type=int, default=3, help="how often to run each side; its best time counts"
    )
    args = parser.parse_args()
    jobs = [job for job in JOBS if not args.words or any(word in job.name for word in args.words)]
    if not jobs:
        parser.error("no job has such a name")
    # The peers were compiled when they were installed.
    compileall.compile_dir(ROOT / "enumerate", quiet=2)
    print("| Job | enumerate | Against | Ratio |\n|---|---|---|---|")
    agreements = [report(job, args.repeats) for job in jobs]
    return 0 if all(agreements) else 1


if __name__ == "__main__":
    sys.exit(main())

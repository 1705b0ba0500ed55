"""Measure one side of a job: `python -m benchmarks.one_side CHECKOUT MODULE JOB SIDE`."""

import json
import sys
from importlib import import_module

from benchmarks.job import OURS


def main(checkout: str, module: str, job_name: str, side: str) -> None:
    # The package comes from the checkout, and the benchmarks from here.
    sys.path.insert(0, checkout)
    job = next(job for job in import_module(module).JOBS if job.name == job_name)
    print(json.dumps(dict([(OURS, job.ours), *job.baselines])[side].measure()))


if __name__ == "__main__":
    main(*sys.argv[1:])

"""The exact laws of cherries in tanglegrams, for which we know of no other program."""

from benchmarks.job import Job, Side
from enumerate import Tanglegrams


def _distribution(n: int, statistic: str) -> Job:
    side = Side(lambda: list(Tanglegrams(n).distribution(statistic).counts.values()))
    return Job(f"the distribution of {statistic} of tanglegrams, n = {n}", side)


def _mean(n: int, statistic: str) -> Job:
    side = Side(lambda: Tanglegrams(n).mean(statistic).as_integer_ratio())
    return Job(f"the mean and variance of {statistic} of tanglegrams, n = {n}", side)


JOBS = [
    job(n, statistic)
    for job, n in ((_distribution, 150), (_mean, 1000))
    for statistic in ("matched-cherries", "cherries")
]

"""The triple permutation test beside the double permutation test, which it extends."""

from functools import partial

from benchmarks.job import Job, Side
from enumerate import compare, random_dendrograms


def _side(n: int, draws: int, statistic: str, permute: str) -> Side:
    """The two tests have different p-values, so the answer is only the number of draws."""
    return Side(
        lambda pair: compare(*pair, statistic, draws=draws, seed=1, permute=permute),
        lambda result: result.draws,
        ["numpy"],
        lambda: list(random_dendrograms(n, 2, seed=1, additive=permute == "additive")),
    )


def _job(n: int, draws: int, statistic: str) -> Job:
    side = partial(_side, n, draws, statistic)
    name = f"{draws} triple permutations, {statistic}, n = {n}"
    return Job(name, side("additive"), (("the double permutation", side("both")),))


JOBS = [
    _job(10, 999_999, "cophenetic"),
    _job(100, 99_999, "cophenetic"),
    _job(1000, 999, "cophenetic"),
    _job(100, 999, "rank"),
]

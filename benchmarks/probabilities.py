"""Distributions and tallies."""

from functools import partial

from benchmarks import baselines
from benchmarks.job import Job, Side
from enumerate import Trees, tally
from enumerate.probability.models import MODELS


def _counts(n: int, statistic: str, model: str) -> list[int]:
    return list(MODELS[model](n).distribution(statistic).counts.values())


def _job(n: int, statistic: str, model: str, **settings) -> Job:
    """NumPy's import is on our clock here, as the baseline has no need of it."""
    return Job(
        f"{statistic}, {model}, n = {n}", Side(partial(_counts, n, statistic, model)), **settings
    )


def _against_dictionaries(statistic: str, model: str) -> Job:
    baseline = Side(partial(baselines.balance_by_dictionaries, 60, statistic, model))
    return _job(60, statistic, model, baselines=(("dictionaries", baseline),), ratio=20)


def _tally(jobs: int) -> Side:
    return Side(lambda: list(tally(Trees(9), "colless", jobs=jobs).values()))


JOBS = [
    *(_against_dictionaries(name, model) for name in ("colless", "sackin") for model in MODELS),
    *(
        _job(n, name, model, seconds=seconds)
        for n, seconds in ((100, 3), (200, 120))
        for name in ("colless", "sackin")
        for model in MODELS
    ),
    *(
        _job(n, name, model)
        for n, name in ((60, "cophenetic"), (500, "height"))
        for model in MODELS
    ),
    *(_job(n, "cherries", model) for n, model in zip((10_000, 2000, 500), MODELS)),
    Job("tally of 2,027,025 trees, two processes", _tally(2), (("one", _tally(1)),), ratio=1.7),
]

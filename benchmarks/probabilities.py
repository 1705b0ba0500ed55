"""Distributions and tallies."""

from functools import partial

from benchmarks import baselines
from benchmarks.job import Job, Side, r
from enumerate import Tree, Trees, tally
from enumerate.probability.shape_tests import ShapeTest
from tests.models import MODELS


def _counts(n: int, statistic: str, model: str) -> list[int]:
    return list(MODELS[model](n).distribution(statistic).counts.values())


def _job(n: int, statistic: str, model: str, **settings) -> Job:
    return Job(
        f"{statistic}, {model}, n = {n}", Side(partial(_counts, n, statistic, model)), **settings
    )


def _against_dictionaries(statistic: str, model: str) -> Job:
    baseline = Side(partial(baselines.balance_by_dictionaries, 60, statistic, model))
    return _job(60, statistic, model, baselines=(("dictionaries", baseline),))


def _tally(jobs: int) -> Side:
    return Side(lambda: list(tally(Trees(10), "colless", jobs=jobs).values()))


def _numpy_digits() -> int:
    import numpy as np

    return len(np.random.default_rng(1).integers(0, np.arange(1, 200, 2), (10**5, 100)))


def _tally_of_draws(model: str) -> Side:
    return Side(lambda: sum(tally(MODELS[model](100), "colless", 10**5, seed=1).values()))


def _tested(n: int, statistic: str, null: str, count: int = 1) -> Side:
    def run(trees: list[Tree]) -> list:
        test = ShapeTest([statistic], null, digits=6)
        return [(tree.n, next(test.outcomes(tree))) for tree in trees]

    def prepare() -> list[Tree]:
        return [Tree(str(tree)) for tree in Trees(n).samples(count, seed=1, null=null)]

    return Side(run, lambda results: results[0][0], prepare=prepare)


_APE_SACKIN = "{s <- replicate(1000, {t <- rtree(1000); sum(node.depth(t)[-(1:1000)])}); length(s)}"

JOBS = [
    Job(
        "p-values of Sackin, yule, n = 1000",
        _tested(1000, "sackin", "yule"),
        (("1000 trees from ape", r("ape", _APE_SACKIN, lambda lines: int(lines[0]))),),
    ),
    Job(
        "p-values of 1000 trees, n = 1000",
        _tested(1000, "sackin", "yule", 1000),
        (("one tree", _tested(1000, "sackin", "yule")),),
    ),
    *(
        Job(f"p-values of {name}, {null}, n = 10,000", _tested(10_000, name, null))
        for name, null in (
            ("sackin", "uniform"),
            ("colless", "yule"),
            ("cophenetic", "shapes"),
            ("cherries", "beta:-1"),
            ("height", "uniform"),
            ("sackin", "ford:0.3"),
            ("sackin", "multifurcating"),
        )
    ),
    *(
        Job(
            f"tally of Colless, 10^5 draws, {model}, n = 100",
            _tally_of_draws(model),
            (("NumPy, one bounded integer a leaf", Side(_numpy_digits, modules=["numpy.random"])),),
        )
        for model in ("uniform", "yule")
    ),
    *(_against_dictionaries(name, model) for name in ("colless", "sackin") for model in MODELS),
    *(
        _job(n, name, model)
        for n in (100, 200)
        for name in ("colless", "sackin")
        for model in MODELS
    ),
    *(
        _job(n, name, model)
        for n, name in ((60, "cophenetic"), (500, "height"))
        for model in MODELS
    ),
    *(_job(n, "cherries", model) for n, model in zip((10_000, 2000, 500), MODELS)),
    Job("tally of 34,459,425 trees, two processes", _tally(2), (("one", _tally(1)),)),
]

"""The triple permutation test beside the double one, and Hommola's test beside scikit-bio's."""

from functools import partial
from typing import Any

from benchmarks.job import Job, Side
from enumerate import Dendrogram, compare, random_dendrograms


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


def _hosts_and_parasites(n: int) -> tuple[Any, Any, list[tuple[str, str]]]:
    """Two trees of n leaves. Each parasite has a host, and every other parasite has two."""
    hosts, parasites = random_dendrograms(n, 2, seed=1)
    parasites = Dendrogram(parasites.levels, [f"p{label}" for label in parasites.labels])
    links = [(f"{i}", f"p{i}") for i in range(1, n + 1)]
    return hosts, parasites, links + [(f"{i + 1}", f"p{i}") for i in range(1, n, 2)]


def _matrices_and_table(n: int) -> tuple[Any, Any, Any]:
    import numpy as np

    hosts, parasites, links = _hosts_and_parasites(n)
    table = np.zeros((n, n), dtype=bool)
    for host, parasite in links:
        table[parasites.labels.index(parasite), hosts.labels.index(host)] = True
    return hosts.matrix(hosts.labels), parasites.matrix(parasites.labels), table


def _cophylogeny_job(n: int, draws: int) -> Job:
    def scikit_bio(data: Any) -> Any:
        from skbio.stats.evolve import hommola_cospeciation

        return hommola_cospeciation(*data, permutations=draws)[0]

    ours = Side(
        lambda data: compare(data[0], data[1], links=data[2], draws=draws, seed=1).statistic,
        "{:.9f}".format,
        ["numpy"],
        partial(_hosts_and_parasites, n),
    )
    peer = Side(scikit_bio, ours.answer, ["skbio.stats.evolve"], partial(_matrices_and_table, n))
    return Job(f"compare --links, {draws} permutations, n = {n}", ours, (("scikit-bio", peer),))


JOBS = [
    _cophylogeny_job(20, 9999),
    _cophylogeny_job(200, 999),
    _job(10, 999_999, "cophenetic"),
    _job(100, 99_999, "cophenetic"),
    _job(1000, 999, "cophenetic"),
    _job(100, 999, "rank"),
]

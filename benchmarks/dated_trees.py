"""Dated trees under the coalescent, Newick text included."""

from benchmarks.job import Job, Side, r
from benchmarks.sampling import sizes
from enumerate import RankedTrees


def _ours(n: int, draws: int) -> Side:
    def run() -> list[str]:
        return [tree.newick() for tree in RankedTrees(n).samples(draws, 1, times="coalescent")]

    return Side(run, sizes)


def _msprime(n: int, draws: int) -> tuple[str, Side]:
    def run() -> list[str]:
        import msprime

        replicates = msprime.sim_ancestry(n, ploidy=1, random_seed=1, num_replicates=draws)
        return [replicate.first().as_newick() for replicate in replicates]

    return "msprime", Side(run, sizes, ["msprime"])


def _ape(n: int, draws: int) -> tuple[str, Side]:
    return "ape", r("ape", f"replicate({draws}, write.tree(rcoal({n})))", sizes)


JOBS = [
    Job(
        "10,000 dated trees, n = 20",
        _ours(20, 10_000),
        (_msprime(20, 10_000), _ape(20, 10_000)),
    ),
    Job("a dated tree, n = 10^4", _ours(10**4, 1), (_msprime(10**4, 1), _ape(10**4, 1))),
    # At this size, ape takes too long for a routine run.
    Job("a dated tree, n = 10^5", _ours(10**5, 1), (_msprime(10**5, 1),)),
]

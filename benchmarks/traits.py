"""The test of a trait, beside shuffles that phangorn scores."""

from functools import partial

from benchmarks.job import Job, Side, r
from enumerate import Tree, Trees, trait_significance


def _trait(n: int, state_count: int) -> tuple[Tree, dict[str, int]]:
    tree = Trees(n).sample(1, null="yule")
    return tree, {label: int(label) % state_count for label in tree.labels}


def _ours(n: int, state_count: int, draws: int | None = None) -> Side:
    """The p-values of the two sides differ by chance, so the answer is the observed score."""
    return Side(
        lambda trait: trait_significance(*trait, draws=draws, seed=1),
        lambda result: result.observed,
        ["numpy"],
        partial(_trait, n, state_count),
    )


def _phangorn(n: int, state_count: int, draws: int) -> tuple[str, Side]:
    """All the shuffles are the sites of one alignment, so that one call scores them."""

    def run() -> object:
        newick = str(_trait(n, state_count)[0])
        # R reads at most 4096 characters of a line.
        pieces = ",\n".join(f"'{newick[i : i + 1000]}'" for i in range(0, len(newick), 1000))
        setup = (
            f"tree <- read.tree(text = paste0({pieces}))\n"
            f"states <- as.character(as.integer(tree$tip.label) %% {state_count})"
        )
        expression = (
            f"{{m <- cbind(states, replicate({draws}, sample(states)));"
            " rownames(m) <- tree$tip.label;"
            " data <- phyDat(m, type = 'USER', levels = unique(states));"
            " fitch(tree, data, site = 'site')[attr(data, 'index')][1]}"
        )
        return r("phangorn", expression, str, setup).run()

    return "phangorn", Side(run, str, probe=r("phangorn", "", str).probe)


JOBS = [
    Job("traits, two states, n = 1000", _ours(1000, 2), (_phangorn(1000, 2, 1000),)),
    Job("traits, two states, n = 20000", _ours(20_000, 2)),
    Job(
        "traits, five states, 9999 draws, n = 1000",
        _ours(1000, 5, 9999),
        (_phangorn(1000, 5, 9999),),
    ),
]

"""Draws under constraints, and draws at sizes that no table of big integers reaches."""

import random

from benchmarks.job import Job, Side
from benchmarks.sampling import draws, sizes
from enumerate import Resolutions, Trees
from enumerate.families.registry import Variant
from enumerate.structures.rerooting import pruned
from enumerate.structures.tree import nodes_of, tree_of


def _backbone() -> tuple[str, list[str]]:
    return Trees(10**4).sample(1).newick(), list(map(str, range(1, 10**6 + 1)))


def _extended(given: tuple[str, list[str]]) -> list[str]:
    return [Resolutions(given[0], labels=given[1]).sample(1).newick()]


def _restrictions() -> list[str]:
    tree, rng = Trees(1000).sample(1), random.Random(1)
    kept = (set(rng.sample(tree.labels, 667)) for _ in range(20))
    return [tree_of(pruned(nodes_of(tree), own)).newick() for own in kept]


_SHAPES = ("unlabeled",), ("unrooted", "unlabeled")
_REACH = {
    6: [
        *(
            Variant("trees", switches, arities=arities)
            for switches in ((), ("unrooted",))
            for arities in ("2-3", "3,10")
        ),
        *(Variant("plane-trees", arities=arities) for arities in ("2-3", "5-")),
    ],
    5: [
        *(Variant("trees", switches) for switches in _SHAPES),
        *(Variant("trees", (*switches, "multifurcating")) for switches in _SHAPES),
        *(Variant("trees", switches, arities="2-5", colors=4) for switches in _SHAPES),
        *(Variant("trees", switches, arities="2-10") for switches in _SHAPES),
        *(Variant("trees", ("unlabeled",), arities=arities) for arities in ("7,12", "30-")),
    ],
    4: [
        Variant("ranked-trees", ("unlabeled",)),
        Variant("ranked-trees", ("ties",)),
        Variant("duplication-histories"),
    ],
}

JOBS = [
    *(
        Job(f"one draw of {variant}, n = 10^{power}", draws(variant(10**power)))
        for power, variants in _REACH.items()
        for variant in variants
    ),
    Job("one draw on a backbone of 10^4 taxa, n = 10^6", Side(_extended, sizes, prepare=_backbone)),
    Job(
        "one draw that displays 20 trees, each of 667 of 1000 taxa",
        Side(lambda trees: [Resolutions(trees).sample(1).newick()], sizes, prepare=_restrictions),
    ),
    Job(
        "one draw with 3 cherries, n = 200",
        Side(lambda: [Trees(200).where("cherries==3").sample(1).newick()], sizes),
    ),
    Job(
        "one draw with the least Colless index, n = 100",
        Side(lambda: [Trees(100).where("colless==40").sample(1).newick()], sizes),
    ),
]

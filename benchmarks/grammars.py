"""Tables, ranks and draws of the families that rules define."""

from functools import partial

from benchmarks.job import Job, Side, flint, pari
from benchmarks.sampling import draws, round_trip
from enumerate import Grammar, Trees, oeis
from enumerate.families.family import Family

_GALLED = "T = Z + MSET(T,2,2) + T*(MSET(SEQ(T,1),2,2) + SEQ(T,1))"
_SHAPES = (flint("multifurcating_shapes", 1500), ("PARI/GP", pari("multifurcating_shapes(1500)")))
_LABELED = (
    flint("labeled_multifurcating_table", 800),
    ("PARI/GP", pari("labeled_multifurcating(800)")),
)
_EXAMPLES = {
    "galled shapes": _GALLED,
    "galled trees": _GALLED.replace("MSET", "SET"),
    "Greg trees": "T = Z*SET(T) + SET(T,2)",
    "shapes of Greg trees": "T = Z*MSET(T) + MSET(T,2)",
    "perfect phylogenies": "T = SEQ(Z,1) + MSET(T,2)",
}


def _all_registered() -> list[int]:
    from enumerate.oeis.related_sequences import SEQUENCES

    names = [name for name, entry in SEQUENCES.items() if " = " in entry.title]
    return [oeis.terms(name, 1000)[1000] for name in names]


def _after_one_draw(rules: str) -> Family:
    family = Grammar(1000, rules)
    family.sample(1)
    return family


JOBS = [
    Job(
        "multifurcating shapes, table to 1500",
        Side(Trees(1500, labeled=False, binary=False).counts),
        _SHAPES,
    ),
    Job(
        "multifurcating shapes as a grammar, table to 1500",
        Side(lambda: Grammar(1500, "T = Z + MSET(T,2)").counts()),
        _SHAPES,
    ),
    Job(
        "binary shapes as a grammar, table to 3000",
        Side(lambda: Grammar(3000, "T = Z + MSET(T,2,2)").counts()),
        (flint("binary_shapes", 3000),),
    ),
    Job(
        "labeled multifurcating trees, table to 800",
        Side(Trees(800, binary=False).counts),
        _LABELED,
    ),
    Job(
        "labeled multifurcating trees as a grammar, table to 800",
        Side(lambda: Grammar(800, "T = Z + SET(T,2)").counts()),
        _LABELED,
    ),
    Job(
        "galled shapes as a grammar, table to 1000",
        Side(lambda: Grammar(1000, _GALLED).counts()),
        (flint("galled_shapes", 1000),),
    ),
    Job(
        "`T = Z + T^2 + T^3`, unlabeled, table to 10,000",
        Side(lambda: Grammar(10_000, "T = Z + T^2 + T^3", labeled=False).counts()),
        (("PARI/GP, given the recurrence", pari("plane_up_to_ternary(10000)")),),
    ),
    Job(
        "labeled trees with arities 2-3, table to 5000",
        Side(Trees(5000, arities="2-3").counts),
        (("PARI/GP, given the recurrence", pari("labeled_up_to_ternary(5000)")),),
    ),
    Job("1000 terms of every registered grammar", Side(_all_registered)),
    *(
        job
        for name, rules in _EXAMPLES.items()
        for job in (
            Job(
                f"grammar of {name}: unrank and rank, n = 1000",
                Side(partial(round_trip, Grammar(1000, rules)), bool),
            ),
            Job(
                f"grammar of {name}: 1000 further draws, n = 1000",
                Side(
                    lambda family: [member.newick() for member in family.samples(1000, 2)],
                    len,
                    prepare=partial(_after_one_draw, rules),
                ),
            ),
            Job(f"grammar of {name}: one draw, n = 10^5", draws(Grammar(10**5, rules))),
        )
    ),
]

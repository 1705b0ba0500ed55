"""Tables, ranks and draws of the families that rules define."""

from functools import partial

from benchmarks import baselines
from benchmarks.job import Job, Side
from benchmarks.sampling import draws, round_trip
from enumerate import Grammar, Trees, oeis
from enumerate.families.family import Family

_GALLED = "T = Z + MSET(T,2,2) + T*(MSET(SEQ(T,1),2,2) + SEQ(T,1))"
_EULER = ("the Euler transform", Side(partial(baselines.euler_shapes, 5000)))
_REVERSION = (
    "python-flint's reversion",
    Side(partial(baselines.flint_multifurcating, 2000), modules=["flint"]),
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
        "multifurcating shapes, table to 5000",
        Side(Trees(5000, labeled=False, binary=False).counts),
        (_EULER,),
    ),
    Job(
        "multifurcating shapes as a grammar, table to 5000",
        Side(lambda: Grammar(5000, "T = Z + MSET(T,2)").counts()),
        (_EULER,),
    ),
    Job(
        "binary shapes as a grammar, table to 10,000",
        Side(lambda: Grammar(10_000, "T = Z + MSET(T,2,2)").counts()),
        (("our square root", Side(Trees(10_000, labeled=False).counts)),),
    ),
    Job(
        "labeled multifurcating trees, table to 2000",
        Side(Trees(2000, binary=False).counts),
        (_REVERSION,),
    ),
    Job(
        "labeled multifurcating trees as a grammar, table to 2000",
        Side(lambda: Grammar(2000, "T = Z + SET(T,2)").counts()),
        (_REVERSION,),
    ),
    Job(
        "galled shapes as a grammar, table to 2000",
        Side(lambda: Grammar(2000, _GALLED).counts()),
        (("plain convolutions", Side(partial(baselines.galled_shapes, 2000))),),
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

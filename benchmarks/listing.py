"""Listing the families that rules or arities define, against release 0.2.0."""

from collections.abc import Callable
from contextlib import redirect_stdout
from functools import partial
from io import StringIO
from typing import Any

from benchmarks.job import Job, Side, digest
from benchmarks.releases import against_release
from enumerate import Grammar, PlaneTrees, RankedTrees, Trees, tally

_GALLED = "T = Z + MSET(T,2,2) + T*(MSET(SEQ(T,1),2,2) + SEQ(T,1))"
_FAMILIES: dict[str, Callable[[], Any]] = {
    "labeled trees of arities 2-3 on 7 leaves": lambda: Trees(7, arities="2-3"),
    "unrooted shapes of arities 2-3 on 17 leaves": lambda: Trees(
        17, rooted=False, labeled=False, arities="2-3"
    ),
    "shapes in 3 colors on 8 leaves": lambda: Trees(8, labeled=False, colors=3),
    "plane trees of arities 2-3 on 11 leaves": lambda: PlaneTrees(11, arities="2-3"),
    "ranked trees with ties on 7 leaves": lambda: RankedTrees(7, ties=True),
    "galled shapes on 8 leaves": lambda: Grammar(8, _GALLED),
    "Greg trees on 6 leaves": lambda: Grammar(6, "T = Z*SET(T) + SET(T,2)"),
}


def _texts(family: Any) -> str:
    return "\n".join(map(str, family))


def _tally(family: Any) -> str:
    return str(sorted(tally(family, "cherries", jobs=1).items()))


def _command(*arguments: str) -> str:
    from enumerate.cli.main import main

    with redirect_stdout(StringIO()) as output:
        main(list(arguments))
    return output.getvalue()


def _job(name: str, run: Callable[..., str], prepare: Callable[[], Any] | None = None) -> Job:
    return against_release(name, Side(run, digest, prepare=prepare))


JOBS = [
    *(_job(f"list the {name}", _texts, family) for name, family in _FAMILIES.items()),
    _job(
        "tally the cherries of the galled shapes on 8 leaves", _tally, lambda: Grammar(8, _GALLED)
    ),
    _job(
        "the command `list trees 7 --arities 2-3`",
        partial(_command, "list", "trees", "7", "--arities", "2-3"),
    ),
]

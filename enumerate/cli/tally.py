"""The command `tally`."""

from argparse import Namespace
from typing import TYPE_CHECKING

from gmpy2 import mpz

from enumerate.cli.columns import (
    Column,
    Table,
)
from enumerate.cli.command import command, note_unused, number
from enumerate.cli.console import Console
from enumerate.cli.family_options import (
    SIZED_FAMILY,
    family_of,
)
from enumerate.cli.options import (
    FAMILY_NULL,
    SEED,
    STATISTIC,
)
from enumerate.cli.weights import WEIGHT, weight_of
from enumerate.cli.workers import WORKERS, executor_of
from enumerate.probability.tally import tally
from enumerate.statistics.statistic import statistic_name

if TYPE_CHECKING:
    from enumerate.grammars.syntax import Expression

_FREQUENCIES = Table(
    Column("value", "the value of the statistic, whose name heads the column"),
    Column(
        "frequency",
        "the number of members or draws with it, or the members' weight",
        is_right_aligned=True,
    ),
)


def _has_leaf_beside_subtrees(bodies: dict[str, "Expression"]) -> bool:
    """Tell whether some product has both a Z and a subtree among its factors, as Z*SET(T) has."""
    leaf_rules: set[str] = set()

    def is_leaves(part: "Expression") -> bool:
        """Tell whether it is built from Z and marks alone, without collections or recursion."""
        return all(
            inner.kind in ("Z", "1", "+", "*", "copies") or inner.name in leaf_rules
            for inner in part.walk()
        )

    while found := {name for name in bodies.keys() - leaf_rules if is_leaves(bodies[name])}:
        leaf_rules |= found
    for product in (part for body in bodies.values() for part in body.walk() if part.kind == "*"):
        factors = [factor for factor in product.parts if factor.kind != "1"]
        if {is_leaves(factor) for factor in factors} == {True, False}:
            return True
    return False


def _note_derivations(rules: str, statistic: str, console: Console) -> None:
    """Warn a user who may have meant the Z's as the nodes of the tree."""
    from enumerate.grammars.syntax import parse

    bodies = parse(rules, None).bodies
    parts = (part for body in bodies.values() for part in body.walk())
    marks = {statistic_name(part.name) for part in parts if part.kind == "1"}
    if statistic_name(statistic) not in marks and _has_leaf_beside_subtrees(bodies):
        console.note(
            f"a rule has a Z beside subtrees. {statistic} is measured on the derivation, in which"
            " every Z is a leaf, and not on a tree whose nodes are the Z's"
        )


@command(
    "trees 7 colless --jobs 2",
    *SIZED_FAMILY,
    STATISTIC,
    number("--draws", "Tally K draws instead of the whole family.", "K"),
    SEED,
    FAMILY_NULL,
    WEIGHT,
    *WORKERS,
    prints=[_FREQUENCIES],
)
def tally_command(args: Namespace, console: Console) -> None:
    """Count how often each value of a statistic occurs, over a whole family or over draws.

    The result does not depend on the number of workers.
    """
    family = family_of(args)
    if args.draws is None:
        note_unused(args, console, "without --draws", "--seed")
    with executor_of(args, console) as (executor, jobs):
        frequencies = tally(
            family,
            args.statistic,
            args.draws,
            null=args.null,
            weight=weight_of(args),
            seed=args.seed,
            jobs=jobs,
            executor=executor,
        )
    if args.rules is not None:
        _note_derivations(args.rules, args.statistic, console)
    console.start(_FREQUENCIES.with_heading("value", args.statistic))
    console.rows(
        {"value": value, "frequency": str(mpz(count))} for value, count in frequencies.items()
    )

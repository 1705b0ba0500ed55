"""The families by the names and options that the command line knows them by."""

from collections.abc import Callable, Iterator
from itertools import combinations
from typing import Any, NamedTuple

from enumerate.exact.arguments import unknown
from enumerate.families.duplication import DuplicationTrees
from enumerate.families.family import Family
from enumerate.families.histories import DuplicationHistories
from enumerate.families.plane import PlaneTrees
from enumerate.families.ranked import RankedTrees
from enumerate.families.schroeder import StrongSchroederTrees, WeakSchroederTrees
from enumerate.families.tanglegrams import TangledChains, Tanglegrams
from enumerate.families.trees import Trees


class Switch(NamedTuple):
    """The argument of a family that an option sets, and to what."""

    argument: str
    value: bool
    help: str


SWITCHES = {
    "unrooted": Switch("rooted", False, "trees without a root"),
    "unlabeled": Switch("labeled", False, "leaves without labels"),
    "multifurcating": Switch("binary", False, "nodes may have more than two children"),
    "ties": Switch("ties", True, "nodes may share a level"),
    "unordered": Switch("ordered", False, "the two sides may be swapped"),
    "planar": Switch("planar", True, "tanglegrams that can be drawn without a crossing"),
}


class Entry(NamedTuple):
    make: Callable[..., Family[Any]]
    options: tuple[str, ...] = ()


FAMILIES = {
    "trees": Entry(Trees, ("unrooted", "unlabeled", "multifurcating")),
    "plane-trees": Entry(PlaneTrees, ("multifurcating",)),
    "ranked-trees": Entry(RankedTrees, ("unlabeled", "ties")),
    "duplication-trees": Entry(DuplicationTrees, ("unrooted",)),
    "duplication-histories": Entry(DuplicationHistories),
    "tanglegrams": Entry(Tanglegrams, ("unrooted", "unordered", "planar")),
    "tangled-chains": Entry(TangledChains, ("length",)),
    "strong-schroeder": Entry(StrongSchroederTrees),
    "weak-schroeder": Entry(WeakSchroederTrees),
}


class Variant(NamedTuple):
    """A family without its size, as it is typed: `trees --unrooted`."""

    name: str
    switches: tuple[str, ...] = ()
    length: int | None = None

    def __call__(self, n: int) -> Family[Any]:
        if self.name not in FAMILIES:
            raise unknown("family", self.name, FAMILIES)
        entry = FAMILIES[self.name]
        for option in (*self.switches, *(["length"] if self.length is not None else [])):
            if option not in entry.options:
                raise ValueError(_misplaced(option, self.name))
        arguments: dict[str, Any] = {SWITCHES[s].argument: SWITCHES[s].value for s in self.switches}
        if "length" in entry.options:
            if self.length is None:
                raise ValueError(f"{self.name} needs --length K, the number of trees")
            arguments["length"] = self.length
        return entry.make(n, **arguments)

    def __str__(self) -> str:
        length = [] if self.length is None else [f"--length {self.length}"]
        return " ".join([self.name, *(f"--{switch}" for switch in self.switches), *length])


def _misplaced(option: str, name: str) -> str:
    own = ", ".join(f"--{other}" for other in FAMILIES[name].options) or "no options"
    owners = ", ".join(other for other, entry in FAMILIES.items() if option in entry.options)
    return f"--{option} does not apply to {name}, which takes {own}. It is for: {owners}"


def variants() -> Iterator[Variant]:
    """Every kind of every family. Chains of three trees stand for all lengths."""
    for name, entry in FAMILIES.items():
        switches = [option for option in entry.options if option in SWITCHES]
        for size in range(len(switches) + 1):
            for chosen in combinations(switches, size):
                variant = Variant(name, chosen, 3 if "length" in entry.options else None)
                try:
                    variant(1)
                except ValueError:
                    continue
                yield variant

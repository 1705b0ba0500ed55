"""The families under the names and options that the command line uses for them."""

from collections.abc import Iterator
from importlib import import_module
from itertools import chain, combinations
from typing import Any, NamedTuple

from enumerate.exact.arguments import unknown_name_error
from enumerate.families.family import Family


class Switch(NamedTuple):
    """An option without a value, which sets a family's `argument` to `value`."""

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


class Setting(NamedTuple):
    """An option with a value."""

    metavar: str
    help: str
    is_number: bool = False


SETTINGS = {
    "length": Setting("K", "the number of trees in a tangled chain", True),
    "arities": Setting("LIST", "the numbers of children that are allowed: 2,3 or 2-4 or 3-"),
    "colors": Setting("K", "each leaf of a shape has one of K colors", True),
    "rules": Setting("TEXT", "the rules of a grammar, such as 'T = Z + MSET(T,2,3)'"),
    "where": Setting("EVENT", "only the members with a property, such as 'cherries==3'"),
}


class Entry(NamedTuple):
    """A family's public class, the options that it accepts, and the one that it requires."""

    class_name: str
    options: tuple[str, ...] = ()
    needs: str | None = None

    def make(self, n: int, **arguments: Any) -> Family[Any]:
        """Return the family. Its module is imported only now, which keeps start-up quick."""
        return getattr(import_module("enumerate"), self.class_name)(n, **arguments)


FAMILIES = {
    "trees": Entry("Trees", ("unrooted", "unlabeled", "multifurcating", "arities", "colors")),
    "plane-trees": Entry("PlaneTrees", ("multifurcating", "arities")),
    "ranked-trees": Entry("RankedTrees", ("unlabeled", "ties", "arities")),
    "duplication-trees": Entry("DuplicationTrees", ("unrooted",)),
    "duplication-histories": Entry("DuplicationHistories"),
    "tanglegrams": Entry("Tanglegrams", ("unrooted", "unordered", "planar")),
    "tangled-chains": Entry("TangledChains", ("length",), "length"),
    "strong-schroeder": Entry("StrongSchroederTrees"),
    "weak-schroeder": Entry("WeakSchroederTrees"),
    "grammar": Entry("Grammar", ("rules", "unlabeled"), "rules"),
}


class Variant(NamedTuple):
    """A family without its size, as it is typed: `trees --unrooted`."""

    name: str
    switches: tuple[str, ...] = ()
    length: int | None = None
    arities: str | None = None
    colors: int | None = None
    rules: str | None = None
    where: str | None = None

    def settings(self) -> dict[str, Any]:
        """Return the options with a value that are set, by name."""
        return {name: value for name in SETTINGS if (value := getattr(self, name)) is not None}

    def __call__(self, n: int) -> Family[Any]:
        """Return the family with n leaves, after checking that the options apply to it."""
        if self.name not in FAMILIES:
            raise unknown_name_error("family", self.name, FAMILIES)
        entry, arguments = FAMILIES[self.name], self._replace(where=None).settings()
        for option in (*self.switches, *arguments):
            if option not in entry.options:
                raise ValueError(_misplaced(option, self.name))
        if entry.needs and entry.needs not in arguments:
            needed = SETTINGS[entry.needs]
            raise ValueError(f"{self.name} needs --{entry.needs} {needed.metavar}, {needed.help}")
        for switch in self.switches:
            arguments[SWITCHES[switch].argument] = SWITCHES[switch].value
        family = entry.make(n, **arguments)
        return family if self.where is None else family.where(self.where)

    def options(self) -> list[str]:
        """Return the options as the words of a command line."""
        settings = ((f"--{name}", str(value)) for name, value in self.settings().items())
        return [*(f"--{switch}" for switch in self.switches), *chain.from_iterable(settings)]

    def __str__(self) -> str:
        words = (f"'{word}'" if " " in word or "(" in word else word for word in self.options())
        return " ".join([self.name, *words])


def _misplaced(option: str, name: str) -> str:
    """Return the message for an option that the named family does not accept."""
    accepted = ", ".join(f"--{other}" for other in FAMILIES[name].options) or "no options"
    owners = ", ".join(other for other, entry in FAMILIES.items() if option in entry.options)
    return f"--{option} does not apply to {name}, which takes {accepted}. It is for: {owners}"


def variants() -> Iterator[Variant]:
    """Yield every valid combination of switches, then examples of the options with a value."""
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
    for chosen in ((), ("unrooted",), ("unlabeled",), ("unrooted", "unlabeled")):
        yield Variant("trees", chosen, arities="2-3")
    yield Variant("trees", ("unlabeled",), colors=2)
    yield Variant("plane-trees", arities="2-3")
    yield from (Variant("ranked-trees", chosen, arities="2-3") for chosen in ((), ("ties",)))
    yield from (
        Variant("grammar", rules=f"T=Z+MARK(forks)*{kind}(T,2,3)") for kind in ("SET", "MSET")
    )

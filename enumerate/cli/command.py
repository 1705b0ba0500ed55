"""How a command is declared, and the arguments that commands share."""

import re
from argparse import ArgumentParser, ArgumentTypeError, Namespace, RawDescriptionHelpFormatter
from collections.abc import Callable, Sequence
from contextlib import suppress
from typing import Any, NamedTuple, NoReturn

from enumerate.cli.console import Console
from enumerate.exact.arguments import checked_int, parse_int, parse_number, unknown_name_error
from enumerate.exact.magnitude import DEFAULT_DIGITS
from enumerate.families.family import Family
from enumerate.families.registry import FAMILIES, SETTINGS, SWITCHES, Variant
from enumerate.null_models.registry import MODEL_NAMES
from enumerate.statistics.registry import OF_PAIRS, STATISTICS, names
from enumerate.statistics.statistic import statistic_name

Run = Callable[[Namespace, Console], int | None]


class Argument:
    def __init__(self, name: str, help: str, **settings: Any) -> None:
        self.name, self.settings = name, {"help": help, **settings}


class OneOf(NamedTuple):
    """Options that exclude each other."""

    arguments: Sequence[Argument]


def switch(name: str, help: str) -> Argument:
    return Argument(name, help, action="store_true")


def number(name: str, help: str, metavar: str, least: int | None = 0, **settings: Any) -> Argument:
    def parse(text: str) -> int:
        try:
            return checked_int(parse_int(text, "it"), "it", least)
        except ValueError as error:
            raise ArgumentTypeError(str(error).removeprefix("it ")) from None

    return Argument(name, help, metavar=metavar, type=parse, **settings)


def real(name: str, help: str, metavar: str) -> Argument:
    def parse(text: str) -> float:
        with suppress(ValueError, OverflowError):
            if (value := float(parse_number(re.sub(r"^\.", "0.", text), "it"))) >= 0:
                return value
        raise ArgumentTypeError(f"must be a number that is not negative, not {text!r}")

    return Argument(name, help, metavar=metavar, type=parse)


class _Parser(ArgumentParser):
    def error(self, message: str) -> NoReturn:
        raise ValueError(f"{message} (see `{self.prog} --help`)")


class Command(NamedTuple):
    run: Run
    example: str
    arguments: Sequence[Argument | OneOf]

    @property
    def summary(self) -> str:
        return (self.run.__doc__ or "").partition("\n")[0]

    def parse(self, name: str, words: Sequence[str]) -> Namespace:
        parser = _Parser(
            prog=f"enumerate {name}",
            description="\n".join(map(str.strip, (self.run.__doc__ or "").split("\n"))),
            epilog=f"example:\n  enumerate {name} {self.example}".rstrip(),
            formatter_class=RawDescriptionHelpFormatter,
            allow_abbrev=False,
        )
        options: list[str] = []
        for item in (*_with_column(self.arguments), *_COMMON):
            group = parser.add_mutually_exclusive_group() if isinstance(item, OneOf) else parser
            for argument in item.arguments if isinstance(item, OneOf) else [item]:
                options += group.add_argument(argument.name, **argument.settings).option_strings
        for word in words[: words.index("--")] if "--" in words else words:
            if word.startswith("--") and word.partition("=")[0] not in (*options, "--help"):
                raise unknown_name_error(f"option of {name}", word.partition("=")[0], options)
        args = parser.parse_intermixed_args(words)
        if hasattr(args, "table_columns"):
            _assign_columns(args)
        return args


# The options that name a table beside the trees.
_TABLE_OPTIONS = ("links", "labels", "order")
_TABLE_COLUMN = Argument(
    "--column",
    "a column, by heading or number: of the labels, of the links (give it for each tree), or"
    " without such a file, of a table of trees",
    metavar="NAME",
    action="append",
    dest="table_columns",
    default=[],
)


def _with_column(arguments: Sequence[Argument | OneOf]) -> Sequence[Argument | OneOf]:
    """Give a command that reads links or labels one `--column` for all its tables."""
    names = [item.name if isinstance(item, Argument) else "" for item in arguments]
    if not any(f"--{option}" in names for option in _TABLE_OPTIONS):
        return arguments
    return [*(item for item, name in zip(arguments, names) if name != "--column"), _TABLE_COLUMN]


def _assign_columns(args: Namespace) -> None:
    """Leave `--column` to the links or labels if there are any, and else to the file of trees."""
    if len(args.table_columns) > 1 and getattr(args, "links", None) is None:
        raise ValueError("--column is given more than once only for --links")
    args.column = None
    if args.table_columns and not any(getattr(args, name, None) for name in _TABLE_OPTIONS):
        args.column = args.table_columns.pop()


def command(example: str, *arguments: Argument | OneOf) -> Callable[[Run], Command]:
    """Decorate a function whose docstring is the command's help."""
    return lambda run: Command(run, example, arguments)


_COMMON = (
    switch("--json", "print JSON Lines, with exact numbers as strings"),
    Argument("--limit-factor", "multiply every size limit by F", metavar="F"),
)

FAMILY_OPTIONS = (
    *(switch(f"--{name}", option.help) for name, option in SWITCHES.items()),
    *(
        number(f"--{name}", own.help, own.metavar, least=1)
        if own.is_number
        else Argument(f"--{name}", own.help, metavar=own.metavar)
        for name, own in SETTINGS.items()
    ),
    Argument("--rules-file", "a file with the rules of a grammar", metavar="FILE"),
)
FAMILY = (Argument("family", ", ".join(FAMILIES), metavar="FAMILY"), *FAMILY_OPTIONS)
SIZED_FAMILY = (*FAMILY, number("n", "the number of leaves", "N", least=1))
# For the commands that take --labels.
SIZE = number("n", "the number of leaves; --labels gives it too", "N", least=1, nargs="?")
FILE = Argument("file", "Newick, NEXUS or a matrix; - is standard input", metavar="FILE")
STATISTIC = Argument(
    "statistic",
    ", ".join(names((*STATISTICS, *OF_PAIRS))),
    metavar="STATISTIC",
    type=statistic_name,
)
SEED = number("--seed", "the same seed gives the same draws", "S", least=None)
DIGITS = number("--digits", "significant digits of a decimal", "D", 1, default=DEFAULT_DIGITS)
LABELS = Argument("--labels", "a file with the names of the leaves, one a line", metavar="FILE")
NULL = Argument("--null", ", ".join(MODEL_NAMES), metavar="MODEL")
JOBS = number("--jobs", "the most processes or threads to use", "J", least=1)


def variant_of(name: str, args: Namespace) -> Variant:
    if args.rules_file is not None:
        from enumerate.formats.decoding import read_text

        if args.rules is not None:
            raise ValueError("give the rules once: by --rules or by --rules-file")
        args.rules, args.rules_file = read_text(args.rules_file), None
    settings = {setting: getattr(args, setting) for setting in SETTINGS}
    return Variant(name.lower(), tuple(s for s in SWITCHES if getattr(args, s)), **settings)


def has_family_options(args: Namespace) -> bool:
    return variant_of("", args) != Variant("")


def family_of(args: Namespace) -> Family[Any]:
    return variant_of(args.family, args)(args.n)


def labels_of(
    file: str | None, args: Namespace, console: Console, n: int | None = None
) -> list[str] | None:
    """Return the labels in the file of --labels or --order, or None if there is no such file."""
    if file is None:
        return None
    from enumerate.formats.label_file import read_labels

    return read_labels(file, n, next(iter(args.table_columns), None), console.note)


def sized_labels(args: Namespace, console: Console) -> list[str] | None:
    """Those of --labels, which set N if it was left out."""
    labels = labels_of(args.labels, args, console, args.n)
    if args.n is None and not labels:
        raise ValueError("give N, the number of leaves, or a file of them with --labels")
    args.n = args.n or len(labels or ())
    return labels

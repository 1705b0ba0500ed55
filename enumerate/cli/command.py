"""How a command is declared, and how its arguments are parsed."""

import re
from argparse import ArgumentParser, ArgumentTypeError, Namespace, RawDescriptionHelpFormatter
from collections.abc import Callable, Sequence
from contextlib import suppress
from functools import partial
from typing import Any, NamedTuple, NoReturn

from enumerate.cli.columns import Table
from enumerate.cli.console import Console
from enumerate.exact.arguments import checked_int, parse_int, parse_number, unknown_name_error

# The body of a command. It returns the exit status, or None for success.
Run = Callable[[Namespace, Console], int | None]

_HELP_WIDTH = 100


class Argument:
    """An option or a positional argument, with the settings of `ArgumentParser.add_argument`.

    A help text that needs an import is given as a function, which only `--help` calls.
    `section` is the heading under which the help lists an option that many commands share.
    """

    def __init__(
        self, name: str, help: str | Callable[[], str], section: str = "", **settings: Any
    ) -> None:
        self.name, self.help, self.section, self.settings = name, help, section, settings

    def usage(self) -> str:
        """Return the argument as the line of usage shows it."""
        metavar = self.settings.get("metavar", "")
        if self.name.startswith("--"):
            return f"{self.name} {metavar}".rstrip()
        forms = {None: metavar, "?": f"[{metavar}]", "+": f"{metavar} ..."}
        return str(forms[self.settings.get("nargs")])

    def add_to(self, parser: Any, with_help: bool) -> list[str]:
        """Add the argument to a parser or a group, and return its spellings as an option."""
        text = None
        if with_help:
            text = self.help if isinstance(self.help, str) else self.help()
        return list(parser.add_argument(self.name, help=text, **self.settings).option_strings)

    def resolve(self, args: Namespace) -> None:
        """Complete the parsed arguments. Only a subclass has anything to do here."""


class PositionalOrOption(Argument):
    """A required last positional argument NAME, which may also be given as the option --NAME."""

    def add_to(self, parser: Any, with_help: bool) -> list[str]:
        """Add both spellings to a parser, and return that of the option."""
        Argument(self.name, self.help, nargs="?", **self.settings).add_to(parser, with_help)
        help = f"Another way to give {self.name.upper()}."
        option = Argument(f"--{self.name}", help, dest=f"{self.name}_option", **self.settings)
        return option.add_to(parser, with_help)

    def resolve(self, args: Namespace) -> None:
        """Store the value under its name, whichever way it was given."""
        given = {getattr(args, self.name), getattr(args, f"{self.name}_option")} - {None}
        if len(given) != 1:
            raise ValueError(f"give one {self.name}, as {self.name.upper()} or with --{self.name}")
        setattr(args, self.name, given.pop())


class OneOf(NamedTuple):
    """Options that exclude each other."""

    arguments: Sequence[Argument]


def switch(name: str, help: str, section: str = "") -> Argument:
    """Declare an option without a value."""
    return Argument(name, help, section, action="store_true")


def number(name: str, help: str, metavar: str, least: int | None = 0, **settings: Any) -> Argument:
    """Declare an integer argument, which is at least `least` unless that is None."""

    def parse(text: str) -> int:
        try:
            return checked_int(parse_int(text, "it"), "it", least)
        except ValueError as error:
            # The parser puts the name of the argument in front.
            raise ArgumentTypeError(str(error).removeprefix("it ")) from None

    return Argument(name, help, metavar=metavar, type=parse, **settings)


def real(name: str, help: str, metavar: str, section: str = "") -> Argument:
    """Declare a real argument that is not negative."""

    def parse(text: str) -> float:
        with suppress(ValueError, OverflowError):
            if (value := float(parse_number(re.sub(r"^\.", "0.", text), "it"))) >= 0:
                return value
        raise ArgumentTypeError(f"must be a number that is not negative, not {text!r}")

    return Argument(name, help, section, metavar=metavar, type=parse)


_COMMON = "options of every command"
_JSON = switch("--json", "Print JSON Lines, with exact numbers as strings.", _COMMON)
_HEADER = switch("--header", "Start piped text with a line that names the columns.", _COMMON)
_LIMIT_FACTOR = Argument("--limit-factor", "Multiply every size limit by F.", _COMMON, metavar="F")


class _Parser(ArgumentParser):
    """A parser that raises its errors, so that they are reported like any other bad input."""

    def error(self, message: str) -> NoReturn:
        raise ValueError(f"{message} (see `{self.prog} --help`)")


class Command(NamedTuple):
    """A command: its body, the arguments of an example, its arguments and the tables it prints."""

    run: Run
    example: str
    arguments: Sequence[Argument | OneOf]
    tables: Sequence[Table]

    @property
    def summary(self) -> str:
        """The first line of the command's help."""
        return (self.run.__doc__ or "").partition("\n")[0]

    def parse(self, name: str, words: Sequence[str]) -> Namespace:
        """Parse the words that follow the command's name, or print its help and exit."""
        option_words = words[: words.index("--")] if "--" in words else words
        with_help = any(word.startswith(("-h", "--help")) for word in option_words)
        parser = self._parser(name, with_help)
        declared = [*_with_column(self.arguments), _JSON, _HEADER, _LIMIT_FACTOR]
        options: list[str] = []
        sections: dict[str, Any] = {"": parser}
        for item in declared:
            arguments = item.arguments if isinstance(item, OneOf) else [item]
            if (heading := arguments[0].section) not in sections:
                sections[heading] = parser.add_argument_group(heading)
            group = sections[heading]
            if isinstance(item, OneOf):
                group = group.add_mutually_exclusive_group()
            for argument in arguments:
                options += argument.add_to(group, with_help)
        typed = [word.partition("=")[0] for word in option_words if word.startswith("--")]
        for option in typed:
            if option not in (*options, "--help"):
                raise unknown_name_error(f"option of {name}", option, options)
        args = parser.parse_intermixed_args(words)
        args.typed_options = typed
        for item in declared:
            if isinstance(item, Argument):
                item.resolve(args)
        return args

    def _usage(self, program: str, width: int) -> str:
        """Return the usage: what is required, and then the options that exclude each other."""
        required, choices = [], []
        for item in self.arguments:
            if isinstance(item, OneOf):
                choices.append(f"[{' | '.join(option.usage() for option in item.arguments)}]")
            elif not item.name.startswith("--") or item.settings.get("required"):
                required.append(item.usage())
        prefix = "usage: "
        lines = [prefix + program]
        for part in (*required, *choices, "[options]"):
            if len(lines[-1]) + len(part) >= width:
                lines.append(" " * len(prefix + program))
            lines[-1] += f" {part}"
        return "\n".join(lines).removeprefix(prefix)

    def _parser(self, name: str, with_help: bool) -> _Parser:
        """Return a parser without arguments. Its help is built only if it will be printed."""
        # A fixed width spares argparse the import of shutil.
        formatter = partial(RawDescriptionHelpFormatter, width=_HELP_WIDTH)
        parser = _Parser(f"enumerate {name}", formatter_class=formatter, allow_abbrev=False)
        if not with_help:
            parser.usage = ""
            return parser
        from shutil import get_terminal_size

        width = max(40, min(_HELP_WIDTH, get_terminal_size().columns - 2))
        parser.formatter_class = partial(RawDescriptionHelpFormatter, width=width)
        parser.usage = self._usage(parser.prog, width)
        parser.description = "\n".join(map(str.strip, (self.run.__doc__ or "").split("\n")))
        example = f"example:\n  enumerate {name} {self.example}".rstrip()
        parser.epilog = "\n\n".join([*(table.described(width) for table in self.tables), example])
        return parser


def command(
    example: str, *arguments: Argument | OneOf, prints: Sequence[Table]
) -> Callable[[Run], Command]:
    """Return a decorator that makes a command of a function, whose docstring is its help.

    `example` holds the arguments of an example, and `prints` every table that the command prints.
    """
    return lambda run: Command(run, example, arguments, prints)


def note_unused(args: Namespace, console: Console, when: str, *options: str) -> None:
    """Say that those of `options` that the user typed have no effect. `when` ends the sentence.

    This is a note and not an error, because released command lines must keep working.
    """
    if unused := [option for option in options if option in args.typed_options]:
        verb = "has" if len(unused) == 1 else "have"
        console.note(f"{' and '.join(unused)} {verb} no effect {when}")


# The arguments that name a table beside the file of trees.
_TABLE_ARGUMENTS = ("links", "states", "labels", "order")


class _SharedColumn(Argument):
    """The one `--column` of a command that reads the tables named by the arguments in `tables`.

    `reads_trees` says that the command can also read its trees from a table.
    """

    def __init__(self, tables: Sequence[str], reads_trees: bool) -> None:
        self._tables, self._reads_trees = tables, reads_trees
        self._files = " or ".join(name if name[0] == "-" else name.upper() for name in tables)
        help = f"Read this column, by heading or number, from the file of {self._files}."
        if "--links" in tables:
            help += " For --links, give it once for each tree."
        if reads_trees and all(name.startswith("--") for name in tables):
            help += " Without such a file, read it from a table of trees."
        super().__init__(
            "--column", help, metavar="NAME", action="append", dest="table_columns", default=[]
        )

    def resolve(self, args: Namespace) -> None:
        """Leave the columns to the tables if there are any, and otherwise to the trees."""
        given = [name for name in self._tables if getattr(args, name.lstrip("-")) is not None]
        if args.table_columns and not (given or self._reads_trees):
            raise ValueError(f"--column chooses a column of {self._files} FILE, which is not given")
        if "--links" not in given and len(args.table_columns) > max(1, len(given)):
            exception = ", or once for each tree of --links" if "--links" in self._tables else ""
            raise ValueError(f"give --column only once for each table{exception}")
        args.column = None
        if args.table_columns and not given:
            args.column = args.table_columns.pop()


def _with_column(arguments: Sequence[Argument | OneOf]) -> Sequence[Argument | OneOf]:
    """Give a command that reads links, states or labels one `--column` for all its tables."""
    names = [item.name if isinstance(item, Argument) else "" for item in arguments]
    tables = [name for name in names if name.removeprefix("--") in _TABLE_ARGUMENTS]
    if not tables:
        return arguments
    others = [item for item, name in zip(arguments, names) if name != "--column"]
    return [*others, _SharedColumn(tables, reads_trees="--column" in names)]

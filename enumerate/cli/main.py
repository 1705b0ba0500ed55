"""The entry point: find the command, run it, and turn each failure into one message."""

import io
import os
import signal
import sys
import warnings
from collections.abc import Sequence
from contextlib import ExitStack
from importlib import import_module
from itertools import chain

from enumerate import __version__
from enumerate.cli.command import Command
from enumerate.cli.console import Console
from enumerate.exact.arguments import unknown_name_error
from enumerate.exact.limits import raised_limits
from enumerate.exact.progress import reporting_to
from enumerate.kernels import kernels

# The commands by purpose, and then by module. Only the module of the one that runs is imported.
_GROUPS: dict[str, dict[str, tuple[str, ...]]] = {
    "count, and make tables": {
        "counting": ("families", "count"),
        "formula": ("formula",),
        "tables": ("table", "tables", "check"),
    },
    "list and sample": {
        "members": ("list", "unrank", "sample"),
        "rank": ("rank",),
        "tally": ("tally",),
    },
    "ask how likely it is": {
        "probabilities": ("prob", "repeats", "clade"),
        "distributions": ("dist", "moments"),
    },
    "study your own trees": {
        "stats": ("stats",),
        "recognize": ("recognize",),
        "resolve": ("resolve",),
        "shape_tests": ("test",),
        "traits": ("traits",),
        "topology": ("topology",),
        "splits": ("splits",),
        "fit": ("fit",),
        "draw": ("draw",),
    },
    "compare two trees": {
        "distance": ("distance",),
        "untangle": ("untangle",),
        "compare": ("compare",),
    },
    "work with dendrograms": {"dendrograms": ("dendrograms", "convert", "shuffle")},
}
COMMANDS = {
    name: module for group in _GROUPS.values() for module, names in group.items() for name in names
}
_SECONDS_BEFORE_SLOWNESS_IS_NOTED = 3

# Exit statuses. A shell reports the end of a process by a signal as 128 plus its number.
BAD_INPUT = 2
_SIGNALLED = 128
INTERRUPTED = _SIGNALLED + signal.SIGINT.value


def load(name: str) -> Command:
    """Import and return the command with this name."""
    if name not in COMMANDS:
        raise unknown_name_error("command", name, COMMANDS)
    return getattr(import_module(f"enumerate.cli.{COMMANDS[name]}"), f"{name}_command")


def _overview() -> str:
    """Return the text of `enumerate --help`."""
    commands = "".join(
        f"to {purpose}:\n"
        + "".join(f"  {name:<13}{load(name).summary}\n" for name in chain(*group.values()))
        + "\n"
        for purpose, group in _GROUPS.items()
    )
    return (
        "usage: enumerate COMMAND ... [--json] [--header] [--limit-factor F]\n"
        "       enumerate [COMMAND] --help\n"
        "       enumerate --version\n\n"
        "Exact counts, ranks, uniform samples and probabilities for phylogenetic trees.\n\n"
        f"{commands}example:\n  enumerate count trees 10\n"
    )


def _state_of_kernels() -> str:
    return kernels.why_uncompiled() if kernels.uncompiled() else "the kernels are compiled"


def _watch_for_slowness(console: Console, stack: ExitStack) -> None:
    """Arrange for a note if a kernel runs as Python and the command then takes long."""

    def start_timer() -> None:
        from threading import Timer

        kernels.when_uncompiled = None
        timer = Timer(_SECONDS_BEFORE_SLOWNESS_IS_NOTED, console.note, [kernels.why_uncompiled()])
        stack.callback(timer.cancel)
        timer.start()

    kernels.when_uncompiled = start_timer
    stack.callback(setattr, kernels, "when_uncompiled", None)


def _position_of_command(words: list[str]) -> int | None:
    """Return the index of the first word that is neither an option nor the value of one."""
    for index, word in enumerate(words):
        if not word.startswith("-") and words[index - 1 : index] != ["--limit-factor"]:
            return index
    return None


def _run(words: list[str]) -> int:
    """Run the command that the words name, and return its exit status."""
    if words[:1] == ["help"]:
        words = [*words[1:], "--help"]
    position = _position_of_command(words)
    if position is None:
        if "--version" in words:
            print(f"enumerate {__version__} ({_state_of_kernels()})")
        elif {"-h", "--help"} & set(words):
            print(_overview(), end="")
        else:
            raise ValueError(f"give a command: {', '.join(COMMANDS)} (see `enumerate --help`)")
        return 0
    name = words.pop(position)
    command = load(name)
    args = command.parse(name, words)
    console = Console(args.json, args.header)
    with ExitStack() as stack:
        stack.callback(console.clear_progress)
        # The rows that were printed before a failure need this note too.
        stack.callback(console.note_accuracy)
        stack.enter_context(reporting_to(console.progress if console.shows_progress else None))
        _watch_for_slowness(console, stack)
        stack.enter_context(warnings.catch_warnings())
        warnings.showwarning = lambda message, *_, **__: console.note(str(message))
        warnings.simplefilter("always", UserWarning)
        # Some libraries address these to the user too, but they say nothing about the result.
        for category in (DeprecationWarning, FutureWarning):
            warnings.simplefilter("ignore", category)
        if args.limit_factor is not None:
            stack.enter_context(raised_limits(args.limit_factor))
        status = command.run(args, console) or 0
        console.write_header()
        return status


def _cause(error: Exception) -> str:
    """Return the message that the user gets for an error."""
    if isinstance(error, FileNotFoundError) and str(error.filename).startswith("("):
        return (
            f"{error.filename}: {error.strerror}. To give a tree itself, write - for the file and"
            " pipe the tree in, as in `echo '((a,b),c);' | enumerate stats -`"
        )
    if isinstance(error, OSError) and error.strerror:
        return f"{error.filename}: {error.strerror}" if error.filename else error.strerror
    if isinstance(error, MemoryError):
        return "out of memory"
    return str(error)


class _Closed(io.StringIO):
    """A stand-in for a standard output that was closed before the program started."""

    def write(self, text: str) -> int:
        raise OSError("standard output is closed, so the result cannot be written")


def _discard_output() -> None:
    """Drop the unwritten output, which Python would otherwise fail to flush again at exit."""
    os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())


def main(argv: Sequence[str] | None = None) -> int:
    """Run the command line in `argv`, or else that of the process, and return the exit status."""
    # Python has None for a stream that was closed before it started.
    if sys.stderr is None:
        sys.stderr = io.StringIO()
    if sys.stdout is None:
        sys.stdout = _Closed()
    if argv is None:
        if isinstance(sys.stdout, io.TextIOWrapper):
            sys.stdout.reconfigure(encoding="utf-8", errors="backslashreplace", newline="\n")
        # Unwinding removes unfinished files and ends the workers.
        signal.signal(signal.SIGTERM, lambda number, _: sys.exit(_SIGNALLED + number))
    try:
        try:
            return _run(list(sys.argv[1:] if argv is None else argv))
        finally:
            try:
                sys.stdout.flush()
            except OSError:
                _discard_output()
                raise
    except BrokenPipeError:
        return 0
    except KeyboardInterrupt:
        return INTERRUPTED
    except (ValueError, IndexError, OSError, ImportError, MemoryError, OverflowError) as error:
        print(f"enumerate: {_cause(error)}", file=sys.stderr)
        return BAD_INPUT

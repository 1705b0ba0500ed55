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

# By what one wants to do, and then by module: only that of the command that runs is imported.
_GROUPS: dict[str, dict[str, tuple[str, ...]]] = {
    "count, and make tables": {
        "counting": ("families", "count"),
        "tables": ("table", "tables", "check"),
    },
    "list and sample": {"members": ("list", "unrank", "rank", "sample"), "tally": ("tally",)},
    "ask how likely it is": {"probabilities": ("prob", "dist", "moments", "repeats", "clade")},
    "study your own trees": {
        "tree_files": ("stats", "recognize", "resolve"),
        "shape_tests": ("test", "topology"),
        "fit": ("fit",),
        "draw": ("draw",),
    },
    "compare two trees": {
        "distance": ("distance",),
        "untangle": ("untangle",),
        "dendrograms": ("compare",),
    },
    "work with dendrograms": {"dendrograms": ("dendrograms", "convert", "shuffle")},
}
COMMANDS = {
    name: module for group in _GROUPS.values() for module, names in group.items() for name in names
}
_SECONDS_BEFORE_SLOWNESS_IS_NOTED = 3

BAD_INPUT, INTERRUPTED = 2, 130


def load(name: str) -> Command:
    if name not in COMMANDS:
        raise unknown_name_error("command", name, COMMANDS)
    return getattr(import_module(f"enumerate.cli.{COMMANDS[name]}"), f"{name}_command")


def _overview() -> str:
    commands = "".join(
        f"to {purpose}:\n"
        + "".join(f"  {name:<13}{load(name).summary}\n" for name in chain(*group.values()))
        + "\n"
        for purpose, group in _GROUPS.items()
    )
    return (
        "usage: enumerate COMMAND ... [--json] [--limit-factor F]\n"
        "       enumerate [COMMAND] --help\n"
        "       enumerate --version\n\n"
        "Exact counts, ranks, uniform samples and probabilities for phylogenetic trees.\n\n"
        f"{commands}example:\n  enumerate count trees 10\n"
    )


def _state_of_kernels() -> str:
    return kernels.why_uncompiled() if kernels.uncompiled() else "the kernels are compiled"


def _watch_for_slowness(console: Console, stack: ExitStack) -> None:
    def start_timer() -> None:
        from threading import Timer

        kernels.when_uncompiled = None
        timer = Timer(_SECONDS_BEFORE_SLOWNESS_IS_NOTED, console.note, [kernels.why_uncompiled()])
        stack.callback(timer.cancel)
        timer.start()

    kernels.when_uncompiled = start_timer
    stack.callback(setattr, kernels, "when_uncompiled", None)


def _run(words: list[str]) -> int:
    at = next(
        (
            i
            for i, word in enumerate(words)
            if not word.startswith("-") and words[i - 1 : i] != ["--limit-factor"]
        ),
        None,
    )
    if at is None:
        if "--version" in words:
            print(f"enumerate {__version__} ({_state_of_kernels()})")
        elif {"-h", "--help"} & set(words):
            print(_overview(), end="")
        else:
            raise ValueError(f"give a command: {', '.join(COMMANDS)} (see `enumerate --help`)")
        return 0
    name = words.pop(at)
    command = load(name)
    args = command.parse(name, words)
    console = Console(args.json)
    with ExitStack() as stack:
        stack.callback(console.clear_progress)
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
        return command.run(args, console) or 0


def _cause(error: Exception) -> str:
    if isinstance(error, OSError) and error.strerror:
        return f"{error.filename}: {error.strerror}" if error.filename else error.strerror
    if isinstance(error, MemoryError):
        return "out of memory"
    return str(error)


class _Closed(io.StringIO):
    def write(self, text: str) -> int:
        raise OSError("standard output is closed, so the result cannot be written")


def _discard_output() -> None:
    """Or else Python would try to flush it again at exit, and complain."""
    os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())


def main(argv: Sequence[str] | None = None) -> int:
    # Python has None for a stream that was closed before it started.
    if sys.stderr is None:
        sys.stderr = io.StringIO()
    if sys.stdout is None:
        sys.stdout = _Closed()
    if argv is None:
        if isinstance(sys.stdout, io.TextIOWrapper):
            sys.stdout.reconfigure(encoding="utf-8", errors="backslashreplace", newline="\n")
        # Unwinding removes unfinished files and ends the workers.
        signal.signal(signal.SIGTERM, lambda number, _: sys.exit(128 + number))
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

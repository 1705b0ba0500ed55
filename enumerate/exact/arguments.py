"""Checks of the numbers and names that callers pass in, and how messages show them."""

import operator
import re
from collections.abc import Iterable, KeysView, Mapping, Set
from typing import Any, TypeVar

from gmpy2 import mpq, mpz

Item = TypeVar("Item")

_NUMBER = re.compile(r"([+-]?\d+(?:\.\d*)?)(?:[eE]([+-]?\d{1,9}))?", re.ASCII)
_LARGEST_EXPONENT = 10**6
# Messages shorten any number or text that is longer than this.
_LONGEST_SHOWN = 60


class ParseError(ValueError):
    """An error in the text of an input, with its position.

    Parameters
    ----------
    cause : str
        What is wrong with the text.
    line : int
        The line of the error, counted from 1.
    column : int, default 1
        The column of the error, counted from 1.
    source : str, optional
        The name of the file, if there is one.

    Examples
    --------
    >>> from enumerate import Tree
    >>> Tree("((a,b),c;")
    Traceback (most recent call last):
    enumerate.exact.arguments.ParseError: line 1, column 1: this '(' is never closed
    """

    def __init__(self, cause: str, line: int, column: int = 1, source: str = "") -> None:
        super().__init__(cause, line, column, source)
        self.cause, self.line, self.column, self.source = cause, line, column, source

    def __str__(self) -> str:
        where = f"{self.source}, " if self.source else ""
        return f"{where}line {self.line}, column {self.column}: {self.cause}"


def checked_int(value: Any, name: str, least: int | None = 0) -> int:
    """Return the argument called `name` as an int, or raise if it is not one or is too small."""
    if type(value) is not int:
        if isinstance(value, bool) or not hasattr(value, "__index__"):
            raise TypeError(f"{name} must be an integer, not {value!r}")
        value = operator.index(value)
    if least is not None and value < least:
        raise ValueError(f"{name} must be at least {least}, not {abbreviated_int(value)}")
    return value


def checked_sequence(items: Iterable[Item], name: str) -> list[Item]:
    """Return the items of an argument whose order matters, or raise if it is not a sequence."""
    unordered = isinstance(items, Set) and not isinstance(items, KeysView)
    # A loop over a mapping gives its keys, over bytes their codes, over a data frame its columns.
    misleading = isinstance(items, Mapping | bytes | bytearray) or hasattr(items, "columns")
    if unordered or misleading or not isinstance(items, Iterable):
        why = ", which has no order" if unordered else ""
        raise TypeError(f"{name} must be a sequence, not {type(items).__name__}{why}")
    return list(items)


def _parsed(text: str, name: str) -> mpq | None:
    """Return the exact value of a decimal number, or None if the text is not one."""
    match = _NUMBER.fullmatch(re.sub(r"(?<=\d)_(?=\d)", "", text.strip()))
    if not match:
        return None
    exponent = int(match[2] or 0)
    if abs(exponent) > _LARGEST_EXPONENT:
        raise ValueError(f"{name} is out of range: {quoted(text)}")
    integer, _, fraction = match[1].lstrip("+").partition(".")
    return mpz(integer + fraction, 10) * mpq(10) ** (exponent - len(fraction))


def parse_number(text: str, name: str) -> mpq:
    """Read a decimal number exactly, as a fraction."""
    value = _parsed(text, name)
    if value is None:
        raise ValueError(f"{name} must be a number, not {quoted(text)}")
    return value


def parse_int(text: str, name: str) -> int:
    """Read an integer of any length, also when typed as `1e6` or `1_000_000`."""
    value = _parsed(text, name)
    if value is None or value.denominator != 1:
        raise ValueError(
            f"{name} must be an integer such as 12, 1e6 or 1_000_000, not {quoted(text)}"
        )
    return int(value.numerator)


def abbreviated_int(number: int) -> str:
    """Format an integer for a message. A long one is shown by its two ends and its length."""
    digits = str(mpz(number))
    if len(digits) <= _LONGEST_SHOWN:
        return digits
    return f"{digits[:12]}...{digits[-12:]} ({len(digits.lstrip('-'))} digits)"


def quoted(text: str) -> str:
    """Quote a user's text for a message, on one line and cut to a readable length."""
    return repr(text if len(text) <= _LONGEST_SHOWN else text[: _LONGEST_SHOWN - 3] + "...")


def first_few(names: Iterable[str], most: int = 8) -> str:
    """List the first `most` names for a message, and say how many more there are."""
    names = list(names)
    shown = ", ".join(map(quoted, names[:most]))
    return shown if len(names) <= most else f"{shown} and {len(names) - most} more"


def unknown_name_error(what: str, name: str, known: Iterable[str], advice: str = "") -> ValueError:
    """Return the error for a name that is not among `known`, suggesting the nearest one.

    The message ends with `advice`, or else lists the known names.
    """
    from difflib import get_close_matches

    # Dashes would make all options look alike.
    spellings = {option.lstrip("-"): option for option in known}
    close = get_close_matches(name.lstrip("-"), spellings, n=1)
    hint = f" Did you mean {spellings[close[0]]}?" if close else ""
    advice = advice or f"Known: {', '.join(spellings.values())}"
    return ValueError(f"unknown {what} {quoted(name)}.{hint} {advice}")

"""The names of leaves: their order, and checks of the lists that users give."""

import re
from collections import Counter
from collections.abc import Iterable, Iterator, Mapping, Sequence
from typing import Any
from unicodedata import normalize

from enumerate.exact.arguments import checked_sequence, first_few

_DIGITS = re.compile(r"([0-9]+)")
_NUMBERS = re.compile(r"(?:[1-9][0-9]*+ )*+")

Labels = Iterable[object]


def numerals(n: int) -> list[str]:
    return list(map(str, range(1, n + 1)))


def are_numerals(labels: Sequence[str]) -> bool:
    """Whether n labels are 1 to n, in any order."""
    return set(labels) == set(numerals(len(labels)))


def numerals_or_places(labels: Sequence[str]) -> Iterator[int]:
    """The labels themselves if they are numerals, and else their places from 1."""
    return map(int, labels) if are_numerals(labels) else iter(range(1, len(labels) + 1))


def _natural_key(label: str) -> tuple[list[object], str]:
    parts: list[object] = list(_DIGITS.split(label))
    parts[1::2] = [(len(bare := str(run).lstrip("0")), bare) for run in parts[1::2]]
    return parts, label


def naturally_sorted(labels: Sequence[str]) -> list[str]:
    """In order of text, but with runs of digits compared as numbers: t2 before t10."""
    joined = " ".join(labels) + " "
    if _NUMBERS.fullmatch(joined) and joined.count(" ") == len(labels):
        return sorted(sorted(labels), key=len)
    return sorted(labels, key=_natural_key)


def repeated(labels: Sequence[str]) -> list[str]:
    return [label for label, times in Counter(labels).items() if times > 1]


def are_distinct(labels: Sequence[str]) -> bool:
    """Whether each leaf has a name of its own."""
    distinct = set(labels)
    return len(distinct) == len(labels) and "" not in distinct


def check_distinct(labels: Sequence[str], owner: str = "the tree") -> None:
    if "" in labels:
        raise ValueError(f"{owner} has {labels.count('')} of {len(labels)} leaves without a label")
    if not are_distinct(labels):
        raise ValueError(f"{owner} has a repeated label: {first_few(repeated(labels))}")


def names_of(labels: Labels, owner: str = "the labels") -> list[str]:
    given = checked_sequence(labels, owner)
    names = list(map(str, given))
    for missing in {"None", "nan", "<NA>"}.intersection(names):
        if not isinstance(given[place := names.index(missing)], str):
            raise ValueError(f"entry {place + 1} of {owner} is missing: it is {missing}")
    return names


def renaming_of(labels: Any, old: Sequence[str]) -> dict[str, object] | None:
    """The new name for each old one, if `labels` is a mapping; None if it is a sequence.

    A pandas Series is a mapping if its index is text, or else the old names.
    """
    if not hasattr(labels, "items") or hasattr(labels, "columns"):
        return None
    renaming = {str(key): name for key, name in labels.items()}
    if isinstance(labels, Mapping) or renaming.keys() == set(old):
        return renaming
    if not any(isinstance(key, str) for key in labels.keys()):  # noqa: SIM118
        return None
    if renaming.keys().isdisjoint(old):
        raise ValueError(
            f"the index of the Series ({first_few(renaming, 3)}) names none of the leaves"
            f" ({first_few(old, 3)}); to take its values in their order, pass list(series)"
        )
    return renaming


def checked_labels(labels: Labels, n: int) -> list[str]:
    """Exactly n distinct names: a sequence, or a mapping from the numbers 1 to n."""
    if hasattr(labels, "items") and not hasattr(labels, "columns"):
        by_number = {str(key): name for key, name in labels.items()}
        if by_number.keys() == set(numbers := numerals(n)):
            labels = [by_number[number] for number in numbers]
        elif isinstance(labels, Mapping):
            raise TypeError(
                f"a mapping of labels needs the keys 1 to {n}, and this has {first_few(by_number, 3)};"
                " pass a list of its keys or of its values"
            )
    names = names_of(labels)
    if len(names) != n:
        amount = "too few" if len(names) < n else "too many"
        given = f" ({first_few(names)})" if names else ""
        raise ValueError(f"{amount} labels: {n} leaves, but {len(names)} labels{given}")
    check_distinct(names, "the list of labels")
    return names


def relaxed_spelling(label: str) -> str:
    """Newick lets an underscore stand for a blank, and Unicode has two ways to write é."""
    return normalize("NFC", label).replace("_", " ")


def r_spelling(label: str) -> str:
    """Without what R does to column names: `X1`, `Homo.sapiens`."""
    return re.sub(r"[\W_]", "", normalize("NFC", label)).removeprefix("X").casefold()


def loosely_equal(first: str, second: str) -> bool:
    return r_spelling(first) == r_spelling(second)


def positions(labels: Sequence[str], known: Sequence[str], first: str, second: str) -> list[int]:
    """Where each of the labels of `first` stands among those of `second`. Both must be distinct."""
    index = {label: i for i, label in enumerate(known)}
    if len(labels) == len(known):
        if all(label in index for label in labels):
            return [index[label] for label in labels]
        r_spelling = {relaxed_spelling(label): i for i, label in enumerate(known)}
        found = [r_spelling.get(relaxed_spelling(label), -1) for label in labels]
        if -1 not in found and len(set(found)) == len(known):
            return found
    given = set(labels)
    sides = [
        (first, [label for label in labels if label not in index]),
        (second, [label for label in known if label not in given]),
    ]
    differences = "; ".join(f"only in {owner}: {first_few(only)}" for owner, only in sides if only)
    raise ValueError(f"the labels differ: {differences}")

"""The names of leaves: their order, and checks of the lists that users give."""

import re
from collections import Counter
from collections.abc import Iterable, Sequence
from unicodedata import normalize

from enumerate.exact.arguments import some

_DIGITS = re.compile(r"([0-9]+)")
_NUMBERS = re.compile(r"(?:[1-9][0-9]*+ )*+")

Labels = Iterable[object]


def numerals(n: int) -> list[str]:
    return list(map(str, range(1, n + 1)))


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
        raise ValueError(f"{owner} has a repeated label: {some(repeated(labels))}")


def checked_labels(labels: Labels, n: int) -> list[str]:
    """Exactly n distinct names."""
    if isinstance(labels, set | frozenset | bytes) or not isinstance(labels, Iterable):
        raise TypeError(f"labels must be a sequence of names, not {type(labels).__name__}")
    names = [str(label) for label in labels]
    if len(names) != n:
        amount = "too few" if len(names) < n else "too many"
        given = f" ({some(names)})" if names else ""
        raise ValueError(f"{amount} labels: {n} leaves, but {len(names)} labels{given}")
    check_distinct(names, "the list of labels")
    return names


def _relaxed(label: str) -> str:
    """Newick lets an underscore stand for a blank, and Unicode has two ways to write é."""
    return normalize("NFC", label).replace("_", " ")


def positions(labels: Sequence[str], known: Sequence[str], first: str, second: str) -> list[int]:
    """Where each of the labels of `first` stands among those of `second`. Both must be distinct."""
    index = {label: i for i, label in enumerate(known)}
    if len(labels) == len(known):
        if all(label in index for label in labels):
            return [index[label] for label in labels]
        relaxed = {_relaxed(label): i for i, label in enumerate(known)}
        found = [relaxed.get(_relaxed(label), -1) for label in labels]
        if -1 not in found and len(set(found)) == len(known):
            return found
    given = set(labels)
    sides = [
        (first, [label for label in labels if label not in index]),
        (second, [label for label in known if label not in given]),
    ]
    differences = "; ".join(f"only in {owner}: {some(only)}" for owner, only in sides if only)
    raise ValueError(f"the labels differ: {differences}")

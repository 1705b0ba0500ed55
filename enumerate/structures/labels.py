"""The labels of leaves: sorting them, matching them, and checking the lists that users give."""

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
    """Return the labels "1" to "n"."""
    return list(map(str, range(1, n + 1)))


def are_numerals(labels: Sequence[str]) -> bool:
    """Test whether n labels are 1 to n, in any order."""
    return set(labels) == set(numerals(len(labels)))


def numerals_or_places(labels: Sequence[str]) -> Iterator[int]:
    """Return the labels as integers if they are 1 to n, and otherwise their positions from 1."""
    return map(int, labels) if are_numerals(labels) else iter(range(1, len(labels) + 1))


def _natural_key(label: str) -> tuple[list[object], str]:
    """Split a label into text and runs of digits, the runs comparing as numbers do."""
    parts: list[object] = list(_DIGITS.split(label))
    parts[1::2] = [(len(bare := str(run).lstrip("0")), bare) for run in parts[1::2]]
    return parts, label


def naturally_sorted(labels: Sequence[str]) -> list[str]:
    """Sort labels as text, but compare runs of digits as numbers, so that t2 precedes t10."""
    # If every label is a positive integer, sorting by length and then by text is faster.
    joined = " ".join(labels) + " "
    if _NUMBERS.fullmatch(joined) and joined.count(" ") == len(labels):
        return sorted(sorted(labels), key=len)
    return sorted(labels, key=_natural_key)


def repeated(labels: Sequence[str]) -> list[str]:
    """Return the labels that occur more than once."""
    return [label for label, times in Counter(labels).items() if times > 1]


def are_distinct(labels: Sequence[str]) -> bool:
    """Test whether every leaf has a label, and no label is repeated."""
    distinct = set(labels)
    return len(distinct) == len(labels) and "" not in distinct


def check_distinct(labels: Sequence[str], owner: str = "the tree") -> None:
    """Raise a ValueError about `owner` if a label is empty or repeated."""
    if "" in labels:
        raise ValueError(f"{owner} has {labels.count('')} of {len(labels)} leaves without a label")
    if not are_distinct(labels):
        raise ValueError(f"{owner} has a repeated label: {first_few(repeated(labels))}")


def names_of(labels: Labels, owner: str = "the labels") -> list[str]:
    """Convert labels to strings, refusing missing values such as None and NaN."""
    given = checked_sequence(labels, owner)
    names = list(map(str, given))
    for missing in {"None", "nan", "<NA>"}.intersection(names):
        if not isinstance(given[place := names.index(missing)], str):
            raise ValueError(f"entry {place + 1} of {owner} is missing: it is {missing}")
    return names


def renaming_of(labels: Any, old: Sequence[str]) -> dict[str, object] | None:
    """Return the new name for each old one if `labels` is a mapping, or None for a sequence.

    A pandas Series counts as a mapping if its index holds text, or consists of the old names.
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
    """Return exactly n distinct names from a sequence, or a mapping with the keys 1 to n."""
    if hasattr(labels, "items") and not hasattr(labels, "columns"):
        by_number = {str(key): name for key, name in labels.items()}
        if by_number.keys() == set(numbers := numerals(n)):
            labels = [by_number[number] for number in numbers]
        elif isinstance(labels, Mapping):
            raise TypeError(
                f"a mapping of labels needs the keys 1 to {n}, and this has"
                f" {first_few(by_number, 3)}; pass a list of its keys or of its values"
            )
    names = names_of(labels)
    if len(names) != n:
        amount = "too few" if len(names) < n else "too many"
        given = f" ({first_few(names)})" if names else ""
        raise ValueError(
            f"there are {amount} labels: {n} are needed, but the list has {len(names)}{given}"
        )
    check_distinct(names, "the list of labels")
    return names


def relaxed_spelling(label: str) -> str:
    """Normalize a label so that different spellings of one name are equal.

    Newick lets an underscore stand for a space, and Unicode has two ways to write é.
    """
    return normalize("NFC", label).replace("_", " ")


def r_spelling(label: str) -> str:
    """Normalize a label so that it survives R's rewriting of names to `X1` or `Homo.sapiens`."""
    return re.sub(r"[\W_]", "", normalize("NFC", label)).removeprefix("X").casefold()


def loosely_equal(first: str, second: str) -> bool:
    """Test whether two labels agree apart from case, punctuation and R's prefix X."""
    return r_spelling(first) == r_spelling(second)


def positions(labels: Sequence[str], known: Sequence[str], first: str, second: str) -> list[int]:
    """Return the index in `known` of each of `labels`. Neither list may repeat a label.

    If the exact spellings do not match, the relaxed ones are tried. If those differ too, the
    ValueError calls the two lists `first` and `second`.
    """
    index = {label: i for i, label in enumerate(known)}
    if len(labels) == len(known):
        if all(label in index for label in labels):
            return [index[label] for label in labels]
        relaxed_index = {relaxed_spelling(label): i for i, label in enumerate(known)}
        found = [relaxed_index.get(relaxed_spelling(label), -1) for label in labels]
        if -1 not in found and len(set(found)) == len(known):
            return found
    given = set(labels)
    sides = [
        (first, [label for label in labels if label not in index]),
        (second, [label for label in known if label not in given]),
    ]
    differences = "; ".join(f"only in {owner}: {first_few(only)}" for owner, only in sides if only)
    raise ValueError(f"the labels differ: {differences}")

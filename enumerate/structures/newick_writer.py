"""Newick text from flat nodes."""

import re
from collections.abc import Iterable, Sequence

from enumerate.structures.nodes import Nodes

# Anything else means something to some reader: a bare underscore, for one, is a blank.
_PLAIN = re.compile(r"(?:[^\W_]|[.|/+-])*")


def quote(label: str) -> str:
    return label if _PLAIN.fullmatch(label) else "'" + label.replace("'", "''") + "'"


def number_text(value: float) -> str:
    """The shortest text that reads back as the same number."""
    return repr(value).removesuffix(".0")


def nested(arities: Sequence[int], suffixes: Iterable[str] | None = None) -> str:
    """The brackets and commas of a tree, each node followed by its suffix; no semicolon."""
    parts, pending = [], [","]
    for arity, suffix in zip(arities, [""] * len(arities) if suffixes is None else suffixes):
        if arity:
            parts.append("(")
            pending.append(")" + suffix)
            pending += "," * (arity - 1)
        else:
            parts.append(suffix)
            while (token := pending.pop()) != ",":
                parts.append(token)
            parts.append(",")
    parts.pop()
    return "".join(parts)


def write(nodes: Nodes) -> str:
    suffixes = nodes.names
    if not _PLAIN.fullmatch("".join(suffixes)):
        suffixes = list(map(quote, suffixes))
    if nodes.lengths is not None:
        suffixes = [
            name if length is None else f"{name}:{number_text(length)}"
            for name, length in zip(suffixes, nodes.lengths)
        ]
    return nested(nodes.arities, suffixes) + ";"

"""The members of a grammar, from the definitions. Nothing here uses the package.

An expression is a tuple, and a member is (its marks, its structure).
"""

from functools import cache
from itertools import combinations


def text_of(own):
    kind, *parts = own
    if kind in ("+", "*"):
        return "(" + f" {kind} ".join(map(text_of, parts)) + ")"
    if kind == "copies":
        return f"({parts[1]}*{text_of(parts[0])})"
    if kind in ("SEQ", "SET", "MSET", "PSET", "CYC"):
        bounds = "".join(f",{bound}" for bound in parts[1:] if bound is not None)
        return f"{kind}({text_of(parts[0])}{bounds})"
    return kind


def random_expression(rng, labeled, depth):
    if not depth:
        return (rng.choice(["Z", "Z", "Z", "S", "T", "T", "1", "MARK(m)"]),)
    kinds = ["+", "*", "*", "copies", "SEQ", "CYC", *(["SET"] * 2 if labeled else ["MSET", "PSET"])]
    kind, low = rng.choice(kinds), rng.randrange(4)
    parts = [random_expression(rng, labeled, rng.randrange(depth)) for _ in range(3)]
    if kind in ("+", "*"):
        return kind, *parts[: rng.choice([2, 2, 3])]
    if kind == "copies":
        return kind, parts[0], 2
    return kind, parts[0], low, rng.choice([None, None, low, low + 2])


def members(bodies, labeled, n):
    """Those of T. There are two well founded rules, so no chain of them is longer."""

    def splits(leaves):
        for size in range(len(leaves) + 1):
            for first in combinations(leaves, size) if labeled else [leaves[:size]]:
                yield (
                    first,
                    tuple(x for x in leaves if x not in first) if labeled else leaves[size:],
                )

    @cache
    def rows(parts, leaves, depth):
        if not parts:
            return [] if leaves else [()]
        return [
            (head, *tail)
            for first, rest in splits(leaves)
            for tail in rows(parts[1:], rest, depth if rest == leaves else 2)
            for head in of(parts[0], first, depth if first == leaves else 2)
        ]

    def joined(row):
        return sum(marks for marks, _ in row), row

    @cache
    def of(own, leaves, depth):
        kind, *parts = own
        if kind in bodies:
            return of(bodies[kind], leaves, depth - 1) if depth else []
        if not parts:
            return [(int(kind[0] == "M"), leaves)] * (len(leaves) == (kind == "Z"))
        if kind in ("+", "copies"):
            options = parts if kind == "+" else [parts[0]] * parts[1]
            return [
                (m[0], (i, m)) for i, part in enumerate(options) for m in of(part, leaves, depth)
            ]
        if kind == "*":
            return list(map(joined, rows(tuple(parts), leaves, depth)))
        part, low, high = parts
        sizes = range(max(low, kind == "CYC"), (len(leaves) if high is None else high) + 1)
        found = [row for size in sizes for row in rows((part,) * size, leaves, depth)]
        if kind == "CYC":
            found = {min((row[i:] + row[:i] for i in range(len(row))), key=repr) for row in found}
        elif kind != "SEQ":
            found = {
                tuple(sorted(row, key=repr))
                for row in found
                if kind != "PSET" or len(set(row)) == len(row)
            }
        return list(map(joined, found))

    return of(("T",), tuple(range(n)) if labeled else (0,) * n, 2)

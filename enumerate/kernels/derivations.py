"""Turn the streams of derivations into the arrays of a block. `words.py` describes a block."""

from typing import Any

import cython

from enumerate.kernels.words import Constant, Int, Ints, zeros

# The kinds of steps. A named leaf is written as a node above a plain leaf.
_CHOICE = cython.declare(Constant, 0)
_LEAF = cython.declare(Constant, 1)
_NAMED_LEAF = cython.declare(Constant, 2)
_PRODUCT = cython.declare(Constant, 3)
_COLLECTION = cython.declare(Constant, 4)
_EMPTY = cython.declare(Constant, 5)
CHOICE, LEAF, NAMED_LEAF = _CHOICE, _LEAF, _NAMED_LEAF
PRODUCT, COLLECTION, EMPTY = _PRODUCT, _COLLECTION, _EMPTY

# A step forgets its folded nodes when it has this many.
_MOST_FOLDS = cython.declare(Constant, 4096)


@cython.final
@cython.cclass
class Step:
    """A choice or a node of a derivation, which remembers the steps that have followed it.

    `meaning` belongs to the caller. `onward` has the step after each choice, or for a node what it
    becomes when some of its parts have no leaves. `parts` is in reverse order.
    """

    meaning = cython.declare(object, visibility="readonly")
    kind: Int
    onward: dict  # type: ignore[type-arg]
    parts: list  # type: ignore[type-arg]

    def __init__(self, kind: Int, meaning: Any) -> None:
        self.kind, self.meaning, self.onward, self.parts = kind, meaning, {}, []


def walked(
    stream: Ints, rows: Int, root: Step, after_choice: Any, parts_of: Any
) -> tuple[Any, Any]:
    """Return each node's arity and step in preorder, including the nodes without leaves.

    The two functions supply the steps that are not known yet. The caller must hold a lock.
    """
    arities: list = []  # type: ignore[type-arg]
    steps: list = []  # type: ignore[type-arg]
    # A number stands for the open collection at that node.
    pending: list = [root] * rows  # type: ignore[type-arg]
    at: Int = 0
    step: Step
    while pending:
        entry = pending.pop()
        if isinstance(entry, Step):
            step = entry
        else:
            at += 1
            if not stream[at - 1]:
                continue
            arities[entry] += 1
            pending.append(entry)
            step = steps[entry]
            step = step.parts[0]
        while step.kind == _CHOICE:
            following = step.onward.get(stream[at])
            if following is None:
                following = step.onward[stream[at]] = after_choice(step.meaning, stream[at])
            step = following
            at += 1
        if step.kind >= _PRODUCT and not step.parts:
            step.parts = parts_of(step.meaning)
        if step.kind == _COLLECTION:
            pending.append(len(steps))
            arities.append(0)
        else:
            for part in step.parts:
                pending.append(part)
            arities.append(len(step.parts))
        steps.append(step)
    return arities, steps


def folded(all_arities: Any, all_steps: Any, fold: Any) -> tuple[Any, Any, Any]:
    """Fold the parts without leaves of `walked` nodes into their parents, by calling `fold`.

    Return the arities, the marks and the distinct steps. A mark is a place among those steps,
    counted from 1, or 0 at a leaf. The caller must hold a lock.
    """
    given: list = all_arities  # type: ignore[type-arg]
    steps: list = all_steps  # type: ignore[type-arg]
    at: Int = 2 * len(steps)
    result = zeros("i", at), zeros("i", at)
    arities: Ints = result[0]
    marks: Ints = result[1]
    numbers: dict = {}  # type: ignore[type-arg]
    # A stack of the finished parts: the step of one without leaves, and None for any other.
    below: list = [None] * len(steps)  # type: ignore[type-arg]
    top: Int = 0
    for node in range(len(steps) - 1, -1, -1):
        step: Step = steps[node]
        parts: Int = given[node]
        arity: Int = 0
        top -= parts
        for i in range(top, top + parts):
            arity += below[i] is None
        if step.kind <= _NAMED_LEAF:
            at -= 1
            arity = step.kind == _NAMED_LEAF
        elif arity < parts or not parts:
            key = tuple(below[top : top + parts])
            found = step.onward.get(key)
            if found is None:
                if len(step.onward) >= _MOST_FOLDS:
                    step.onward.clear()
                found = step.onward[key] = fold(step.meaning, key[::-1])
            step = found
        below[top] = step if step.kind == _EMPTY else None
        top += 1
        if arity:
            number = numbers.get(step)
            if number is None:
                number = numbers[step] = len(numbers) + 1
            at -= 1
            arities[at], marks[at] = arity, number
    return result[0][at:], result[1][at:], list(numbers)


def renumber(marks: Ints, numbers: Ints, labels: Ints) -> None:
    """Replace each mark m > 0 by `numbers[m − 1]`, and each 0 by the next label, if any."""
    leaf: Int = 0
    with cython.nogil:
        for node in range(len(marks)):
            if marks[node]:
                marks[node] = numbers[marks[node] - 1]
            elif leaf < len(labels):
                marks[node] = labels[leaf]
                leaf += 1


def sums_by_tree(marks: Ints, starts: Ints, weights: Ints) -> Any:
    """Return for each tree the sum of the weights of its marks."""
    result = zeros("i", len(starts) - 1)
    sums: Ints = result
    with cython.nogil:
        for row in range(len(sums)):
            for node in range(starts[row], starts[row + 1]):
                sums[row] += weights[marks[node]]
    return result


def plain_trees(arities: Ints, marks: Ints) -> tuple[Any, Any]:
    """Drop the nodes of one child, and the marks of the other internal nodes."""
    result = zeros("i", len(arities)), zeros("i", len(arities))
    new_arities: Ints = result[0]
    new_marks: Ints = result[1]
    kept: Int = 0
    with cython.nogil:
        for node in range(len(arities)):
            new_arities[kept], new_marks[kept] = arities[node], 0 if arities[node] else marks[node]
            kept += arities[node] != 1
    return result[0][:kept], result[1][:kept]


def without_halving_roots(arities: Ints, marks: Ints, starts: Ints) -> tuple[Any, Any]:
    """Remove each root that has two children, by making the second the first child of the first."""
    result = zeros("i", len(arities)), zeros("i", len(arities))
    new_arities: Ints = result[0]
    new_marks: Ints = result[1]
    at: Int = 0
    with cython.nogil:
        for row in range(len(starts) - 1):
            root: Int = starts[row]
            end: Int = starts[row + 1]
            is_halved: Int = arities[root] == 2
            root += is_halved
            second: Int = root + 1
            unread: Int = arities[root] * is_halved
            while unread:
                unread += arities[second] - 1
                second += 1
            new_arities[at], new_marks[at] = arities[root] + is_halved, marks[root]
            at += 1
            for node in range(second, end):
                new_arities[at], new_marks[at] = arities[node], marks[node]
                at += 1
            for node in range(root + 1, second):
                new_arities[at], new_marks[at] = arities[node], marks[node]
                at += 1
    return result[0][:at], result[1][:at]


def parents_of_chains(stream: Ints, n: Int, rows: Int) -> tuple[Any, Any]:
    """Return rows of 2n − 1 parents, and of the levels of those nodes, from chains of partitions.

    The stream gives each level as its number of merges, and each merge as its number of lineages
    followed by their places in increasing order.
    """
    width: Int = 2 * n - 1
    result = zeros("i", rows * width), zeros("i", rows * width)
    parents: Ints = result[0]
    levels: Ints = result[1]
    lineages: Ints = zeros("i", n)
    at: Int = 0
    with cython.nogil:
        for row in range(rows):
            start: Int = row * width
            for i in range(width):
                parents[start + i] = -1
            for i in range(n):
                lineages[i] = i
            left: Int = n
            node: Int = n
            level: Int = 0
            while left > 1:
                merges: Int = stream[at]
                at, level = at + 1, level + 1
                for _ in range(merges):
                    for i in range(at + 1, at + 1 + stream[at]):
                        parents[start + lineages[stream[i]]] = node
                        lineages[stream[i]] = -1
                    lineages[stream[at + 1]] = node
                    levels[start + node] = level
                    at, node = at + 1 + stream[at], node + 1
                kept: Int = 0
                for i in range(left):
                    lineages[kept] = lineages[i]
                    kept += lineages[i] >= 0
                left = kept
    return result


def mark_levels(marks: Ints, starts: Ints, levels: Ints, n: Int) -> None:
    """Replace each mark above n, which is a column counted from 1, by its level in that row."""
    with cython.nogil:
        for row in range(len(starts) - 1):
            for node in range(starts[row], starts[row + 1]):
                if marks[node] > n:
                    marks[node] = levels[row * (2 * n - 1) + marks[node] - 1]

"""Write a block of trees as Newick text, in one pass with a stack of the open nodes.

`words.py` describes a block. `lengths` has a branch length for each node, or is empty. The name
with the number k is names[name_ends[k − 1]:name_ends[k]], in UTF-8.
"""

from typing import Any

import cython

from enumerate.kernels.decimals import put_decimal, put_integer
from enumerate.kernels.words import (
    Bytes,
    Constant,
    Flag,
    Int,
    Ints,
    Longs,
    Real,
    Reals,
    Text,
    zeros,
)

# Room for a colon and the longest `repr` of a double, which has 24 characters.
_LENGTH_ROOM = cython.declare(Constant, 26)


@cython.cfunc
@cython.with_gil
@cython.exceptval(-1)
def _put_repr(out: Bytes, at: Int, value: Real) -> Int:
    """Write a value by Python's slower `repr`, and return where it ends."""
    for byte in repr(value).removesuffix(".0").encode():
        out[at] = byte
        at += 1
    return at


def written(
    arities: Ints,
    marks: Ints,
    starts: Ints,
    lengths: Reals,
    names: Text,
    name_ends: Longs,
    inner_names: Flag,
    inner_levels: Flag,
    separator: Int,
) -> Any:
    """Return the trees as UTF-8, separated by the byte `separator`.

    A mark is written as a number, or as the name with that number if there are names. Internal
    nodes take names only if `inner_names`. With `inner_levels`, their marks are levels, whose
    differences are written as the lengths. A length of NaN is left out.
    """
    size: Int = len(arities)
    has_names: Flag = len(name_ends) > 0
    has_lengths: Flag = len(lengths) > 0
    largest: Int = 0
    room: Int = 2 * size + 2 * len(starts) + _LENGTH_ROOM * len(lengths)
    for node in range(size):
        largest = max(largest, marks[node])
        if has_names and marks[node] and (inner_names or not arities[node]):
            room += name_ends[marks[node]] - name_ends[marks[node] - 1]
    room += size * (len(str(largest)) * (1 + inner_levels) + inner_levels)
    result = bytearray(room)
    out: Bytes = result
    # For each open node, the node and the number of its children that are still to come.
    stack: Ints = zeros("i", 2 * size + 2)
    at: Int = 0
    with cython.nogil:
        for row in range(len(starts) - 1):
            top: Int = 0
            for reached in range(starts[row], starts[row + 1]):
                if arities[reached]:
                    top += 2
                    stack[top - 1], stack[top] = reached, arities[reached]
                    out[at] = ord("(")
                    at += 1
                    continue
                node = reached
                while True:
                    mark: Int = marks[node]
                    level: Int = mark if inner_levels and arities[node] else 0
                    if mark and has_names and (inner_names or not arities[node]):
                        for i in range(name_ends[mark - 1], name_ends[mark]):
                            out[at] = names[i]
                            at += 1
                    elif mark and not level:
                        at = put_integer(out, at, mark, 1)
                    # Only NaN differs from itself.
                    if has_lengths and lengths[node] == lengths[node]:
                        out[at] = ord(":")
                        end: Int = put_decimal(out, at + 1, lengths[node])
                        at = end if end >= 0 else _put_repr(out, at + 1, lengths[node])
                    elif inner_levels and top:
                        out[at] = ord(":")
                        at = put_integer(out, at + 1, marks[stack[top - 1]] - level, 1)
                    if not top:
                        break
                    stack[top] -= 1
                    at += 1
                    if stack[top]:
                        out[at - 1] = ord(",")
                        break
                    out[at - 1] = ord(")")
                    node = stack[top - 1]
                    top -= 2
            out[at], out[at + 1] = ord(";"), separator
            at += 2
    return memoryview(result)[: max(at - 1, 0)]

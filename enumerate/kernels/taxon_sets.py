"""Write the clades or splits of a tree as sets of taxa, and read such sets.

A set of n taxa is a string of ⌈n/8⌉ bytes, in which taxon i is bit 7 − i mod 8 of byte ⌊i/8⌋.
Two sets are equal just if their strings are, and the greater string has the first taxon in which
they differ.
"""

from typing import Any

import cython

from enumerate.kernels.words import Bytes, Flag, Int, Ints, zeros

_FIRST_BIT = cython.declare(cython.int, 0x80)


def of_tree(arities: Ints, taxa: Ints, rooted: Flag) -> list[bytes]:
    """Return the set of each inner edge, once. `taxa` numbers the leaves from left to right.

    If not `rooted`, the set is the smaller side, or of two equal sides the one with taxon 0.
    No node may have exactly one child.
    """
    n: Int = len(taxa)
    width: Int = (n + 7) >> 3
    inner: Int = len(arities) - n
    # Each inner node has a row of the table, and the rows are in preorder.
    table = bytearray(inner * width + 1)
    rows: Bytes = table
    sizes: Ints = zeros("i", inner + 1)
    # Nodes are read backwards. A finished subtree is its row, or −1 − t if it is the taxon t.
    stack: Ints = zeros("i", n + 1)
    top: Int = 0
    leaf: Int = n
    row: Int = inner
    with cython.nogil:
        for node in range(len(arities) - 1, -1, -1):
            if arities[node] == 0:
                leaf -= 1
                stack[top] = -1 - taxa[leaf]
            else:
                row -= 1
                for _ in range(arities[node]):
                    top -= 1
                    child: Int = stack[top]
                    if child < 0:
                        taxon: Int = -1 - child
                        rows[row * width + (taxon >> 3)] |= _FIRST_BIT >> (taxon & 7)
                        sizes[row] += 1
                    else:
                        for byte in range(width):
                            rows[row * width + byte] |= rows[child * width + byte]
                        sizes[row] += sizes[child]
                stack[top] = row
            top += 1
        # Without a root, its two edges are one. That of row 1 repeats the other or leads to a leaf.
        first: Int = 2 if not rooted and arities[0] == 2 else 1
        if not rooted:
            for row in range(first, inner):
                has_first: Flag = rows[row * width] >= _FIRST_BIT
                if 2 * sizes[row] > n or (2 * sizes[row] == n and not has_first):
                    for byte in range(width):
                        rows[row * width + byte] ^= rows[byte]
    text: bytes = bytes(table)
    return [text[row * width : (row + 1) * width] for row in range(first, inner)]


def members(taxon_set: bytes, items: list[Any]) -> list[Any]:
    """Return the item of each taxon of the set, in order."""
    found = []
    for byte in range(len(taxon_set)):
        bits: Int = taxon_set[byte]
        if bits:
            for bit in range(8):
                if bits & (_FIRST_BIT >> bit):
                    found.append(items[8 * byte + bit])
    return found

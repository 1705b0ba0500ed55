"""Uniform trees that are drawn as walks. docs/methods.md proves that each law is exact."""

from typing import Any

import cython

from enumerate.kernels.bits import Bits
from enumerate.kernels.words import Flag, Int, Ints, Long, Longs, zeros

__all__ = ["Bits", "duplication_sequences", "renewal_trees"]


@cython.cfunc
@cython.nogil
@cython.exceptval(-1)
def _is_accepted(bits: Bits, n: Int, nodes: Int, mode: Int, total: Long) -> Int:
    """With chance g(nodes)/g(mode), where g(k + 1)/g(k) = Z·(n + k)/(k + 1) and Z = total/2^32."""
    k: Long
    for k in range(min(nodes, mode), max(nodes, mode)):
        rise: Long = total * (n + k)
        fall: Long = k + 1 << 32
        if bits.below(max(rise, fall)) >= min(rise, fall):
            return 0
    return 1


def renewal_trees(
    bits: Bits, n: Int, rows: Int, choice: Any, total: Long, mode: Int, labeled: Flag
) -> tuple[Any, Any, Any]:
    """Plane trees of n > 1 leaves, each as likely as the product of its arities' chances.

    Arities are drawn from `choice` until they have n leaves; an arity of 0 ends the attempt.
    They are shuffled among the leaves, and the cycle lemma turns that word into a tree.
    """
    bounds: Longs = choice.bounds
    values: Ints = choice.values
    settle = choice.settle
    block = zeros("i", rows * (2 * n - 1)), zeros("i", rows * (2 * n - 1)), zeros("i", rows + 1)
    arities: Ints = block[0]
    marks: Ints = block[1]
    starts: Ints = block[2]
    drawn: Ints = zeros("i", n + 1)
    word: Ints = zeros("i", 2 * n)
    row: Int = 0
    with cython.nogil:
        while row < rows:
            leaves: Int = 1
            nodes: Int = 0
            while leaves < n:
                arity = bits.outcome(bounds, values, settle)
                drawn[nodes] = arity
                leaves += arity - 1 if arity else n
                nodes += 1
            if leaves > n or not _is_accepted(bits, n, nodes, mode, total):
                continue
            size: Int = n + nodes
            height: Int = 0
            lowest: Int = 0
            cut: Int = 0
            for i in range(size):
                is_node: Int = bits.below(size - i) < nodes
                nodes -= is_node
                word[i] = drawn[nodes] * is_node
                height += word[i] - 1
                if height < lowest:
                    lowest, cut = height, i + 1
            if labeled:
                bits.shuffle(drawn, 0, n, 1)
            for i in range(size):
                arity = word[cut + i if cut + i < size else cut + i - size]
                arities[starts[row] + i] = arity
                if labeled and not arity:
                    leaves -= 1
                    marks[starts[row] + i] = drawn[leaves]
            starts[row + 1] = starts[row] + size
            row += 1
    return block[0][: starts[rows]], block[1][: starts[rows]], block[2]


def duplication_sequences(bits: Bits, n: Int, rows: Int, rooted: Flag) -> Any:
    """Rows k_2, ..., k_n of uniform duplication trees.

    i − 2 − k_i is the height before the i-th node in the walk of a ternary tree, which is drawn
    step by step. Over 9% of the walks have no k < 0, and the others mostly fail at once.
    """
    result = zeros("i", rows * (n - 1))
    sequences: Ints = result
    with cython.nogil:
        for row in range(rows):
            done: Long = 0
            trees: Long = 1
            while done < n - 1:
                nodes: Long = n - 1 - done
                if trees > 1 and bits.below(trees * (3 * nodes + trees - 1)) >= nodes * (trees + 2):
                    trees -= 1
                elif trees - 1 > done:
                    done, trees = 0, 1
                else:
                    sequences[row * (n - 1) + done] = done - trees + 1
                    done, trees = done + 1, trees + 2
            if n > 2 and not rooted:
                sequences[row * (n - 1) + 1] = 1
    return result

"""Draw random trees as lattice walks, or from the root down.

docs/methods.md proves that the distributions are exact, and `words.py` describes a block. A
`choice` has the `bounds`, `values` and `settle` that `Bits.outcome` takes.
"""

from typing import Any

import cython

from enumerate.kernels.bits import Bits
from enumerate.kernels.recursive import WORD_UNIT, Bounds, check_opcodes, streams, trees_of
from enumerate.kernels.words import Flag, Int, Ints, Long, Longs, Real, Reals, zeros

__all__ = [
    "Bits",
    "Bounds",
    "binary_shapes",
    "check_opcodes",
    "duplication_sequences",
    "joined_lineages",
    "renewal_trees",
    "split_trees",
    "streams",
    "tied_nodes",
    "trees_of",
]

# An integer of 48 random bits times this is a real in [0, 1).
_LONG_WORD_UNIT = cython.declare(Real, 2.0**-48)


@cython.cfunc
@cython.nogil
@cython.exceptval(-1)
def _is_accepted(bits: Bits, n: Int, nodes: Int, mode: Int, total: Long) -> Int:
    """Return 1 with probability g(nodes)/g(mode), and 0 otherwise.

    Here g(k + 1)/g(k) = Z·(n + k)/(k + 1), with Z = total/2^32.
    """
    k: Long
    for k in range(min(nodes, mode), max(nodes, mode)):
        rise: Long = total * (n + k)
        fall: Long = (k + 1) << 32
        if bits.below(max(rise, fall)) >= min(rise, fall):
            return 0
    return 1


def renewal_trees(
    bits: Bits, n: Int, rows: Int, choice: Any, total: Long, mode: Int, labeled: Flag
) -> tuple[Any, Any, Any]:
    """Draw a block of plane trees of n > 1 leaves, weighted by their arities' probabilities.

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
    """Draw uniform duplication trees, each as a row k_2, ..., k_n.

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


def split_trees(bits: Bits, n: Int, rows: Int, table: Any, margin: Real) -> tuple[Any, Any]:
    """Draw binary trees from a Markov branching model, with a uniform labeling of each.

    Return the arities in preorder, with each smaller side first, and rows of n labels.

    The probability of a split (a, b) of m is (scales[m] + size_scales[m]·a·b)·units[a]·units[b]
    over units[m]. A running sum of those is off by less than `margin` for each term. A uniform real
    that comes that close to a sum is left to `table.settle`.
    """
    units: Reals = table.units
    scales: Reals = table.scales
    size_scales: Reals = table.size_scales
    result = zeros("i", rows * (2 * n - 1)), zeros("i", rows * n)
    arities: Ints = result[0]
    labels: Ints = result[1]
    pending: Ints = zeros("i", n + 1)
    with cython.nogil:
        for row in range(rows):
            top: Int = 0
            pending[0] = n
            for node in range(row * (2 * n - 1), (row + 1) * (2 * n - 1)):
                m: Int = pending[top]
                if m == 1:
                    top -= 1
                    continue
                a: Int = 1
                if m > 3:
                    word: Long = bits.word() << 16
                    word |= bits.half()
                    rest: Real = word * _LONG_WORD_UNIT
                    while a < m // 2:
                        weight: Real = scales[m] + size_scales[m] * a * (m - a)
                        rest -= 2 * weight * (units[m - a] / units[m]) * units[a]
                        if rest < -margin * a:
                            break
                        if rest <= margin * a:
                            with cython.gil:
                                a = table.settle(bits, m, word)
                            break
                        a += 1
                arities[node], pending[top], pending[top + 1] = 2, m - a, a
                top += 1
            bits.shuffle(labels, row * n, n, 1)
    return result


def binary_shapes(bits: Bits, n: Int, rows: Int, table: Any, margin: Real) -> Any:
    """Draw the arities of uniform binary shapes, with children in decreasing order of rank.

    `table.units` are the counts, scaled. A shape splits off a < m/2 leaves; or has two independent
    halves; or else the same half twice, which is a = 0. Close calls are left to `table.settle`.
    """
    units: Reals = table.units
    result = zeros("i", rows * (2 * n - 1))
    # Until the end, this holds the size of each node's smaller side, by which shapes are ordered.
    sides: Ints = result
    # A stack of sizes. The entry −2a − 1 repeats the last half of a leaves, and −2a sorts two.
    pending: Ints = zeros("i", 2 * n + 2)
    node: Int = 0
    with cython.nogil:
        for _ in range(rows):
            top: Int = 0
            pending[0] = n
            while top >= 0:
                m: Int = pending[top]
                top -= 1
                if m < 0:
                    node += _finish_halves(sides, node, 2 * (-m >> 1) - 1, -m & 1)
                    continue
                if m < 4:
                    for i in range(m - 1):
                        sides[node + i] = 1
                    node += 2 * m - 1
                    continue
                word: Long = bits.word()
                rest: Real = word * WORD_UNIT * units[m]
                a: Int = 0
                for i in range(1, m // 2 + 1):
                    rest -= units[i] * units[m - i] * (0.5 if 2 * i == m else 1.0)
                    if rest < -margin * units[m]:
                        a = i
                        break
                    if rest <= margin * units[m]:
                        with cython.gil:
                            a = table.settle(bits, m, word)
                        break
                sides[node], node = a if a else m // 2, node + 1
                if 2 * a == m:
                    top += 1
                    pending[top] = -m
                if a:
                    pending[top + 1], pending[top + 2] = a, m - a
                else:
                    pending[top + 1], pending[top + 2] = -m - 1, m // 2
                top += 2
        for i in range(node):
            sides[i] = 2 * (sides[i] > 0)
    return result


@cython.cfunc
@cython.inline
@cython.nogil
@cython.exceptval(check=False)
def _finish_halves(sides: Ints, end: Int, size: Int, is_repeated: Int) -> Int:
    """Repeat the half that ends at `end`, or sort the last two. Return the number of new nodes."""
    if is_repeated:
        for i in range(end, end + size):
            sides[i] = sides[i - size]
        return size
    at: Int = end - size
    while at < end and sides[at] == sides[at - size]:
        at += 1
    if at < end and sides[at] > sides[at - size]:
        for i in range(at, end):
            sides[i], sides[i - size] = sides[i - size], sides[i]
    return 0


def tied_nodes(bits: Bits, n: Int, choice: Any, allowed: Ints) -> tuple[Any, Any]:
    """Draw the arities and levels of the nodes of a uniform ranked tree with ties, lowest first.

    Each level closes some of the gaps between the lineages, and `choice` draws how many. The level
    is kept with probability Π 2^(d − 1)/d! over the arities d of its nodes, which must be
    `allowed`. Otherwise the whole tree is started again.
    """
    bounds: Longs = choice.bounds
    values: Ints = choice.values
    settle = choice.settle
    result = zeros("i", n), zeros("i", n)
    arities: Ints = result[0]
    levels: Ints = result[1]
    gaps: Ints = zeros("i", n + 1)
    nodes: Int = 0
    level: Int = 0
    m: Int = n
    with cython.nogil:
        while m > 1:
            closed: Int = bits.outcome(bounds, values, settle)
            level += 1
            if 0 < closed < m and _close_gaps(bits, gaps, closed, m - 1, allowed):
                for i in range(closed):
                    # Each run of adjacent gaps is one node.
                    if i == 0 or gaps[i] > gaps[i - 1] + 1:
                        arities[nodes] = 2
                        nodes += 1
                    else:
                        arities[nodes - 1] += 1
                    levels[nodes - 1] = level
                m -= closed
            else:
                m, nodes, level = n, 0, 0
    return result[0][:nodes], result[1][:nodes]


def joined_lineages(bits: Bits, n: Int, arities: Ints, levels: Ints) -> Any:
    """Give each node uniformly chosen lineages from below its level, and return the parents.

    The result has the n leaves first and then the nodes, with −1 for no parent.
    """
    result = zeros("i", 2 * n - 1)
    parents: Ints = result
    lineages: Ints = zeros("i", n)
    nodes: Int = len(arities)
    with cython.nogil:
        for i in range(2 * n - 1):
            parents[i] = -1
        for i in range(n):
            lineages[i] = i
        m: Int = n
        first: Int = 0
        for node in range(nodes):
            for _ in range(arities[node]):
                at: Int = bits.below(m)
                m -= 1
                parents[lineages[at]], lineages[at] = n + node, lineages[m]
            while first <= node and node + 1 < nodes and levels[node + 1] != levels[node]:
                lineages[m] = n + first
                m, first = m + 1, first + 1
    return result


@cython.cfunc
@cython.nogil
@cython.exceptval(-1)
def _close_gaps(bits: Bits, gaps: Ints, closed: Int, size: Int, allowed: Ints) -> Int:
    """Put `closed` distinct gaps out of `size` into `gaps`, in order. Return 1 if they are kept."""
    for i in range(closed):
        gap: Int = bits.below(size - i)
        at: Int = 0
        while at < i and gaps[at] <= gap:
            gap, at = gap + 1, at + 1
        for later in range(i, at, -1):
            gaps[later] = gaps[later - 1]
        gaps[at] = gap
    arity: Int = 1
    for i in range(closed):
        arity += 1
        if arity > 2 and bits.below(arity) >= 2:
            return 0
        if i + 1 == closed or gaps[i + 1] > gaps[i] + 1:
            if not allowed[min(arity, len(allowed) - 1)]:
                return 0
            arity = 1
    return 1

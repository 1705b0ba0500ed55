"""The parsimony score of unordered states on a tree, by Hartigan's form of Fitch's algorithm.

Each node has a set of best states: those that lie in the sets of the most children. Every other
child costs one change. A set is a row of `width` words, with a bit for each state. The nodes are
visited in reverse preorder, so the sets of a node's children are the top rows of a stack.

`states` holds a number from 0 to `state_count` − 1 for each leaf, from left to right.
"""

from typing import Any

import cython

from enumerate.kernels.bits import Bits
from enumerate.kernels.words import Constant, Int, Ints, Long, Longs, zeros

__all__ = ["Bits", "permuted_scores", "score"]

# The states that one word holds. Its sign bit stays clear, so that C and Python agree.
_WORD_STATES = cython.declare(Constant, 63)
# The number of children of a node has at most this many binary digits.
_MOST_DIGITS = cython.declare(Constant, 32)


def score(arities: Ints, states: Ints, state_count: Int) -> int:
    """Return the least number of changes that explains the states of the leaves."""
    width: Int = (state_count + _WORD_STATES - 1) // _WORD_STATES
    sets: Longs = zeros("q", len(states) * width)
    return _score(arities, states, width, sets, zeros("q", _MOST_DIGITS * width))


def permuted_scores(bits: Bits, arities: Ints, states: Ints, state_count: Int, rows: Int) -> Any:
    """Return the scores of `rows` uniform permutations of the states."""
    n: Int = len(states)
    width: Int = (state_count + _WORD_STATES - 1) // _WORD_STATES
    sets: Longs = zeros("q", n * width)
    votes: Longs = zeros("q", _MOST_DIGITS * width)
    permuted: Ints = zeros("i", n)
    result = zeros("i", rows)
    scores: Ints = result
    with cython.nogil:
        for row in range(rows):
            for i in range(n):
                j: Int = bits.below(i + 1)
                permuted[i] = permuted[j]
                permuted[j] = states[i]
            scores[row] = _score(arities, permuted, width, sets, votes)
    return result


@cython.cfunc
@cython.nogil
@cython.exceptval(check=False)
def _score(arities: Ints, states: Ints, width: Int, sets: Longs, votes: Longs) -> Int:
    one: Long = 1
    changes: Int = 0
    top: Int = 0
    leaf: Int = len(states)
    for node in range(len(arities) - 1, -1, -1):
        arity: Int = arities[node]
        if arity == 0:
            leaf -= 1
            if width == 1:
                sets[top] = one << states[leaf]
            else:
                for word in range(width):
                    sets[top * width + word] = 0
                state: Int = states[leaf]
                sets[top * width + state // _WORD_STATES] = one << state % _WORD_STATES
        elif arity == 2 and width == 1:
            top -= 2
            common: Long = sets[top] & sets[top + 1]
            is_change: Long = common == 0
            sets[top] = common | ((sets[top] | sets[top + 1]) & -is_change)
            changes += is_change
        else:
            top -= arity
            changes += arity - _vote(sets, top * width, arity, width, votes)
        top += 1
    return changes


@cython.cfunc
@cython.inline
@cython.nogil
@cython.exceptval(check=False)
def _vote(sets: Longs, start: Int, arity: Int, width: Int, votes: Longs) -> Int:
    """Replace the set at `start` by the states in most of the `arity` sets, and return that number.

    Row d of `votes` holds binary digit d of every state's count. It is zero between calls.
    """
    for child in range(arity):
        for word in range(width):
            carry: Long = sets[start + child * width + word]
            sets[start + word] |= carry
            place: Int = word
            while carry:
                votes[place] ^= carry
                carry &= ~votes[place]
                place += width
    digits: Int = 0
    while arity >> digits:
        digits += 1
    most: Int = 0
    for digit in range(digits - 1, -1, -1):
        leading: Long = 0
        for word in range(width):
            leading |= sets[start + word] & votes[digit * width + word]
        most = 2 * most + (leading != 0)
        for word in range(width):
            if leading:
                sets[start + word] &= votes[digit * width + word]
            votes[digit * width + word] = 0
    return most

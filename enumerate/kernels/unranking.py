"""Unrank consecutive objects of a decomposition in machine words.

The decomposition is one array, which `exact/listing.py` fills on demand. It has four records:

    slot     the address of a state, or 0 if the state has not been entered yet
    state    the number of branches, the first rank of each, and the address of each
    branch   an action and its size, the numbers of notes and of parts, the notes, and the
             parts from the last to the first
    part     a slot, the count, the number of objects, whether they may repeat, and a first rank

Ranks are below `RANK_LIMIT`. So every greater count acts alike, and is stored as that limit.
"""

import cython

from enumerate.kernels.words import Constant, Int, Ints, Long, Longs, Nothing, Real, zeros

# What a branch does besides writing its notes: nothing; write its digit; pass a leaf; or move the
# labels that its digit picks to the front of the next ones, perhaps along with the least.
_PLAIN = cython.declare(Constant, 0)
_DIGIT = cython.declare(Constant, 1)
_LEAF = cython.declare(Constant, 2)
_SPLIT = cython.declare(Constant, 3)
_SPLIT_WITH_LEAST = cython.declare(Constant, 4)
PLAIN, DIGIT, LEAF, SPLIT, SPLIT_WITH_LEAST = _PLAIN, _DIGIT, _LEAF, _SPLIT, _SPLIT_WITH_LEAST

_BRANCH_HEADER = cython.declare(Constant, 4)
_PART_WIDTH = cython.declare(Constant, 5)
_NO_ROOM = cython.declare(Constant, -1)
NO_ROOM = _NO_ROOM

# Neighbours in a listing share most of their parts. Without labels, a part is copied from where it
# was last written. A hash table of this many entries holds its slot, rank, start and end.
_RECENT = cython.declare(Constant, 1024)
_SCATTER = cython.declare(Constant, 37)
# On the stack, this comes with the start of a part that is finished, above its slot and rank.
_FINISHED = cython.declare(Constant, -1)

# A binomial coefficient is found in fewer than 64 steps, each a product and a division by the
# step's number. So if a product passes 2^62, then the coefficient passes 2^56.
_LARGEST_PRODUCT = cython.declare(Long, 1 << 62)
RANK_LIMIT = 1 << 56


@cython.cfunc
@cython.nogil
@cython.exceptval(check=False)
def _binomial(n: Long, k: Long) -> Long:
    """Return C(n, k), or perhaps another number above `RANK_LIMIT` if it is above that."""
    if n < k:
        return 0
    k = min(k, n - k)
    result: Long = n - k + 1 if k else 1
    for j in range(2, k + 1):
        product: Real = result
        if product * (n - k + j) > _LARGEST_PRODUCT:
            return _LARGEST_PRODUCT
        result = result * (n - k + j) // j
    return result


@cython.cfunc
@cython.nogil
@cython.exceptval(check=False)
def _greatest_element(rank: Long, size: Long) -> Long:
    """Return the greatest element of the set with this size and colexicographic rank."""
    if size == 1:
        return rank
    element: Long = size - 1
    step: Long = 1
    while _binomial(element + step, size) <= rank:
        element += step
        step *= 2
    while step > 1:
        step //= 2
        if _binomial(element + step, size) <= rank:
            element += step
    return element


@cython.cfunc
@cython.nogil
@cython.exceptval(check=False)
def _move_to_front(labels: Ints, start: Int, size: Int, rank: Long) -> Nothing:
    """Move the subset of this size and rank to `start`, keeping it and the rest in order."""
    for left in range(size, 0, -1):
        element: Long = _greatest_element(rank, left)
        rank -= _binomial(element, left)
        # The greater labels of the subset have already moved in front of this one.
        end: Int = start + element + size - left
        label: Int = labels[end]
        for place in range(end, start, -1):
            labels[place] = labels[place - 1]
        labels[start] = label


def write_objects(
    table: Longs,
    root: Int,
    first: Long,
    rows: Int,
    row: Int,
    written: Int,
    stream: Ints,
    labels: Ints,
    pending: Longs,
) -> tuple[int, int, int]:
    """Write the notes and labels of the ranks from `first + row` up to `first + rows`.

    `written` entries of the stream are in use, and `pending` is room for a stack. Return the new
    `row` and `written`, and what stopped the work: an empty slot, `NO_ROOM`, or 0 at the end.
    """
    n: Int = len(labels) // rows
    obstacle: Int = 0
    recent: Longs = zeros("q", 4 * _RECENT)
    entry: Int
    with cython.nogil:
        while row < rows and not obstacle:
            at: Int = written
            leaf: Int = row * n
            for i in range(n):
                labels[leaf + i] = i + 1
            pending[0], pending[1] = root, first + row
            top: Int = 2
            while top and not obstacle:
                top -= 2
                if pending[top] == _FINISHED:
                    top -= 2
                    entry = 4 * ((pending[top] * _SCATTER + pending[top + 1]) % _RECENT)
                    recent[entry], recent[entry + 1] = pending[top], pending[top + 1]
                    recent[entry + 2], recent[entry + 3] = pending[top + 3], at
                    continue
                state: Int = table[pending[top]]
                rank: Long = pending[top + 1]
                if not state:
                    obstacle = pending[top]
                    break
                if not n:
                    entry = 4 * ((pending[top] * _SCATTER + rank) % _RECENT)
                    source: Int = recent[entry + 2]
                    length: Int = recent[entry + 3] - source
                    if top + 4 > len(pending) or at + length > len(stream):
                        obstacle = _NO_ROOM
                        break
                    if recent[entry] == pending[top] and recent[entry + 1] == rank:
                        for i in range(length):
                            stream[at + i] = stream[source + i]
                        at += length
                        continue
                    pending[top + 2], pending[top + 3] = _FINISHED, at
                    top += 4
                low: Int = state + 1
                high: Int = low + table[state]
                while high - low > 1:
                    middle: Int = (low + high) // 2
                    if table[middle] <= rank:
                        low = middle
                    else:
                        high = middle
                rank -= table[low]
                branch: Int = table[low + table[state]]
                notes: Int = table[branch + 2]
                if at + notes >= len(stream):
                    obstacle = _NO_ROOM
                    break
                for i in range(notes):
                    stream[at + i] = table[branch + _BRANCH_HEADER + i]
                at += notes
                part: Int = branch + _BRANCH_HEADER + notes
                for _ in range(table[branch + 3]):
                    times: Int = table[part + 2]
                    if top + 2 * times > len(pending):
                        obstacle = _NO_ROOM
                        break
                    within: Long = rank
                    if rank < table[part + 1]:
                        rank = 0
                    else:
                        within, rank = rank % table[part + 1], rank // table[part + 1]
                    for i in range(times - 1, -1, -1):
                        element: Long = _greatest_element(within, i + 1)
                        if i:
                            within -= _binomial(element, i + 1)
                        pending[top + 2 * i] = table[part]
                        pending[top + 2 * i + 1] = element - i * table[part + 3] + table[part + 4]
                    top += 2 * times
                    part += _PART_WIDTH
                if obstacle:
                    break
                action: Int = table[branch]
                if action == _DIGIT:
                    stream[at] = rank
                    at += 1
                elif action == _LEAF:
                    leaf += 1
                elif action == _SPLIT:
                    _move_to_front(labels, leaf, table[branch + 1], rank)
                elif action == _SPLIT_WITH_LEAST:
                    _move_to_front(labels, leaf + 1, table[branch + 1] - 1, rank)
            if not obstacle:
                row, written = row + 1, at
    return row, written, obstacle

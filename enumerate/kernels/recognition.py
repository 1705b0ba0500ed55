"""Recognize duplication trees by the test of Gascuel, Hendy, Jean-Marie and McLachlan.

The test undoes the leftmost visible event, and repeats. `arities` and `parents` have an entry for
each node in preorder, and `places` has the position of each leaf along the locus, from 0.
"""

from typing import Any

import cython

from enumerate.kernels.words import Flag, Int, Ints, zeros


def undone_events(
    arities: Ints, parents: Ints, places: Ints, rooted: Flag
) -> tuple[Any, Any] | None:
    """Undo the duplication events of a tree, or return None if it is not a duplication tree.

    Return the pairs (k, r) from the last event back, and for each node whether its event copied
    several segments. The events must lead back to one segment, or to three without a root.

    The time is linear, as an event of r segments costs O(r).
    """
    n: Int = len(places)
    size: Int = len(arities)
    found = zeros("i", 2 * n), zeros("i", size)
    events: Ints = found[0]
    multiple: Ints = found[1]
    # The xor of the neighbours that a node has left. For a segment, that is its parent.
    link: Ints = zeros("i", size)
    unread: Ints = zeros("i", n)
    # For each segment read: how far left its twin is, and how many in a row have that distance.
    read: Ints = zeros("i", n + 1)
    distances: Ints = zeros("i", n + 1)
    runs: Ints = zeros("i", n + 1)
    first_child: Ints = zeros("i", size + 1)
    least: Int = 1 if rooted else 3
    waiting: Int = 0
    top: Int = 0
    end: Int = 0
    with cython.nogil:
        link[0] = size if rooted else 0
        for node in range(1, size):
            link[node] ^= parents[node]
            link[parents[node]] ^= node
            if not arities[node]:
                unread[n - 1 - places[waiting]] = node
                waiting += 1
        while waiting and n > least:
            top, waiting = top + 1, waiting - 1
            read[top] = unread[waiting]
            parent: Int = link[read[top]]
            r: Int = top - first_child[parent] if first_child[parent] else 0
            first_child[parent] = top - r
            distances[top], runs[top] = r, runs[top - 1] + 1 if r == distances[top - 1] else 1
            if runs[top] != r:
                continue
            events[end], events[end + 1] = waiting, r
            for i in range(top, top - r, -1):
                parent = link[read[i]]
                link[parent] ^= read[i - r] ^ read[i]
                unread[waiting], multiple[parent] = parent, r > 1
                waiting += 1
            end, top, n = end + 2, top - 2 * r, n - r
    return None if n > least else (found[0][:end], found[1])


def places_of(numbers: Ints) -> Any:
    """Return each number less one, or None unless they are a permutation of 1 to n."""
    result = zeros("i", len(numbers))
    places: Ints = result
    seen: Ints = zeros("i", len(numbers))
    for i in range(len(numbers)):
        if not 0 < numbers[i] <= len(numbers) or seen[numbers[i] - 1]:
            return None
        places[i], seen[numbers[i] - 1] = numbers[i] - 1, 1
    return result

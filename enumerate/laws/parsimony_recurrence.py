"""The polynomial whose term x^a·y^s counts the labelings of a tree with a ones and score s.

With two states, a subtree is cheapest with its root in state 0, in state 1, or in either. Call
that its *vote*: −1, +1 or 0. A node follows the majority of its children's votes, and pays one
change for each child in the minority. The children are added one at a time, with a polynomial
for each *lead*, the sum of the votes so far: a vote against the lead costs a factor y.
"""

from collections import defaultdict
from collections.abc import Sequence
from typing import Any, Protocol

from gmpy2 import mpz


class Arithmetic(Protocol):
    """The operations of the recurrence, which may compute polynomials or only record the steps."""

    def monomial(self, ones: int, changes: int) -> Any:
        """Return x^ones·y^changes."""

    def constant(self, value: int) -> Any:
        """Return a positive integer as a polynomial."""

    def sum_of_products(self, pairs: list[tuple[Any, Any]]) -> Any:
        """Return the sum of the products of the pairs."""


def score_polynomial(arities: Sequence[int], arithmetic: Arithmetic) -> Any:
    """Return the polynomial of the tree with these preorder arities."""
    parts = polynomials_by_vote(arities, arithmetic)
    return arithmetic.sum_of_products([(part, arithmetic.monomial(0, 0)) for part in parts])


def polynomials_by_vote(arities: Sequence[int], arithmetic: Arithmetic) -> list[Any]:
    """Return the part of the tree's polynomial for each possible vote of its root."""
    shapes = _distinct_shapes(arities)
    last_use = {child: shape for shape, children in enumerate(shapes) for child in children}
    one, change = arithmetic.monomial(0, 0), arithmetic.monomial(0, 1)
    votes = {0: {-1: one, 1: arithmetic.monomial(1, 0)}}
    for shape, children in enumerate(shapes[1:], 1):
        together = max(1, children.count(0))
        remaining = len(children) - together
        if together > 1:
            leads = _leads_of_leaves(together, remaining, arithmetic)
        else:
            leads = votes[children[0]]
        for child in children[together:]:
            remaining -= 1
            leads = _add_child(leads, votes[child], remaining, change, arithmetic)
        votes[shape] = leads
        for child in set(children):
            if last_use[child] == shape:
                del votes[child]
    return list(votes[len(shapes) - 1].values())


def rooted_at_largest_polytomy(arities: Sequence[int]) -> list[int]:
    """Return the preorder arities of the same unrooted tree, hung from a node of highest degree."""
    arities = [arity for arity in arities if arity != 1]
    neighbors: list[list[int]] = [[] for _ in arities]
    subtrees: list[int] = []
    for node in reversed(range(len(arities))):
        for _ in range(arities[node]):
            child = subtrees.pop()
            neighbors[node].append(child)
            neighbors[child].append(node)
        subtrees.append(node)
    rerooted, waiting = [], [(arities.index(max(arities)), -1)]
    while waiting:
        node, parent = waiting.pop()
        children = [(other, node) for other in neighbors[node] if other != parent]
        rerooted.append(len(children))
        waiting += children
    return rerooted


def _distinct_shapes(arities: Sequence[int]) -> list[tuple[int, ...]]:
    """Return each shape of subtree as the numbers of its children, from the leaf to the root."""
    numbers: dict[tuple[int, ...], int] = {(): 0}
    stack: list[int] = []
    for arity in reversed(arities):
        children = tuple(sorted([stack.pop() for _ in range(arity)]))
        stack.append(numbers.setdefault(children, len(numbers)))
    return list(numbers)


def _capped(lead: int, remaining: int) -> int:
    """Return one value for all the leads that the `remaining` children cannot catch up with."""
    return max(-remaining - 1, min(lead, remaining + 1))


def _leads_of_leaves(leaves: int, remaining: int, arithmetic: Arithmetic) -> dict[int, Any]:
    """Return the polynomial of each lead among sibling leaves, by the binomial theorem."""
    pairs = defaultdict(list)
    ways = mpz(1)
    for ones in range(leaves + 1):
        monomial = arithmetic.monomial(ones, min(ones, leaves - ones))
        pairs[_capped(2 * ones - leaves, remaining)].append((arithmetic.constant(ways), monomial))
        ways = ways * (leaves - ones) // (ones + 1)
    return {lead: arithmetic.sum_of_products(terms) for lead, terms in pairs.items()}


def _add_child(
    leads: dict[int, Any], votes: dict[int, Any], remaining: int, y: Any, arithmetic: Arithmetic
) -> dict[int, Any]:
    """Return the polynomial of each lead after one more child has voted."""
    pairs = defaultdict(list)
    for vote, part in votes.items():
        opposed = arithmetic.sum_of_products([(part, y)]) if vote else part
        for lead, before in leads.items():
            factor = opposed if lead * vote < 0 else part
            pairs[_capped(lead + vote, remaining)].append((before, factor))
    return {lead: arithmetic.sum_of_products(terms) for lead, terms in pairs.items()}

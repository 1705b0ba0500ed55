"""The parsimony scores of all the arrangements of any number of states on the leaves of a tree.

The children of each node are joined one at a time, as in `kernels/parsimony.py`. The labelings of
the leaves so far are grouped by two things:

    usage   how many leaves have each state, packed into one integer
    lags    for each state, by how many children's votes it trails the leading state

A lag that the remaining children cannot make up is capped, so a finished node has lag 0 for its
best states and 1 for the others. Each group has a polynomial that counts its labelings by score,
which is packed into one integer too. The work grows exponentially with the number of states.
"""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from itertools import accumulate

from gmpy2 import comb, mpz

from enumerate.exact.limits import Limit

# A step is one product of two short polynomials, which takes about a third of a microsecond.
QUICK_STEPS = 3_000_000
STEP_LIMIT = Limit(
    "the exact distribution of the parsimony score",
    30 * QUICK_STEPS,
    "steps",
    "Sample it with --draws K.",
)
# A product of long polynomials takes one more step for each of this many pairs of their bits.
_BIT_PAIRS_PER_STEP = 1_500_000
# The forecast takes each usage of a subtree with several leaves to have this many groups.
_FEW_GROUPS = 3

Lags = tuple[int, ...]
# The packed polynomial of each usage and lags.
Groups = dict[int, dict[Lags, mpz]]


def _joins(arities: Sequence[int]) -> Iterator[tuple[int, int]]:
    """Yield the numbers of leaves on the two sides of each join."""
    sizes: list[int] = []
    for arity in reversed(arities):
        first, *others = sorted((sizes.pop() for _ in range(arity)), reverse=True) or [1]
        for size in others:
            yield first, size
            first += size
        sizes.append(first)


def _usage_counts(frequencies: Sequence[int], cap: int) -> list[int]:
    """Return the number of usages of each number of leaves, or `cap` if there are more."""
    counts = [1]
    for frequency in frequencies:
        sums = list(accumulate(counts + [0] * frequency, initial=0))
        counts = [min(cap, sums[m] - sums[max(m - frequency - 1, 0)]) for m in range(1, len(sums))]
        if counts[len(counts) // 2] == cap:
            return [1, len(frequencies)] + [cap] * sum(frequencies)
    return counts


def _joined_lags(lags: Lags, child: Lags, remaining: int) -> tuple[Lags, bool]:
    """Return the lags after the votes of a finished child, and whether the child costs a change."""
    behind = [lag + child_lag for lag, child_lag in zip(lags, child)]
    least = min(behind)
    return tuple([min(lag - least, remaining + 1) for lag in behind]), least > 0


class _TooMuchWork(Exception):
    """The count would take more than the steps that it was given."""


class _Count:
    """One count of the labelings, which keeps track of its steps."""

    def __init__(self, frequencies: Sequence[int], most_steps: float) -> None:
        self._frequencies, self._n, self._steps_left = frequencies, sum(frequencies), most_steps
        self._greatest_score = self._n - max(frequencies)
        labelings = mpz(1)
        for frequency, placed in zip(frequencies, accumulate(frequencies)):
            labelings *= comb(placed, frequency)
        self._slot = labelings.bit_length()
        # A usage has a field for each state. Adding `_room` sets the top bit of an overused one.
        field = self._n.bit_length() + 1
        self._units = [1 << field * state for state in range(len(frequencies))]
        self._full = sum(unit * frequency for unit, frequency in zip(self._units, frequencies))
        self._overused = sum(self._units) << field - 1
        self._room = self._overused - sum(self._units) - self._full

    def _spend(self, steps: int) -> None:
        self._steps_left -= steps
        if self._steps_left < 0:
            raise _TooMuchWork

    def _steps_per_product(self, left_size: int, right_size: int) -> int:
        left, right = (self._slot * min(m, self._greatest_score) for m in (left_size, right_size))
        return 1 + left * right // _BIT_PAIRS_PER_STEP

    def forecast(self, arities: Sequence[int], usages: Sequence[int]) -> int:
        """Return a low estimate of the steps, so that a hopeless count is not begun."""
        steps = 0
        for left, right in _joins(arities):
            pairs = usages[right] * (1 if left + right == self._n else usages[left])
            groups = min(left, _FEW_GROUPS) * min(right, _FEW_GROUPS)
            steps += pairs * groups * self._steps_per_product(left, right)
        return steps

    def _join(self, left: Groups, right: Groups, sizes: tuple[int, int], remaining: int) -> Groups:
        """Add a finished child to the children so far, after which `remaining` are to come."""
        left_lags, right_lags = (
            {lags for groups in side.values() for lags in groups} for side in (left, right)
        )
        self._spend(len(left_lags) * len(right_lags) * len(self._units))
        outcomes = {
            lags: {child: _joined_lags(lags, child, remaining) for child in right_lags}
            for lags in left_lags
        }
        cost, slot = self._steps_per_product(*sizes), self._slot
        joined: Groups = defaultdict(lambda: defaultdict(mpz))
        for usage, groups in left.items():
            if sum(sizes) == self._n:
                partners = [self._full - usage]
            else:
                spare = usage + self._room
                partners = [other for other in right if not (spare + other) & self._overused]
                self._spend(len(right))
            for other in partners:
                sums, child_groups = joined[usage + other], right[other].items()
                self._spend(1 + cost * len(groups) * len(child_groups))
                for lags, polynomial in groups.items():
                    outcome_of = outcomes[lags]
                    for child, factor in child_groups:
                        new_lags, is_change = outcome_of[child]
                        product = polynomial * factor
                        sums[new_lags] += product << slot if is_change else product
        return joined

    def scores(self, arities: Sequence[int]) -> dict[int, mpz]:
        """Return the number of labelings with each score."""
        leaf: Groups = {
            unit: {tuple(int(other != unit) for other in self._units): mpz(1)}
            for unit in self._units
        }
        stack: list[tuple[int, Groups]] = []
        for arity in reversed(arities):
            children = sorted((stack.pop() for _ in range(arity)), key=lambda child: child[0])
            size, groups = children.pop() if children else (1, leaf)
            while children:
                child_size, child = children.pop()
                groups = self._join(groups, child, (size, child_size), len(children))
                size += child_size
            stack.append((size, groups))
        packed = sum(stack[0][1][self._full].values(), mpz(0))
        mask = (mpz(1) << self._slot) - 1
        counts = (packed >> self._slot * score & mask for score in range(self._greatest_score + 1))
        return {score: count for score, count in enumerate(counts) if count}


def score_counts_within(
    arities: Sequence[int], frequencies: Sequence[int], most_steps: float
) -> dict[int, mpz] | None:
    """Count the labelings with each score, or return None if that takes more than `most_steps`.

    `arities` gives the tree in preorder, and `frequencies` the number of leaves in each state.
    """
    if len(frequencies) ** 3 > most_steps:
        # The first two leaves alone would take this many steps.
        return None
    count = _Count(frequencies, most_steps)
    if count.forecast(arities, _usage_counts(frequencies, 2**62)) > most_steps:
        return None
    try:
        return count.scores(arities)
    except _TooMuchWork:
        return None

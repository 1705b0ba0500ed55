"""The test of whether the states of the leaves cluster on a tree, known as Slatkin and Maddison's.

The statistic is the parsimony score: the least number of changes of state that the tree needs.
Under the null hypothesis, every arrangement of the observed states on the leaves is equally likely.
"""

import warnings
from array import array
from collections import Counter
from collections.abc import Callable, Mapping
from contextlib import suppress
from random import Random
from typing import Any, NamedTuple

from enumerate.exact.arguments import checked_int, first_few
from enumerate.exact.distribution import Distribution
from enumerate.exact.limits import Limit, LimitError, limit_factor
from enumerate.exact.magnitude import DEFAULT_DIGITS, checked_digits
from enumerate.exact.progress import track
from enumerate.exact.randomness import Seed, generator
from enumerate.exact.threads import threaded_map
from enumerate.formats.states import read_states
from enumerate.kernels import kernels
from enumerate.laws import two_state_parsimony
from enumerate.laws.many_state_parsimony import QUICK_STEPS, STEP_LIMIT, score_counts_within
from enumerate.probability.methods import METHODS
from enumerate.probability.results import requested_method, result_with, sampled_p_value
from enumerate.probability.sampled_laws import default_draws
from enumerate.probability.shape_tests import Significance
from enumerate.structures.rerooting import pruned
from enumerate.structures.tree import Tree, TreeSource, as_tree, nodes_of

# The kernel may keep a bit for each state of each leaf, on each thread.
_SIZE_LIMIT = Limit("the parsimony score", 10**9, "leaves times states")
_SAMPLE_LIMIT = Limit("a sample of parsimony scores", 10**11, "draws times leaves")
# A thread permutes about this many leaves at a time, with a generator of its own.
_LEAVES_PER_TASK = 500_000
_SEED_BITS = 128


class Trait(NamedTuple):
    """A tree in preorder, the number of each leaf's state, and the frequency of each state."""

    arities: "array[int]"
    states: "array[int]"
    frequencies: list[int]

    @classmethod
    def on_tree(cls, tree: Tree, states: Mapping[str, str], note: Callable[[str], None]) -> "Trait":
        """Put the states on the leaves, and prune those that have none."""
        nodes = nodes_of(tree)
        if lacking := sorted(label for label in tree.labels if label not in states):
            note(
                f"leaves without a state are pruned ({len(lacking)} of {tree.n}):"
                f" {first_few(lacking)}"
            )
            nodes = pruned(nodes, states)
        names = [states[label] for label in nodes.leaf_names()]
        frequencies = Counter(names)
        _SIZE_LIMIT.check(len(names) * len(frequencies))
        numbers = {name: number for number, name in enumerate(frequencies)}
        numbered = array("i", map(numbers.__getitem__, names))
        return cls(array("i", nodes.arities), numbered, list(frequencies.values()))

    @property
    def n(self) -> int:
        """The number of leaves."""
        return len(self.states)

    def score(self) -> int:
        """Return the parsimony score."""
        return kernels.parsimony.score(self.arities, self.states, len(self.frequencies))

    def _counted(self, most_steps: float) -> Distribution | None:
        if len(self.frequencies) == 2 and two_state_parsimony.EXACT_LIMIT.allows(self.n):
            counts = two_state_parsimony.score_counts(self.arities, min(self.frequencies))
            return Distribution(counts)
        found = score_counts_within(self.arities, self.frequencies, most_steps)
        return None if found is None else Distribution(found)

    def quick_distribution(self) -> Distribution | None:
        """Return the exact distribution of the score, or None if it would take long."""
        return self._counted(QUICK_STEPS)

    def exact_distribution(self) -> Distribution:
        """Return the exact distribution of the score, or raise a LimitError."""
        most_steps = STEP_LIMIT.size * limit_factor()
        if (distribution := self._counted(most_steps)) is not None:
            return distribution
        if len(self.frequencies) == 2:
            two_state_parsimony.EXACT_LIMIT.check(self.n)
        raise STEP_LIMIT.error(f"{len(self.frequencies)} states on these {self.n} leaves need more")

    def sampled_distribution(self, draws: int | None, seed: Seed) -> Distribution:
        """Return the scores of random permutations. A seed gives the same on any machine."""
        if draws is None:
            draws = default_draws(self.n, is_function=False)
        draws = checked_int(draws, "the number of draws", 1)
        _SAMPLE_LIMIT.check(draws * self.n)
        rng, kernel = generator(seed), kernels.parsimony
        rows = max(1, _LEAVES_PER_TASK // self.n)
        starts = range(0, draws, rows)

        def scores(task: tuple[int, int]) -> Any:
            size, task_seed = task
            bits, state_count = kernel.Bits(Random(task_seed)), len(self.frequencies)
            return kernel.permuted_scores(bits, self.arities, self.states, state_count, size)

        tasks = ((min(rows, draws - start), rng.getrandbits(_SEED_BITS)) for start in starts)
        counts: Counter[int] = Counter()
        for block in track(threaded_map(scores, tasks), "blocks of draws", len(starts)):
            counts.update(block)
        return Distribution(dict[int, Any](counts))


def _inverted(trait: Trait, observed: int, digits: int) -> Significance:
    if len(trait.frequencies) != 2:
        raise ValueError(
            f"the inversion is for two states, and there are {len(trait.frequencies)}; use --exact"
            " or --draws K"
        )
    tails = two_state_parsimony.score_tails(trait.arities, min(trait.frequencies), observed, digits)
    proven = all(tail.proven for tail in tails)
    result: Significance = result_with(
        Significance, observed, *tails, method="inversion", proven=proven
    )
    return result


def _sampled(scores: Distribution, observed: int) -> Significance:
    draws = int(scores.total)
    at_most = int(scores.cdf(observed) * draws)
    at_least = int(scores.sf(observed - 1) * draws)
    lower, upper = sampled_p_value(at_most, draws), sampled_p_value(at_least, draws)
    result = Significance(observed, lower.p_value, upper.p_value)
    result.method, result.draws, result.proven = "sampled", draws, False
    result.p_lower_interval, result.p_upper_interval = lower.interval, upper.interval
    return result


def significance_of_trait(
    trait: Trait, method: str | None, draws: int | None, seed: Seed, digits: int
) -> tuple[Significance, Distribution | None]:
    """Return the test's result, and the exact or sampled distribution if the method gives one."""
    observed = trait.score()
    if method == "inversion":
        return _inverted(trait, observed, digits), None
    if method != "sampled":
        exact = trait.exact_distribution() if method == "exact" else trait.quick_distribution()
        if exact is not None:
            return Significance(observed, exact.cdf(observed), exact.sf(observed - 1)), exact
        if len(trait.frequencies) == 2:
            with suppress(LimitError):
                return _inverted(trait, observed, digits), None
    scores = trait.sampled_distribution(draws, seed)
    return _sampled(scores, observed), scores


def _trait_of(tree: TreeSource, states: Any, column: str | int | None) -> Trait:
    tree = as_tree(tree)
    notes: list[str] = []
    by_label = read_states(states, tree, column, notes.append, must_vary=True)
    trait = Trait.on_tree(tree, by_label, notes.append)
    for note in notes:
        warnings.warn(note, stacklevel=3)
    return trait


def trait_significance(
    tree: TreeSource,
    states: Any,
    *,
    column: str | int | None = None,
    method: str | None = None,
    draws: int | None = None,
    seed: Seed = None,
    digits: int = DEFAULT_DIGITS,
) -> Significance:
    """Test whether the states of the leaves cluster on a tree, by their parsimony score.

    The states are permuted among the leaves. A small `p_lower` means that they cluster.
    Polytomies are taken as they stand, and the root does not matter.

    Parameters
    ----------
    tree : Tree, str or path
        The tree, as anything that `read` takes.
    states : mapping, pandas Series or DataFrame, or path
        The state of each label. Leaves without one, or with None, NaN, "NA" or "?", are pruned
        with a warning.
    column : str or int, optional
        The column of states, by heading or by number from 1, if a table has several.
    method : {"exact", "inversion", "sampled"}, optional
        By default the p-values are exact if that is quick. Otherwise two states use the
        inversion where it applies, and the rest is sampled.
    draws : int, optional
        The number of permutations to sample. Giving it selects the method "sampled".
    seed : int, random.Random or numpy.random.Generator, optional
        The source of the draws.
    digits : int, optional
        The number of significant digits of the inversion.

    Returns
    -------
    Significance
        The score, P(X ≤ score) and P(X ≥ score), with the method that found them.

    Raises
    ------
    ValueError
        If a leaf has two states, if there is a single state, or if no label is a leaf.
    LimitError
        If the tree is too large for the method that was asked for, or there are too many draws.

    Examples
    --------
    >>> tree = Tree("((((a1,a2),a3),b1),((b2,b3),(b4,a4)));")
    >>> trait_significance(tree, {label: label[0] for label in tree.labels})
    Significance(observed=2, p_lower=mpq(1,5), p_upper=mpq(34,35))
    """
    method = requested_method(method, METHODS, draws)
    trait = _trait_of(tree, states, column)
    return significance_of_trait(trait, method, draws, seed, checked_digits(digits))[0]


def parsimony_distribution(
    tree: TreeSource,
    states: Any,
    *,
    column: str | int | None = None,
    draws: int | None = None,
    seed: Seed = None,
) -> Distribution:
    """Count the arrangements of the states on a tree's leaves that have each parsimony score.

    Parameters
    ----------
    tree : Tree, str or path
        The tree, as anything that `read` takes.
    states : mapping, pandas Series or DataFrame, or path
        The state of each label, as for `trait_significance`.
    column : str or int, optional
        The column of a table that holds the states.
    draws : int, optional
        Count this many random arrangements instead of all.
    seed : int, random.Random or numpy.random.Generator, optional
        The source of the draws.

    Returns
    -------
    Distribution
        The number of distinct arrangements, or of draws, with each score.

    Raises
    ------
    ValueError
        If a leaf has two states, if there is a single state, or if no label is a leaf.
    LimitError
        If `draws` is omitted and the exact count would take too long, or there are too many draws.

    Examples
    --------
    >>> tree = Tree("((((a1,a2),a3),b1),((b2,b3),(b4,a4)));")
    >>> dict(parsimony_distribution(tree, {label: label[0] for label in tree.labels}).counts)
    {1: mpz(2), 2: mpz(12), 3: mpz(40), 4: mpz(16)}
    """
    trait = _trait_of(tree, states, column)
    return trait.exact_distribution() if draws is None else trait.sampled_distribution(draws, seed)

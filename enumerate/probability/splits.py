"""How often each split or clade occurs among some trees, their consensus, and monophyly.

The counts are keyed by the whole set of taxa, so no collision of hashes can change one.
"""

from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from fractions import Fraction
from itertools import chain
from typing import Any, NamedTuple

from gmpy2 import mpq

from enumerate.exact.arguments import first_few
from enumerate.exact.limits import Limit
from enumerate.structures.labels import check_distinct, relaxed_spelling
from enumerate.structures.nodes import Nodes
from enumerate.structures.rerooting import pruned
from enumerate.structures.splits import Taxa
from enumerate.structures.tree import Tree, TreeSource, as_trees, nodes_of, tree_of, weight_of

_MEMORY_LIMIT = Limit("the table of distinct splits", 1500, "megabytes")
# What a split takes beside its bits: the header of its string, and its places in the table and in
# the sorted list. A weight that is a fraction takes about as much again.
_BYTES_PER_SPLIT = 130
_SUPPORT_DIGITS = 7


class WeightedTree(NamedTuple):
    """A tree, how a message refers to it, and its weight as an int or an mpq."""

    item: str
    nodes: Nodes
    weight: Any


def weighted_tree(item: str, tree: Tree) -> WeightedTree:
    """Return a tree with the weight of its `[&W]` comment, which pruning then cannot lose."""
    weight = weight_of(tree)
    return WeightedTree(item, nodes_of(tree), 1 if weight == 1 else mpq(weight))


def on_shared_taxa(trees: Iterable[WeightedTree]) -> tuple[Iterator[WeightedTree], list[str]]:
    """Prune the trees to the taxa that they all have. Also return the labels that are lost."""
    trees = list(trees)
    spellings: dict[str, str] = {}
    occurrences = Counter[str]()
    for item, nodes, _ in trees:
        check_distinct(labels := nodes.leaf_names(), item)
        spellings |= {label: relaxed_spelling(label) for label in labels if label not in spellings}
        occurrences.update({spellings[label] for label in labels})
    lost = [label for label, relaxed in spellings.items() if occurrences[relaxed] < len(trees)]
    if not lost:
        return iter(trees), lost
    if not (kept := spellings.keys() - lost):
        raise ValueError("no taxon is in all the trees")
    return (tree._replace(nodes=pruned(tree.nodes, kept)) for tree in trees), lost


class SplitSample:
    """The splits, or if `rooted` the clades, of trees that are read once, one at a time."""

    def __init__(self, trees: Iterable[WeightedTree], rooted: bool) -> None:
        remaining = iter(trees)
        if (first := next(remaining, None)) is None:
            raise ValueError("there are no trees")
        self.taxa, self.rooted = Taxa(first.nodes, first.item), rooted
        self._trees = chain([first], remaining)
        # The weight of the trees that have been read.
        self.total: Any = 0

    def __iter__(self) -> Iterator[tuple[list[bytes], Any]]:
        """Yield the sets and the weight of each tree whose weight is not 0."""
        for item, nodes, weight in self._trees:
            taxon_sets = self.taxa.sets_of(nodes, self.rooted, item)
            if weight:
                self.total += weight
                yield taxon_sets, weight
        if not self.total:
            raise ValueError("every tree has the weight 0")

    def frequencies(self) -> dict[bytes, Any]:
        """Return the total weight of the trees that have each set."""
        frequencies = Counter[bytes]()
        for taxon_sets, weight in self:
            if weight == 1:
                frequencies.update(taxon_sets)
            else:
                for taxon_set in taxon_sets:
                    known = frequencies.get(taxon_set)
                    frequencies[taxon_set] = weight if known is None else known + weight
            _MEMORY_LIMIT.check(len(frequencies) * (_BYTES_PER_SPLIT + self.taxa.n // 8) // 10**6)
        return frequencies

    def by_frequency(self) -> Iterator[tuple[bytes, Any]]:
        """Read the trees, and return each set with its frequency, from the most frequent down."""
        frequencies = self.frequencies()
        order = sorted(frequencies, reverse=True)
        order.sort(key=frequencies.__getitem__, reverse=True)
        return ((taxon_set, frequencies[taxon_set]) for taxon_set in order)

    def consensus(self, threshold: mpq) -> Tree:
        """Return the tree of the sets with a share above `threshold`, or with a share of 1."""
        frequencies = self.frequencies()
        bound = threshold * self.total
        supports = {
            taxon_set: f"{float(mpq(frequency) / self.total):.{_SUPPORT_DIGITS}g}"
            for taxon_set, frequency in frequencies.items()
            if frequency > bound or frequency == self.total
        }
        tree: Tree = tree_of(self.taxa.tree_with(supports), self.rooted)
        return tree

    def group_named(self, names: Sequence[str]) -> bytes:
        """Return the set of the taxa that a user names, or raise if one is unknown."""
        labels = self.taxa.labels
        known = {relaxed_spelling(label): label for label in labels} | dict(zip(labels, labels))
        found = [known.get(name) or known.get(relaxed_spelling(name), "") for name in names]
        if not found:
            raise ValueError("the group names no taxa")
        if unknown := [name for name, label in zip(names, found) if not label]:
            raise ValueError(f"these taxa of the group are not in every tree: {first_few(unknown)}")
        return self.taxa.set_of(found)

    def monophyly(self, group: bytes) -> tuple[Any, list[str]]:
        """Return the frequency of a group, and the taxa that break it, the most frequent first.

        In one tree, those are the other taxa of the smallest clade, or side of an edge, that
        holds the group. If several sides are the smallest, the taxa of them all are named.
        """
        wanted, everything = map(int.from_bytes, (group, self.taxa.set_of(self.taxa.labels)))
        # Every tree has these: all taxa, one taxon, and without a root all taxa but one.
        trivial = [everything, wanted] if wanted.bit_count() == 1 else [everything]
        if not self.rooted:
            others = everything ^ wanted
            bits = (1 << place for place in range(others.bit_length()))
            trivial += [everything ^ bit for bit in bits if others & bit]
        frequency, intruders = 0, Counter[str]()
        for taxon_sets, weight in self:
            sides = list(map(int.from_bytes, taxon_sets))
            if not self.rooted:
                sides += [everything ^ side for side in sides]
            holding = [side for side in sides + trivial if side & wanted == wanted]
            least, union = min(map(int.bit_count, holding)), 0
            for side in holding:
                if side.bit_count() == least:
                    union |= side
            if union == wanted:
                frequency += weight
            for label in self.taxa.labels_in((union ^ wanted).to_bytes(len(group))):
                intruders[label] += weight
        return frequency, [label for label, _ in intruders.most_common()]


def checked_threshold(threshold: Any) -> mpq:
    """Return a share from 1/2 to 1 exactly as it is written, so that 0.6 means 3/5."""
    try:
        # A float is read first, because a huge exponent would take long to expand.
        if "/" in (text := str(threshold)) or 0 < float(text) <= 1:
            share = mpq(Fraction(text))
            if 1 <= 2 * share <= 2:
                return share
    except (ValueError, ZeroDivisionError):
        pass
    raise ValueError(f"the threshold of a consensus must be from 0.5 to 1, not {threshold}")


def _sample_of(source: TreeSource, rooted: bool, shared: bool) -> SplitSample:
    """Return the sample of the trees in an argument of a public function."""

    def weighted_trees() -> Iterator[WeightedTree]:
        for number, tree in enumerate(as_trees(source), 1):
            if rooted and not tree.rooted:
                raise ValueError(f"tree {number} is unrooted, so it has splits but no clades")
            yield weighted_tree(f"tree {number}", tree)

    trees = weighted_trees()
    return SplitSample(on_shared_taxa(trees)[0] if shared else trees, bool(rooted))


def split_frequencies(
    trees: TreeSource, *, rooted: bool = False, shared: bool = False
) -> dict[frozenset[str], Any]:
    """Count the trees that have each split, or each clade.

    Parameters
    ----------
    trees : iterable of Tree, str or path
        The trees, or anything that `read` takes. A `[&W]` comment gives a tree its weight.
    rooted : bool
        Whether to count clades instead of splits.
    shared : bool
        Whether to prune the trees to the taxa that they all have.

    Returns
    -------
    dict
        The total weight of the trees with each split, as an int or an mpq, from the most frequent
        down. The keys are those of `Tree.splits` or `Tree.clades`.

    Raises
    ------
    ValueError
        If the trees have different taxa, a label is missing or repeated, or clades are asked of
        an unrooted tree.
    LimitError
        If the splits would take too much memory.

    Examples
    --------
    >>> found = split_frequencies("((a,b),c,(d,e)); ((a,b),d,(c,e));")
    >>> [(sorted(side), frequency) for side, frequency in found.items()]
    [(['a', 'b'], 2), (['c', 'e'], 1), (['d', 'e'], 1)]
    """
    sample = _sample_of(trees, rooted, shared)
    frequencies = dict(sample.by_frequency())
    return dict(zip(sample.taxa.frozensets(frequencies), frequencies.values()))


def consensus(
    trees: TreeSource, threshold: Any = 0.5, *, rooted: bool = False, shared: bool = False
) -> Tree:
    """Build the tree of the splits, or clades, whose share of the trees is above a threshold.

    Parameters
    ----------
    trees : iterable of Tree, str or path
        The trees, or anything that `read` takes. A `[&W]` comment gives a tree its weight.
    threshold : float or fraction, default 0.5
        A share from 1/2, for the majority rule, to 1, which keeps the splits of all the trees.
    rooted : bool
        Whether to use clades instead of splits, and return a rooted tree.
    shared : bool
        Whether to prune the trees to the taxa that they all have.

    Returns
    -------
    Tree
        A tree without branch lengths, whose internal labels are the shares.

    Raises
    ------
    ValueError
        If `threshold` is out of range, or `split_frequencies` would refuse the trees.

    Examples
    --------
    >>> consensus("((a,b),c,(d,e)); ((a,b),d,(c,e));")
    Tree('((a,b)1,c,d,e);', rooted=False)
    """
    share = checked_threshold(threshold)
    return _sample_of(trees, rooted, shared).consensus(share)

"""Labeled trees. An unrooted one is a rooted tree on the leaves from 2 up, hung from leaf 1."""

from collections.abc import Iterator, Sequence
from itertools import chain, islice
from random import Random

from gmpy2 import mpz

from enumerate.asymptotics import growth
from enumerate.exact.randomness import uniform_digits
from enumerate.exact.ranking import digits_from, rank_digits, unrank_digits
from enumerate.exact.triangle import Move
from enumerate.families.kind import Counting
from enumerate.families.tree_kind import TreeKind
from enumerate.families.trees.grafting import digits_of, grafted_text, prunings, radices, successors
from enumerate.recurrences import labeled
from enumerate.recurrences.laws import binary, multifurcating
from enumerate.structures.canonical import canonical
from enumerate.structures.joining import hung_from_first_leaf
from enumerate.structures.newick_writer import write
from enumerate.structures.nodes import Nodes, assembled

# From so many leaves in all, NumPy repays its import; a batch of that size stays in the cache.
BULK_LEAVES = 30_000
# Listing makes the 2n − 3 trees of one stem at once, which past here would hold too much text.
_LARGEST_SPLICED = 1_000


def binary_text(digits: Sequence[int], rooted: bool) -> str:
    """The tree with these digits, which for an unrooted tree start at the third leaf."""
    first = 1 if rooted else 2
    if len(digits) < BULK_LEAVES:
        text = grafted_text(digits, first) + ";"
    else:
        import numpy as np

        from enumerate.families.trees.bulk import grafted_texts

        [text] = grafted_texts(np.array([digits], dtype=np.int64), first)
    return text if rooted else hung_from_first_leaf(text[:-1])


class _Labeled(TreeKind):
    labeled = True

    def _grown(self, n: int) -> int:
        """The leaves of the rooted tree."""
        return n if self.rooted else n - 1

    def _rooted_nodes(self, nodes: Nodes) -> Nodes:
        """For three leaves or more."""
        if self.rooted:
            return nodes
        arities, names, *_ = canonical(nodes.topology(), rooted=False)
        return Nodes([arities[0] - 1, *arities[2:]], ["", *names[2:]])


class LabeledBinary(_Labeled):
    largest_ranked = 2_000_000
    largest_drawn = 10_000_000

    def __init__(self, rooted: bool) -> None:
        self.rooted = rooted
        if rooted:
            self.name, self.laws = "labeled binary trees", binary.LABELED
            self.counting = Counting(labeled.binary, labeled.binary_table, growth.labeled_binary)
        else:
            self.name, self.laws = "unrooted labeled binary trees", binary.UNROOTED_LABELED
            self.counting = Counting(
                labeled.unrooted_binary,
                labeled.unrooted_binary_table,
                growth.hung_from_a_leaf(growth.labeled_binary),
            )

    def text(self, n: int, rank: mpz) -> str:
        if n == 1:
            return "1;"
        return binary_text(unrank_digits(rank, radices(self._grown(n))), self.rooted)

    def rank(self, n: int, accepted: Nodes) -> mpz:
        if n < 3:
            return mpz(0)
        return rank_digits(digits_of(self._rooted_nodes(accepted)), radices(self._grown(n)))

    def texts(self, n: int, start: mpz) -> Iterator[str]:
        if not 3 < n <= _LARGEST_SPLICED:
            return super().texts(n, start)
        *earlier, last = radices(self._grown(n))
        stem, skipped = divmod(start, last)
        stems = digits_from(stem, earlier)
        batches = (successors(digits, 1 if self.rooted else 2) for digits in stems)
        texts = islice(chain.from_iterable(batches), int(skipped), None)
        return (text + ";" for text in texts) if self.rooted else map(hung_from_first_leaf, texts)

    def draws(self, n: int, rng: Random, draws: int) -> Iterator[str]:
        if n < 3:
            return self.draws_by_rank(n, rng, draws)
        method = self.draws_by_digits if n * draws < BULK_LEAVES else self.draws_in_bulk
        return method(n, rng, draws)

    def draws_by_digits(self, n: int, rng: Random, draws: int) -> Iterator[str]:
        bases = radices(self._grown(n))
        return (binary_text(uniform_digits(rng, bases), self.rooted) for _ in range(draws))

    def draws_in_bulk(self, n: int, rng: Random, draws: int) -> Iterator[str]:
        """The same trees as `draws_by_digits` gives from the same bits."""
        import numpy as np

        from enumerate.exact.bulk_random import digit_rows
        from enumerate.families.trees.bulk import grafted_texts

        bases, batch = (
            np.arange(1, 2 * self._grown(n) - 2, 2, dtype=np.int64),
            max(1, BULK_LEAVES // n),
        )
        for done in range(0, draws, batch):
            digits = digit_rows(rng, bases, min(batch, draws - done))
            if self.rooted:
                yield from grafted_texts(digits)
            else:
                yield from (hung_from_first_leaf(text[:-1]) for text in grafted_texts(digits, 2))


class LabeledMultifurcating(_Labeled):
    """A path through the Ward triangle. A leaf joins a node, counted as the nodes arose, or is
    grafted above a leaf or node, counted likewise with each node just before its leaf."""

    binary = False
    largest_ranked = largest_drawn = 1_000

    def __init__(self, rooted: bool) -> None:
        self.rooted = rooted
        if rooted:
            self.name, self.laws = "labeled multifurcating trees", multifurcating.LABELED
            self.counting = Counting(
                labeled.multifurcating,
                labeled.multifurcating_table,
                growth.labeled_multifurcating.estimate,
            )
        else:
            self.name = "unrooted labeled multifurcating trees"
            self.laws = multifurcating.UNROOTED_LABELED
            self.counting = Counting(
                labeled.unrooted_multifurcating,
                labeled.unrooted_multifurcating_table,
                growth.hung_from_a_leaf(growth.labeled_multifurcating.estimate),
            )

    def text(self, n: int, rank: mpz) -> str:
        if n == 1:
            return "1;"
        first = 1 if self.rooted else 2
        # Node 0 stands above the root. The latest leaf is the greatest, so it always goes last.
        children: list[list[int]] = [[1], []]
        parents, names, internal = [0, 0], ["", str(first)], []
        moves = labeled.WARD.unrank_in_row(self._grown(n), rank)
        for leaf, (rises, choice) in enumerate(moves, first + 1):
            if rises:
                below, node = choice + 1, len(children)
                siblings = children[parents[below]]
                siblings[siblings.index(below)] = node
                children.append([below])
                parents.append(parents[below])
                names.append("")
                internal.append(node)
                parents[below] = node
            host = internal[-1 if rises else choice]
            children[host].append(len(children))
            children.append([])
            parents.append(host)
            names.append(str(leaf))
        text = write(assembled(children, children[0][0], names))
        return text if self.rooted else hung_from_first_leaf(text[:-1])

    def rank(self, n: int, accepted: Nodes) -> mpz:
        if n < 3:
            return mpz(0)
        moves: list[Move] = []
        among_all, among_nodes = {0: 0}, dict[int, int]()
        for leaf, (rises, number) in enumerate(
            list(prunings(self._rooted_nodes(accepted)))[::-1], 1
        ):
            moves.append(Move(rises, (among_all if rises else among_nodes)[number]))
            if rises:
                among_all[2 * leaf - 1], among_nodes[2 * leaf - 1] = (
                    len(among_all),
                    len(among_nodes),
                )
            among_all[2 * leaf] = len(among_all)
        return labeled.WARD.rank_in_row(moves)

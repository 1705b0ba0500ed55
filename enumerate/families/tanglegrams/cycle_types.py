"""Random symmetries of tanglegrams and tangled chains, the first step of sampling them.

A symmetry is drawn with probability proportional to the number of labeled structures that it fixes.
By Burnside's lemma, a uniform structure among those then lies in a uniform isomorphism class
(Billey, Konvalinka and Matsen 2017, Algorithms 3 and 5). Only the cycle type of the symmetry
matters. It is drawn from an exact table, or for large sizes by rejection.
"""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

from gmpy2 import divexact, mpq, mpz

from enumerate.exact.cache import memoised
from enumerate.exact.randomness import Source, below, bernoulli, heads_before_tails, uniform_rank
from enumerate.exact.ranking import locate
from enumerate.recurrences import moved_leaves
from enumerate.recurrences.cycle_sums import Weight, scale, tails
from enumerate.recurrences.tanglegram import Tangling, Term

Levels = Sequence[Sequence[mpz]]

# The envelope for rejection: the bound 26·(2j + 1)/3^j of `moved_leaves` is at most 58/2^j.
_ENVELOPE = 58


class Symmetry(NamedTuple):
    """The cycle lengths on the leaves, in increasing order, and whether the trees are swapped."""

    cycles: list[int]
    twisted: bool = False

    def is_plain(self, tangling: Tangling) -> bool:
        """Tell whether the symmetry swaps no trees and, if they are unrooted, fixes a leaf."""
        return not self.twisted and (tangling.rooted or self.cycles[0] == 1)


class CycleTypes:
    """The cycle types of n·unit leaves whose parts are `unit` times powers of two.

    Each type takes as many consecutive ranks as its weight, so a uniform rank draws a type by
    weight. The weight is a signed sum of products, times `scale`/z. Each item of `sums` holds the
    coefficient of one product, its factors, and its table of tails. Types with more small parts
    come first.
    """

    def __init__(self, n: int, unit: int, sums: Sequence[tuple[int, Weight, Levels]]) -> None:
        self._n, self._unit, self._sums = n, unit, sums
        self._first_blocks = list(self._blocks(0, n, [mpz(c) for c, _, _ in sums], mpz(1)))
        self.total = sum(size for _, size in self._first_blocks)

    def _blocks(
        self, level: int, rest: int, factors: list[mpz], z: mpz
    ) -> Iterator[tuple[tuple[int, list[mpz], mpz], mpz]]:
        """Yield each possible number of parts of size unit·2^level, with its total weight.

        The numbers decrease from `rest`, which would use all remaining leaves. Each comes with the
        products and the value of z so far.
        """
        size = self._unit << level
        start, states = self._n * self._unit - rest * size, [(0, factors, z)]
        for parts in range(1, rest + 1):
            weights = (weight(size, start + (parts - 1) * size) for _, weight, _ in self._sums)
            factors, z = [f * w for f, w in zip(factors, weights)], z * (size * parts)
            states.append((parts, factors, z))
        for parts, factors, z in states[::-2]:
            ways = (levels[level + 1][(rest - parts) // 2] for _, _, levels in self._sums)
            yield (parts, factors, z), divexact(sum(f * w for f, w in zip(factors, ways)), z)

    def unrank(self, rank: mpz) -> list[int]:
        """Return the cycle lengths of the type that holds this rank, in increasing order."""
        (parts, factors, z), rank = locate(rank, self._first_blocks)
        cycles, level, rest = [self._unit] * parts, 1, (self._n - parts) // 2
        while rest:
            (parts, factors, z), rank = locate(rank, self._blocks(level, rest, factors, z))
            cycles += [self._unit << level] * parts
            level, rest = level + 1, (rest - parts) // 2
        return cycles


@memoised
def _levels(term: Term, n: int) -> Levels:
    return tails(n, term.weight, term.unit)


class Symmetries:
    """All symmetries of a tangling, ranked by the table r(h, n, s), with the plain ones first."""

    def __init__(self, n: int, tangling: Tangling) -> None:
        groups: dict[tuple[bool, int], list[Term]] = {}
        for term in tangling.terms():
            if n % term.unit == 0:
                groups.setdefault((term.twisted, term.unit), []).append(term)
        self._blocks = []
        for (twisted, unit), terms in groups.items():
            sums = [(term.coefficient, term.weight, _levels(term, n // unit)) for term in terms]
            types, copies = CycleTypes(n // unit, unit, sums), scale(n) // scale(n // unit, unit)
            self._blocks.append(((twisted, types, copies), types.total * copies))
        self.total = sum(size for _, size in self._blocks)

    def unrank(self, rank: mpz) -> Symmetry:
        """Return the symmetry that holds this rank."""
        (twisted, types, copies), rank = locate(rank, self._blocks)
        return Symmetry(types.unrank(rank // copies), twisted)

    def draw(self, rng: Source) -> Symmetry:
        """Draw a symmetry with probability proportional to its weight."""
        return self.unrank(uniform_rank(rng, self.total))


def draw_by_rejection(
    n: int, tangling: Tangling, rng: Source, rare_bits: int = moved_leaves.RARE_BITS
) -> Symmetry:
    """Draw as `Symmetries.draw` does, but without its table. This needs at least two trees.

    The symmetries that are not plain must lie in the last 2^−rare_bits of the ranks. Only a draw
    that falls there needs the table.
    """
    if tangling != Tangling(tangling.length) and not rng.getrandbits(rare_bits):
        symmetries = Symmetries(n, tangling)
        rank = ((symmetries.total << rare_bits) - 1 - below(rng, symmetries.total)) >> rare_bits
        if not (symmetry := symmetries.unrank(rank)).is_plain(tangling):
            return symmetry
    while True:
        pairs = heads_before_tails(rng)
        acceptance = moved_leaves.relative_weight(n, pairs, tangling) * mpq(2**pairs, _ENVELOPE)
        if bernoulli(rng, acceptance):
            break
    if not pairs:
        return Symmetry([1] * n)
    weight = moved_leaves.moved_weight(n, pairs, tangling)
    types = CycleTypes(pairs, 2, [(1, weight, tails(pairs, weight, 2))])
    return Symmetry([1] * (n - 2 * pairs) + types.unrank(uniform_rank(rng, types.total)))

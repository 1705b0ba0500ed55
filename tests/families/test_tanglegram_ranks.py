"""Ranks by left shape, planar tanglegrams, and the statistics of a pair."""

from itertools import permutations

import pytest
from gmpy2 import fac, mpq

from enumerate import Tanglegrams, Trees, robinson_foulds, tally, untangle
from enumerate.exact import randomness
from enumerate.families.tanglegrams import by_left_shape, listing
from enumerate.recurrences.tanglegram import Tangling
from tests import brute
from tests.chi_square import fits

KINDS = [(rooted, ordered) for rooted in (True, False) for ordered in (True, False)]


@pytest.mark.parametrize(("rooted", "ordered"), KINDS)
def test_the_walk_is_the_whole_listing(rooted, ordered):
    tangling = Tangling(2, rooted, ordered)
    for n in range(4, 8 + (not rooted) - (rooted and not ordered)):
        forms = listing.forms(n, tangling)
        assert by_left_shape.forms_from(n, tangling, 0, len(forms)) == list(forms)
        for rank in range(0, len(forms), 127):
            assert by_left_shape.rank_of(forms[rank], n, tangling) == rank


@pytest.mark.parametrize(("rooted", "ordered"), KINDS)
def test_ten_leaves(rooted, ordered):
    family = Tanglegrams(10, rooted, ordered)
    assert by_left_shape._shapes(10, Tangling(2, rooted, ordered)).starts[-1] == family.count()
    member = family.sample(1)
    assert str(family[family.rank(member)]) == str(member)
    assert family.rank(family[family.count() - 1]) == family.count() - 1


def test_the_planar_ones_are_those_without_a_crossing():
    assert set(map(str, Tanglegrams(6, planar=True))) == {
        str(pair) for pair in Tanglegrams(6) if not untangle(pair).crossings
    }
    family = Tanglegrams(10, planar=True)
    assert all(str(family[family.rank(pair)]) == str(pair) for pair in family.samples(30, seed=1))
    assert Tanglegrams(300, planar=True).sample(1) in Tanglegrams(300, planar=True)


@pytest.mark.parametrize("margin", [4, 10**13], ids=["by floats", "by exact weights"])
def test_planar_draws(margin, monkeypatch):
    monkeypatch.setattr(randomness, "MARGIN", margin)
    family = Tanglegrams(6, planar=True)
    assert fits(map(str, family.samples(5000, seed=2)), set(map(str, family)))


@pytest.mark.parametrize("rooted", [True, False])
def test_the_statistics_of_a_pair(rooted):
    key, n = brute.rooted_key if rooted else brute.unrooted_key, 5
    for pair in Tanglegrams(n, rooted):
        trees = [brute.parse(str(tree)) for tree in pair.trees]
        kept = [
            order
            for order in permutations("12345")
            if all(key(brute.renamed(t, dict(zip("12345", order)).get)) == key(t) for t in trees)
        ]
        assert pair.statistic("symmetries") == len(kept)
        swaps = [order for order in kept if sum(map(str.__ne__, order, "12345")) == 2]
        assert pair.statistic("matched-cherries") == len(swaps)
        assert pair.statistic("rf") == robinson_foulds(*pair.trees, rooted=rooted)
    orbits = tally(Tanglegrams(6, rooted), "symmetries")
    assert sum(mpq(k, size) for size, k in orbits.items()) == mpq(
        Trees(6, rooted).count() ** 2, fac(6)
    )


def test_copies_of_a_subtree():
    for tree in Trees(14, labeled=False, binary=False).samples(20, seed=1):
        below = [brute.rooted_key(node) for node, _ in brute.subtrees(brute.parse(str(tree)))]
        for shape in (s for n in range(1, 6) for s in Trees(n, labeled=False, binary=False)):
            assert tree.copies(shape) == below.count(brute.rooted_key(brute.parse(str(shape))))

"""Listing in machine words gives the members that unranking with big integers gives."""

import pytest

from enumerate import Grammar, PlaneTrees, RankedTrees, Trees, clear_caches
from enumerate.exact import listing
from enumerate.grammars import necklaces
from enumerate.kernels import kernels

FAMILIES = {
    "labeled": lambda n: Trees(n, arities="2-3"),
    "unrooted": lambda n: Trees(n, rooted=False, arities="2,4"),
    "shapes": lambda n: Trees(n, labeled=False, binary=False),
    "unrooted shapes": lambda n: Trees(n + 3, rooted=False, labeled=False, arities="2-3"),
    "colored": lambda n: Trees(n, rooted=False, labeled=False, colors=3),
    "many colors": lambda n: Trees(n, labeled=False, colors=10**9),
    "plane": lambda n: PlaneTrees(n, arities="2-3"),
    "ranked": lambda n: RankedTrees(n, arities="2-3"),
    "ties": lambda n: RankedTrees(n, ties=True),
    "empty parts": lambda n: Grammar(n, "T = 1 + MARK(m) + Z*T*T"),
    "labeled cycles": lambda n: Grammar(n, "T = Z + CYC(T,2)"),
    "distinct parts": lambda n: Grammar(n, "T = 2*Z*PSET(T)"),
    "necklaces": lambda n: Grammar(n, "T = 2*Z + CYC(T,3,4)", labeled=False),
    "necklaces with gaps": lambda n: Grammar(n, "T = CYC(3*Z^2 + 2*Z^3)", labeled=False),
}


def check_slice(family, start, rows):
    ranks = range(max(start, 0), min(start + rows, family.count()))
    listed = [str(member) for member in family.list(ranks.start, ranks.stop)]
    assert listed == [str(family[rank]) for rank in ranks]


@pytest.mark.parametrize("name", FAMILIES)
@pytest.mark.parametrize("n", [6, 12])
def test_a_listing_agrees_with_unranking(name, n):
    family = FAMILIES[name](n)
    count = int(family.count())
    for start in {0, count // 3, count - 50}:
        check_slice(family, start, 50)


@pytest.mark.parametrize("name", ["labeled", "colored", "many colors", "ties"])
def test_a_listing_crosses_the_greatest_rank_of_the_kernel(name):
    check_slice(FAMILIES[name](36), kernels.unranking.RANK_LIMIT - 73, 100)


def test_a_listing_survives_a_full_table_and_a_failed_search(monkeypatch):
    clear_caches()
    monkeypatch.setattr(listing, "_LARGEST_TABLE", 0)
    monkeypatch.setattr(necklaces, "_MOST_TRIES", 2)
    check_slice(FAMILIES["necklaces"](7), 0, 150)

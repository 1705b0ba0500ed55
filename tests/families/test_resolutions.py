"""Resolving the polytomies of one tree."""

import pytest

from enumerate import Resolutions, Tree, Trees, to_dendropy
from tests import brute
from tests.chi_square import fits


def groups(tree, rooted):
    every = frozenset(brute.leaves(tree))
    below = {frozenset(brute.leaves(node)) for node, _ in brute.subtrees(tree)}
    return below if rooted else below | {every - group for group in below}


@pytest.mark.parametrize("rooted", [True, False])
@pytest.mark.parametrize(
    "text", ["(1,2);", "(1,2,3);", "(1,2,3,4,5);", "((6,2,3),1,(4,5));", "((1,2,5,4),(3,6));"]
)
def test_resolutions_are_the_trees_that_keep_every_group(text, rooted):
    family, kept = Resolutions(text, rooted), groups(brute.parse(text), rooted)
    listed, every = list(family), Trees(family.n, rooted)
    refining = {tree for tree in every if kept <= groups(brute.parse(str(tree)), rooted)}
    assert set(listed) == refining == {tree for tree in every if tree in family}
    assert [family.rank(tree) for tree in listed] == list(range(family.count()))
    assert all(family[family.rank(tree)] == tree for tree in refining)
    assert fits(family.samples(20 * len(listed), seed=1), refining)


def test_the_numbers_of_resolutions(run):
    text = "(a,b,c,d);\n((a,b,c),(d,e,f,g),(h,i));\n"
    assert run("resolve - --count", stdin=text).out == "15\n135\n"
    assert run("resolve - --unrooted", stdin=text).out == "3\n45\n"


def test_the_order_of_resolutions_is_pinned():
    family = Resolutions("((a,b,c),d,e);")
    assert [str(family[rank]) for rank in (0, 1, 3, 8)] == [
        "((((a,c),b),e),d);",
        "((((a,b),c),e),d);",
        "((((a,c),b),d),e);",
        "((a,(b,c)),(d,e));",
    ]


def test_resolving_keeps_the_distances_from_the_root():
    def depths(tree):
        leaves = to_dendropy(tree).leaf_nodes()
        return {leaf.taxon.label: leaf.distance_from_root() for leaf in leaves}

    tree = Tree("((a:1,b:2,c:3):4,d:5,e:6,f:7);")
    assert all(depths(resolution) == depths(tree) for resolution in Resolutions(tree))


def test_a_tree_that_breaks_a_group_is_no_resolution():
    with pytest.raises(ValueError, match="breaks up the leaves of the common ancestor of 'a' and"):
        Resolutions("((a,b,c),d);").rank("((a,b),(c,d));")

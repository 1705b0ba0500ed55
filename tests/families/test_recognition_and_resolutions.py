"""Recognising duplication trees, and resolving polytomies."""

import pytest
from gmpy2 import mpq

from enumerate import DuplicationTrees, Resolutions, Tree, Trees, recognize, to_dendropy
from enumerate.probability.pass_counts import chance_of_passing
from tests import brute
from tests.chi_square import fits


def built(n):
    return map(brute.tree_of_history, brute.histories(n))


@pytest.mark.parametrize("rooted", [True, False])
@pytest.mark.parametrize("n", range(1, 9))
def test_recognition_agrees_with_brute_force(n, rooted):
    found = [t for tree in Trees(n, rooted) if (t := recognize(tree, rooted=rooted))]
    distinct = {brute.rooted_key(tree): tree for tree in built(n)}.values()
    key = brute.rooted_key if rooted else brute.unrooted_key
    keys = [key(brute.parse(str(tree))) for tree in found]
    assert sorted(keys) == sorted(set(map(key, distinct)))
    assert [key(brute.tree_of_history(tree.history().events)) for tree in found] == keys


def test_all_root_positions_are_found():
    valid = set(map(brute.rooted_key, built(7)))
    for tree in DuplicationTrees(7, rooted=False):
        expected = valid.intersection(map(brute.rooted_key, brute.rootings(brute.parse(str(tree)))))
        assert {brute.rooted_key(brute.parse(str(t))) for t in tree.rootings()} == expected
        assert len(tree.root_positions()) == len(expected)


def test_the_order_comes_from_numbers_or_is_asked_for():
    assert recognize("((exon9,exon11),(exon10,exon12));", rooted=True).order[0] == "exon9"
    assert recognize("(a,(((b,d),c),e));", order="abcde") is None
    assert recognize("(a,(((b,d),c),e));", order="abdce").order == tuple("abdce")
    for text in ("((a,b),(c,d));", "((x1,y2),(x3,x4));", "((1,2),(4,5));"):
        with pytest.raises(ValueError, match="--order"):
            recognize(text)


def test_the_note_gives_the_chance_of_passing_by_luck(run):
    no = "(1,(((2,4),3),5),(6,7));\n"
    outcome = run("recognize -", stdin="(1,2,(3,(4,(5,(6,7)))));\n" + 3 * no)
    assert [row[0] for row in outcome.rows] == ["yes", "no", "no", "no"]
    assert "1 of 4 passed" in outcome.err and "4160/6561" in outcome.err


def test_luck_in_floating_point_agrees_with_the_fraction():
    a, b = (mpq(DuplicationTrees(n).count(), Trees(n).count()) for n in (7, 700))
    none, one = (1 - a) ** 3 * (1 - b), 3 * a * (1 - a) ** 2 * (1 - b) + (1 - a) ** 3 * b
    chance = chance_of_passing({7: 3, 700: 1}, 2, rooted=True)
    assert str(chance.approx) == f"{float(1 - none - one):.6e}"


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

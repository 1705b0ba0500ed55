"""The tree values, and the known values of single families."""

import io
import pickle
from collections import Counter
from itertools import permutations

import dendropy
import pytest
import tskit
from Bio import Phylo
from gmpy2 import mpq
from scipy.cluster.hierarchy import cophenet, is_valid_linkage

from enumerate import (
    DuplicationHistories,
    DuplicationHistory,
    DuplicationTrees,
    PlaneTrees,
    RankedTree,
    RankedTrees,
    SchroederTree,
    StrongSchroederTrees,
    Tree,
    Trees,
    WeakSchroederTrees,
    read,
    to_biopython,
    to_dendropy,
    to_linkage,
)
from enumerate.families.registry import variants
from enumerate.families.trees.binary_shapes import _by_least_branch, _triples
from enumerate.structures.tree import nodes_of
from tests import brute

TREE_VARIANTS = [v for v in variants() if isinstance(v(1).unrank(0), Tree) and not v.colors]
AWKWARD = ["red fox", "it's", "a_b", "x:1", "(p)", "[q]", "é;", "7,5"]


def test_the_root_of_a_large_shape_has_a_leaf_child_two_times_in_five():
    family, with_leaf = Trees(1000, labeled=False), Trees(999, labeled=False).count()
    assert round(float(mpq(with_leaf, family.count())), 4) == 0.4033
    assert [family[with_leaf + i].statistic("root-leaves") for i in (-1, 0)] == [1, 0]
    assert 340 < sum(t.newick().endswith(",);") for t in family.samples(1000, seed=1)) < 466


def test_the_last_shape_of_64_leaves_is_the_complete_tree():
    """The rank is one less than the Wedderburn-Etherington number of 64 leaves, A001190(64)."""
    complete = ""
    for _ in range(6):
        complete = f"({complete},{complete})"
    assert Trees(64, labeled=False).rank(complete + ";") == 12022969328821086710363


def test_unrooted_shapes_by_least_branch_are_the_sums_over_their_triples():
    for n in range(3, 100):
        counts = (0, *Trees(n, labeled=False).counts())
        for least, block in _by_least_branch(n):
            assert block == sum(size for _, size in _triples(counts, n, least))


def test_three_topologies_of_four_leaves_have_two_rankings():
    rankings = Counter(tree.topology() for tree in RankedTrees(4))
    assert set(rankings) == set(Trees(4))
    assert Counter(rankings.values()) == {1: 12, 2: 3}


def test_a_caterpillar_of_a_million_leaves():
    n = 10**6
    text = "(" * (n - 1) + "1" + "".join(f",{i})" for i in range(2, n + 1)) + ";"
    tree = Tree(text)
    copy = pickle.loads(pickle.dumps(tree))
    assert tree == copy and hash(tree) == hash(copy)
    assert str(copy) == text and len(repr(tree)) < 100
    assert tree.statistic("height") == n - 1


@pytest.mark.parametrize("rooted", [True, False])
@pytest.mark.parametrize("names", ["12345", "aabbc", [""] * 5, ["", "", "a", "b", "c"]])
def test_equality_is_isomorphism(rooted, names):
    key = brute.rooted_key if rooted else brute.unrooted_key
    rename = dict(zip("12345", names)).get
    trees = [brute.renamed(t, rename) for t in brute.labeled_trees(brute.numbers(5), False)]
    pairs = {(Tree(brute.newick(tree), rooted), key(tree)) for tree in trees}
    assert len(pairs) == len({tree for tree, _ in pairs}) == len({name for _, name in pairs})


def test_statistics_follow_their_definitions():
    for family in (Trees(6, binary=False), Trees(9, labeled=False), RankedTrees(5, ties=True)):
        for tree in family.samples(60, seed=1):
            expected = brute.statistics(brute.parse(str(tree)))
            expected["colless"] = expected["colless"] if tree.binary else None
            expected["levels"] = expected["levels"] if isinstance(tree, RankedTree) else None
            assert tree.statistics() == {"leaves": family.n, **expected}


@pytest.mark.parametrize(
    ("family", "text", "reason"),
    [
        (Trees(4), "((1,2,3),4);", "not binary: the common ancestor of '1' and '3' has 3 children"),
        (Trees(4), "((1,2),(2,4));", "a repeated label: '2'"),
        (Trees(4), "((1,2),3);", "wrong size: the tree has 3 leaves"),
        (Trees(3), "((1,2),x);", "only in the tree: 'x'"),
        (Trees(3), "((1,2),);", "1 of 3 leaves without a label"),
        (Trees(3), "[&U]((1,2),3);", "unrooted"),
        (DuplicationTrees(5), "(1,(((2,4),3),5));", "not a duplication tree"),
        (RankedTrees(4), "((1:1,2:1):1,(3:1,4:1):1);", "ties"),
        (RankedTrees(3), "((1:1,2:1):1,3:5);", "not ultrametric"),
        (RankedTrees(3), "((1,2),3);", "no branch lengths"),
        (StrongSchroederTrees(4), "((,)2,(,)2)1;", "two nodes have the same step"),
        (WeakSchroederTrees(3), "((,)3,)1;", "2 is missing"),
        (WeakSchroederTrees(3), "((,)1,)2;", "not after its parent's"),
        (DuplicationHistories(4), "(0,1) (1,2)", "needs 3 segments"),
        (PlaneTrees(3), "(,,);", "not binary"),
    ],
)
def test_a_non_member_gets_its_reason(family, text, reason):
    assert text not in family
    with pytest.raises(ValueError, match=reason):
        family.rank(text)


@pytest.mark.parametrize(
    ("labels", "reason"),
    [("ab", "too few labels: 3 are needed"), ("abcd", "too many"), ("aba", "repeated.*'a'")],
)
def test_bad_labels_are_named(labels, reason):
    with pytest.raises(ValueError, match=reason):
        Trees(3).sample(labels=labels)


def grown_as_in_algorithm_2(n):
    """Each tree is an earlier one whose k leaves split as a composition of n says."""

    def compositions(total, parts):
        if parts == 1:
            return [(total,)]
        lasts = range(total - parts + 1, 0, -1)
        return [(*rest, last) for last in lasts for rest in compositions(total - last, parts - 1)]

    def split(tree, sizes, step):
        if not brute.is_leaf(tree):
            return tree[0], tuple(split(child, sizes, step) for child in tree[1])
        size = next(sizes)
        return (step, ("",) * size) if size > 1 else ""

    if n == 1:
        return [("", 0)]
    return [
        (split(tree, iter(sizes), steps + 1), steps + 1)
        for k in range(n - 1, 0, -1)
        for sizes in compositions(n, k)
        for tree, steps in grown_as_in_algorithm_2(k)
    ]


@pytest.mark.parametrize("n", range(1, 7))
def test_weak_schroeder_trees_go_as_in_algorithm_2(n):
    listed = [brute.parse(str(tree)) for tree in WeakSchroederTrees(n)]
    assert listed == [tree for tree, _ in grown_as_in_algorithm_2(n)]


def test_strong_trees_are_permutations_with_1_before_2():
    images = {tree.permutation(): tree for tree in StrongSchroederTrees(6)}
    assert set(images) == {p for p in permutations(range(1, 7)) if p.index(1) < p.index(2)}
    assert all(SchroederTree.from_permutation(p) == tree for p, tree in images.items())
    with pytest.raises(ValueError, match="1 before 2"):
        SchroederTree.from_permutation([2, 1, 3])


def test_weak_trees_are_ordered_partitions():
    images = {tree.ordered_partition(): tree for tree in WeakSchroederTrees(6)}
    partitions = brute.set_partitions((1, 2, 3, 4, 5))
    assert set(images) == {order for blocks in partitions for order in permutations(blocks)}
    for blocks, tree in images.items():
        assert SchroederTree.from_ordered_partition(blocks) == tree
        assert len(blocks) == tree.statistic("levels")


def test_histories_give_trees_and_trees_give_histories():
    for events in brute.histories(7):
        tree = DuplicationHistory(events).tree()
        assert brute.rooted_key(brute.parse(str(tree))) == brute.rooted_key(
            brute.tree_of_history(events)
        )
        assert tree.history().tree() == tree
    for tree in DuplicationTrees(7, rooted=False):
        assert tree.history().tree().unrooted() == tree


def test_branch_lengths_leave_the_topology_alone():
    tree = Trees(20).sample(1)
    long = tree.with_branch_lengths(seed=2)
    assert long == tree and str(long) == str(tree.with_branch_lengths(seed=2))
    assert str(long).count(":") == 38 and str(long.topology()) == str(tree)


@pytest.mark.parametrize("variant", TREE_VARIANTS, ids=str)
def test_other_libraries_read_what_we_write(variant):
    for tree in variant(8).samples(5, seed=1, labels=AWKWARD):
        text = tree.newick()
        theirs = [
            dendropy.Tree.get(data=text, schema="newick"),
            Phylo.read(io.StringIO(text), "newick"),
            to_dendropy(tree),
            to_biopython(tree),
        ]
        for [back] in map(read, theirs):
            assert back.labels == tree.labels
            assert back.topology().newick() == tree.topology().newick()
            assert back.newick() == tree.newick() or not nodes_of(tree).lengths


def test_leaves_are_numbered_as_tskit_numbers_them():
    theirs = {
        Tree(tree.as_newick(node_labels={u: str(u + 1) for u in range(5)}))
        for tree in tskit.all_trees(5)
    }
    assert theirs == set(Trees(5, binary=False))


def test_a_ranked_tree_is_a_scipy_linkage():
    for tree in RankedTrees(9).samples(10, seed=1):
        linkage = to_linkage(tree)
        assert is_valid_linkage(linkage) and sorted(set(cophenet(linkage))) == list(range(1, 9))
        assert RankedTree(read(linkage)[0].newick()) == tree

"""Rooting, pruning and collapsing trees, against DendroPy and brute force."""

import dendropy
import pytest

from enumerate import Tree, Trees
from enumerate.structures.blocks import Block
from enumerate.structures.tree import nodes_of
from tests import brute


def paths(tree):
    other = dendropy.Tree.get(data=str(tree), schema="newick")
    matrix, taxa = other.phylogenetic_distance_matrix(), other.taxon_namespace
    return {(a.label, b.label): matrix(a, b) for a in taxa for b in taxa}


def depths(tree):
    other = dendropy.Tree.get(data=str(tree), schema="newick")
    return {leaf.taxon.label: leaf.distance_from_root() for leaf in other.leaf_nodes()}


def trees():
    return [t.with_branch_lengths(i) for i, t in enumerate(Trees(9, binary=False).samples(25, 1))]


def test_an_outgroup_is_one_side_and_paths_stay():
    for tree in trees():
        for node, depth in brute.subtrees(brute.parse(str(tree.topology()))):
            inside = set(brute.leaves(node))
            for group in (inside, set(tree.labels) - inside) if depth else ():
                rooted = tree.rooted_on(group)
                sides = brute.parse(str(rooted.topology()))[1]
                assert len(sides) == 2 and group in [set(brute.leaves(side)) for side in sides]
                assert rooted.unrooted() == tree.unrooted()
        assert paths(rooted) == pytest.approx(paths(tree))


def test_the_midpoint_halves_the_longest_path():
    for tree in trees():
        rooted = tree.midpoint_rooted()
        assert paths(rooted) == pytest.approx(paths(tree))
        assert max(depths(rooted).values()) == pytest.approx(max(paths(tree).values()) / 2)


def test_collapsing_keeps_the_depths_of_the_leaves():
    for tree in trees():
        nodes, collapsed = nodes_of(tree), tree.collapsed(0.5)
        long = sum(a > 0 and length > 0.5 for a, length in zip(nodes.arities, nodes.lengths))
        assert collapsed.statistic("internal-nodes") == long + 1
        assert depths(collapsed) == pytest.approx(depths(tree))


@pytest.mark.parametrize(
    ("job", "cause"),
    [
        (lambda tree: tree.rooted_on("x"), "'x'"),
        (lambda tree: tree.rooted_on(["a", "c"]), "no clade"),
        (lambda tree: tree.midpoint_rooted(), "no branch lengths"),
        (lambda tree: tree.collapsed(0), "no branch lengths"),
    ],
)
def test_what_cannot_be_done_is_named(job, cause):
    with pytest.raises(ValueError, match=cause):
        job(Tree("((a,b),(c,d),e);"))


@pytest.mark.parametrize("binary", [True, False])
def test_any_order_of_children_sorts_to_that_of_the_ranks(binary):
    shapes = Trees(14 if binary else 11, labeled=False, binary=binary)
    for tree in Trees(shapes.n, binary=binary).samples(400, seed=1):
        block = Block.of(nodes_of(tree).arities).in_order()
        assert list(block.arities) == list(nodes_of(shapes[shapes.rank(tree)]).arities)

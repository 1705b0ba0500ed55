"""Levels survive branch lengths, and written digits count."""

import pickle
from array import array
from decimal import Context, Decimal
from itertools import accumulate

import numpy as np
import pytest
from gmpy2 import mpq
from hypothesis import given, strategies as st
from scipy.cluster.hierarchy import linkage

from enumerate import Dendrogram, RankedTree, Tree, all_double_permutations, compare, read
from enumerate.kernels import kernels
from enumerate.structures.heights import precision_of

Z = [[0, 1, 1 / 11, 2], [2, 5, 5 / 11, 3], [3, 4, 5 / 11, 2], [6, 7, 6 / 11, 5]]
W = [[0, 1, 1, 2], [2, 5, 2, 3], [3, 4, 3, 2], [6, 7, 4, 5]]


def test_tied_levels_stay_tied(run):
    assert compare(W, Z, "rank", exact=True).p_value == mpq(1, 90)
    assert len(list(all_double_permutations(Z))) == 70
    table = "\n".join(
        ",".join(f"{x:.17}" for x in row) for row in Dendrogram.from_linkage(Z).matrix()
    )
    for text in (table, run("convert -", stdin=table).out):
        assert run("rank ranked-trees - --ties", stdin=text).out == "317\n"
        assert run("stats -", stdin=text).rows[0][7] == "3"


@given(st.lists(st.floats(0, allow_infinity=False) | st.sampled_from([0.1, 1, 1 + 2e-16])))
def test_a_dendrogram_is_that_of_its_tree(levels):
    dendrogram = Dendrogram(levels)
    for tree in (dendrogram.tree(), pickle.loads(pickle.dumps(dendrogram.tree()))):
        assert Dendrogram.from_tree(tree) == dendrogram


def test_ties_of_hamming_linkages_survive_newick_text():
    rng = np.random.default_rng(1)
    for _ in range(200):
        joined = linkage(np.unique(rng.integers(2, size=(14, 11)), axis=0), "complete", "hamming")
        tree = Dendrogram.from_linkage(joined).tree()
        assert Tree(str(tree)).statistic("levels") == len(set(joined[:, 2]))


def test_levels_that_are_stated_apart_stay_apart():
    near = RankedTree(
        "((a:1,b:1):1,(c:1.0000000000000002,d:1.0000000000000002):0.9999999999999998);"
    )
    assert near.statistic("levels") == 3


def test_written_zeros_are_significant():
    assert Tree("((a:1,b:1.01):1,c:2);").is_ultrametric()
    tree = Tree("((a:1.000000,b:1.010000):1.000000,c:2.000000);")
    for same in (tree, tree.relabeled("xyz"), pickle.loads(pickle.dumps(tree))):
        assert not same.is_ultrametric()
    assert Dendrogram.from_matrix(read("0,1.01,2\n1.01,0,2.01\n2,2.01,0\n")[0]).n == 3
    with pytest.raises(ValueError, match="not ultrametric"):
        Dendrogram.from_matrix(read("0,1.01000,2.00000\n1.01000,0,2.01000\n2.00000,2.01000,0\n")[0])


def test_a_tolerance_must_be_one():
    with pytest.raises(ValueError, match="tolerance"):
        Dendrogram.from_matrix([1, 2, 3], tolerance=float("nan"))


@given(st.lists(st.floats(0, 1e300) | st.floats(0, 10), min_size=1, max_size=8))
def test_heights_and_precision_are_those_of_the_shortest_decimals(lengths):
    decimals = [Decimal(repr(length)) for length in lengths]
    sums = accumulate(reversed(decimals), Context(prec=60).add, initial=0)
    path = array("i", range(-1, len(lengths)))
    heights = kernels.node_heights.decimal_heights(path, array("d", [0, *lengths]))
    assert list(heights) == [float(total) for total in sums][::-1]
    precision = precision_of(str(decimal.normalize()) for decimal in decimals)
    assert kernels.node_heights.shortest_precision(array("d", lengths)) == precision

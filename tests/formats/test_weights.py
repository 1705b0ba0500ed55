"""A tree keeps its [&W] weight, and a test of fit refuses trees whose weights differ."""

import pickle
from fractions import Fraction

import pytest

from enumerate import Tree, goodness_of_fit, read
from enumerate.structures.tree import weight_of

TREE = "((a:1,b:1):1,(c:1,d:2):1);"
SOURCES = [
    "{} " + TREE,
    "[&R] {} (((a,b)),c);",
    "#NEXUS\nbegin trees; translate 1 a, 2 b; tree t [p = 0.9] = [&U] {} (1,2,c); end;",
    "#NEXUS\nbegin trees; tree t {} = (a,b,c); end;",
]
WEIGHTS = {
    "[&W 0.990000]": Fraction(99, 100),
    "[&W 1/3]": Fraction(1, 3),
    "[&w 2.5e-3]": Fraction(1, 400),
    "[&W 0]": 0,
    "[&W 1/0]": 1,
    "[&Width=3]": 1,
    "": 1,
}


@pytest.mark.filterwarnings("ignore:nodes with one child")
@pytest.mark.parametrize("source", SOURCES)
def test_weights_are_read_exactly(source):
    assert {mark: weight_of(read(source.format(mark))[0]) for mark in WEIGHTS} == WEIGHTS


def test_a_weight_belongs_to_the_next_tree_only():
    trees = read("[&W 2] (a,b);\n(a[&W 5],b);\n[&W 3] (a,b);")
    assert list(map(weight_of, trees)) == [2, 1, 3]


def test_derived_and_pickled_trees_keep_the_weight():
    tree = Tree("[&W 1/3] " + TREE)
    derived = [tree.unrooted(), tree.rooted_on("a"), tree.midpoint_rooted(), tree.collapsed(1)]
    derived += [tree.shape(), tree.topology(), tree.relabeled("wxyz")]
    derived.append(pickle.loads(pickle.dumps(tree)))
    assert set(map(weight_of, derived)) == {Fraction(1, 3)}


def test_only_equal_weights_are_a_sample():
    trees = ["((a,b),c);"] * 4 + ["(a,(b,c));"]
    assert goodness_of_fit(["[&W 1/5]" + tree for tree in trees]) == goodness_of_fit(trees)
    with pytest.raises(ValueError, match="trees 1 and 6 have different"):
        goodness_of_fit([*trees, "[&W 0.5] ((a,b),c);"])

"""What users hold in Python is honoured or refused, and never misread."""

import io
import math

import numpy as np
import pandas as pd
import pytest
from Bio import Phylo

from enumerate import (
    Dendrogram,
    DistanceMatrix,
    Distribution,
    DuplicationHistory,
    SchroederTree,
    TangledChain,
    Tanglegram,
    Tree,
    Trees,
    compare,
    random_fixed_tree,
    read,
    recognize,
    to_biopython,
    to_tskit,
)

MATRIX = Dendrogram([1, 4, 2], "abcd").matrix()
TREE = Tree("((a,b),c);")


def test_a_data_frame_keeps_its_labels():
    order = [2, 0, 3, 1]
    moved, names = MATRIX[np.ix_(order, order)], [*"cadb"]
    named = pd.DataFrame(MATRIX, index=[*"abcd"], columns=[*"abcd"])
    for frame in (
        pd.DataFrame(moved, index=names),
        pd.DataFrame(moved, columns=names),
        named.iloc[order],
        named[names],
    ):
        assert Dendrogram.from_matrix(frame) == Dendrogram([1, 4, 2], "abcd")
        assert compare(named, frame, exact=True).statistic == pytest.approx(1)
    assert Dendrogram.from_matrix(pd.DataFrame(MATRIX).iloc[order]) == Dendrogram([1, 4, 2], "0123")
    with pytest.raises(ValueError, match="only in the index: 'd'; only in the columns: 'x'"):
        DistanceMatrix(named.rename(columns={"d": "x"}))


def test_mappings_and_series_go_by_their_keys():
    assert str(TREE.relabeled(pd.Series({"c": "C", "b": "B", "a": "A"}))) == "((A,B),C);"
    assert str(TREE.relabeled(pd.Series([*"xyz"]))) == "((x,y),z);"
    names = {3: "owl", 1: "cat", 2: "dog"}
    for labels in (names, pd.Series(names)):
        assert str(Trees(3).unrank(0, labels)) == "((cat,owl),dog);"
        assert Trees(3).rank("((cat,owl),dog);", labels) == 0
    links = {"a": "x", "b": "z", "c": "y"}
    for matching in (pd.Series(links), pd.DataFrame(links.items())):
        assert str(Tanglegram(TREE, "((x,y),z);", matching)) == "((a,b),c); ((a,c),b);"
    assert random_fixed_tree(pd.Series({"c": "c", "a": "b", "b": "a"})) == TREE


@pytest.mark.parametrize(
    ("job", "cause"),
    [
        (lambda: recognize(TREE, order={"a", "b", "c"}), "no order"),
        (lambda: Dendrogram({1, 2}), "no order"),
        (lambda: DuplicationHistory({(0, 1), (1, 1)}), "no order"),
        (lambda: TangledChain({TREE, Tree("(a,(b,c));")}), "no order"),
        (lambda: SchroederTree.from_permutation({1, 2}), "no order"),
        (lambda: SchroederTree.from_ordered_partition({(1,), (2,)}), "no order"),
        (lambda: random_fixed_tree({1, 2}), "no order"),
        (lambda: read({1, 2, 3}), "no order"),
        (lambda: read({1: 5, 2: 5, 3: 5}), "not dict"),
        (lambda: read(TREE, labels="xyz"), "has its own"),
        (lambda: read(np.ma.masked_equal([1, 3, 2], 2)), "masked"),
        (lambda: read(np.array([1j, 1, 1])), "real numbers"),
        (lambda: Trees(2).unrank(0, {0: "a", 1: "b"}), "the keys 1 to 2"),
        (lambda: Trees(2).unrank(0, ["a", math.nan]), "entry 2 of the labels is missing"),
        (lambda: Trees(2).unrank(0, pd.DataFrame({"a": [1], "b": [2]})), "not DataFrame"),
        (lambda: TREE.relabeled(pd.Series([*"xyz"], index=[*"pqr"])), "none of the leaves"),
        (lambda: TREE.with_branch_lengths(draw=lambda _: math.nan), "finite"),
        (lambda: Distribution({1: 1.9}), "an integer"),
        (lambda: Distribution({1: 2.0}).cdf(math.nan), "nan"),
        (lambda: Distribution({1: 2}).pmf(math.nan), "nan"),
    ],
)
def test_what_would_be_misread_is_refused(job, cause):
    with pytest.raises((TypeError, ValueError), match=cause):
        job()


def test_bytes_and_lists_of_text_are_trees():
    assert read(b"((a,b),c);") == read(["((a,b),c);"]) == [TREE]


def test_biopython_keeps_supports_and_rooting():
    text = "((a:1,b:1)95:1,(c:1,d:1)0.5:1);"
    [tree] = read(Phylo.read(io.StringIO(text), "newick"))
    assert (str(tree), tree.rooted) == (text, True)
    assert to_biopython(tree).root.clades[0].confidence == 95
    for same in (tree, tree.unrooted(), Tree(text, rooted=False), Tree("(a,b,c);")):
        [back] = read(to_biopython(same))
        assert (str(back), back.rooted) == (str(same), same.rooted)


@pytest.mark.parametrize("text", ["((1:1,3:1):2,2:3);", "((a:1,'b c':4)95:2,d:0.5,e:1);", "a;"])
def test_tskit_trees_both_ways(text):
    converted = to_tskit(text)
    assert converted.parent_array[:-1].tolist() == Tree(text).parents().tolist()
    [back] = read(converted)
    assert back == Tree(text) and sorted(back.newick()) == sorted(text)


def test_what_tskit_makes_is_read():
    import tskit

    tree = tskit.Tree.generate_comb(4)
    assert read(tree) == read(tree.tree_sequence) == [Tree("(1,(2,(3,4)));")]
    ours = Trees(30).sample(seed=1)
    assert to_tskit(ours).colless_index() == ours.statistic("colless")
    with pytest.raises(ValueError, match="positive lengths, and the leaf 'a'"):
        to_tskit("(a:0,b:1);")

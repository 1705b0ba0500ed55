"""Splits, consensus trees and joint clade probabilities, against brute force and DendroPy."""

import json
from collections import Counter
from fractions import Fraction
from random import Random

import pytest
from gmpy2 import mpq

from enumerate import (
    LimitError,
    Tree,
    Trees,
    clade_probability,
    consensus,
    split_frequencies,
    topology_probability,
)
from enumerate.cli.main import main
from enumerate.exact.limits import Limit
from enumerate.null_models import splitting
from enumerate.null_models.registry import model_named


def all_trees(labels, binary):
    """Yield the text and the clades of every rooted tree on the labels."""
    if len(labels) == 1:
        yield labels[0], set()
        return
    for texts, clades in forests(labels, binary):
        if len(texts) > 1:
            yield f"({','.join(texts)})", clades | {frozenset(labels)}


def forests(labels, binary, is_first=True):
    if not labels:
        yield [], set()
        return
    everything = 2 ** (len(labels) - 1) - 1
    for chosen in range(everything) if is_first else range(binary * everything, everything + 1):
        block = labels[0] + "".join(x for i, x in enumerate(labels[1:]) if chosen >> i & 1)
        rest = list(forests("".join(x for x in labels if x not in block), binary, False))
        for text, clades in all_trees(block, binary):
            for texts, others in rest:
                yield [text, *texts], clades | others


def smaller_sides(clades, labels):
    pairs = [(clade, frozenset(labels) - clade) for clade in clades]
    sides = {min(pair, key=lambda side: (len(side), labels[0] not in side)) for pair in pairs}
    return {side for side in sides if len(side) > 1}


@pytest.mark.parametrize("labels", ["a", "ab", "abc", "abcd", "abcde"])
def test_splits_and_clades_of_every_small_tree(labels):
    for text, clades in all_trees(labels, False):
        tree = Tree(text + ";")
        assert tree.clades() == clades - {frozenset(labels)}
        assert split_frequencies([tree]) == dict.fromkeys(smaller_sides(clades, labels), 1)
        assert consensus([tree], rooted=True) == tree
        assert consensus([tree]) == tree.unrooted()


@pytest.mark.parametrize(
    "null", ["uniform", "yule", "multifurcating", "beta:-1", "beta:3", "ford:1/3"]
)
def test_joint_clades_against_brute_force(null):
    labels = "abcdef"
    n, trees = len(labels), list(all_trees(labels, model_named(null).is_binary))
    chances = [topology_probability(text + ";", null) for text, _ in trees]
    assert sum(chances) == 1
    unrooted = {frozenset(smaller_sides(clades, labels)) for _, clades in trees}
    for sizes in [2, 2], [2, 3], [2, 4], [3, 3], [2, 2, 2], [1, 3], [5, 1]:
        groups = [frozenset(labels[sum(sizes[:i]) :][:size]) for i, size in enumerate(sizes)]
        for rooted in True, False:
            ways = [{g} if rooted else {g, frozenset(labels) - g} for g in groups if len(g) > 1]
            ways = [way for way in ways if min(map(len, way)) > 1]
            having = (p for p, (_, clades) in zip(chances, trees) if all(w & clades for w in ways))
            expected = sum(having)
            if null == "multifurcating" and not rooted:
                # This model is uniform on the unrooted trees, whose numbers of rootings differ.
                having = [all(way & splits for way in ways) for splits in unrooted]
                expected = mpq(sum(having), len(having))
            assert clade_probability(n, sizes, null, rooted=rooted) == expected


@pytest.mark.parametrize("rooted", [False, True])
@pytest.mark.parametrize("null", ["beta:-1", "beta:-1.999999999", "ford:0.999999999"])
def test_rounded_joint_clades_match_the_fractions(null, rooted, monkeypatch):
    exact = clade_probability(20, [2, 3, 7], null, rooted=rooted)
    monkeypatch.setattr(splitting, "_FRACTION_LIMIT", Limit("a fraction", 1))
    rounded = clade_probability(20, [2, 3, 7], null, rooted=rooted, digits=12)
    assert float(str(rounded)) == pytest.approx(float(exact), rel=1e-11, abs=0)


def test_joint_clades_at_the_edges():
    assert clade_probability(7, [3, 4], "yule") == mpq(1, 105)
    for sizes in [], [4, 4], [0, 2]:
        with pytest.raises(ValueError, match=r"clade|disjoint"):
            clade_probability(7, sizes)
    with pytest.raises(LimitError):
        clade_probability(1000, range(2, 30), "yule")


@pytest.mark.parametrize("rooted", [False, True])
@pytest.mark.parametrize("n", [8, 17, 70])
def test_against_dendropy(n, rooted):
    dendropy = pytest.importorskip("dendropy")
    rng, base = Random(n), Trees(n).sample(seed=n)
    texts = []
    for _ in range(21):
        first, second = map(str, rng.sample(range(1, n + 1), 2))
        swapped = base.relabeled({first: second, second: first})
        texts.append(f"[&W {rng.randint(1, 4)}/4] {swapped}")
    theirs = dendropy.TreeList.get(
        data="\n".join(texts),
        schema="newick",
        rooting="force-rooted" if rooted else "force-unrooted",
        store_tree_weights=True,
    )

    def sets_of(tree):
        clades = {frozenset(x.taxon.label for x in node.leaf_iter()) for node in tree}
        if rooted:
            return {clade for clade in clades if 1 < len(clade) < n}
        return smaller_sides(clades, list(map(str, range(1, n + 1))))

    expected = Counter()
    for tree in theirs:
        expected.update(dict.fromkeys(sets_of(tree), Fraction(tree.weight)))
    assert split_frequencies(texts, rooted=rooted) == expected
    for threshold in 0.501, 0.801:
        ours = consensus(texts, threshold, rooted=rooted)
        found = ours.clades() if rooted else ours.splits()
        assert found == sets_of(theirs.consensus(min_freq=threshold))


def test_the_threshold_is_exact():
    trees = ["((a,b),c,d);"] * 3 + ["((a,c),b,d);"] * 2
    assert str(consensus(trees, 0.59)) == "((a,b)0.6,c,d);"
    assert str(consensus(trees, 0.6)) == str(consensus(trees[1:])) == "(a,b,c,d);"
    assert str(consensus(trees[:3], 1)) == "((a,b)1,c,d);"
    for threshold in 0.49, 50, "x", "1/0", float("nan"):
        with pytest.raises(ValueError, match="threshold"):
            consensus(trees, threshold)


def test_different_taxa_are_named_and_pruning_keeps_weights():
    text = "[&W 1/4] ((a,b),c,(d,x)); [&W 3] ((a,c),b,d); [&W 0] ((a,d),b,c);"
    with pytest.raises(ValueError, match=r"only in tree 1: 'x'.*--shared"):
        split_frequencies(text)
    assert split_frequencies(text, shared=True) == {frozenset("ac"): 3, frozenset("ab"): mpq(1, 4)}


@pytest.mark.parametrize(
    ("options", "frequency", "intruders"),
    [
        ("--group a,b --rooted", 2, ["c"]),
        ("--group a,b --rooted --burnin 0.34", 1, ["c"]),
        ("--group d,e", 3, []),
        ("--group d,e --rooted", 0, ["a", "b", "c"]),
        ("--group a", 3, []),
        ("--group b,c,d,e", 3, []),
        ("--group c,d", 0, ["e", "a"]),
    ],
)
def test_groups(options, frequency, intruders, tmp_path, capsys):
    file = tmp_path / "trees.nwk"
    file.write_text("((((a,b),c),d),e);\n((((a,b),c),d),e);\n((((a,c),b),e),d);\n")
    main(["splits", str(file), "--json", *options.split()])
    row = json.loads(capsys.readouterr().out)
    assert (row["frequency"], row["monophyletic"]) == (str(frequency), not intruders)
    assert row["intruders"][: len(intruders)] == intruders


@pytest.mark.parametrize("function", [Tree.splits, Tree.clades, split_frequencies])
def test_the_labels_of_all_the_sets_are_limited(function):
    n = 12_000
    comb = Tree("(" * (n - 1) + "0" + "".join(f",{leaf})" for leaf in range(1, n)) + ";")
    with pytest.raises(LimitError, match="labels in all"):
        function(comb)

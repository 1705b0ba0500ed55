"""The triplet, quartet and branch-length distances, against brute force and DendroPy."""

import json
import subprocess
import sys
from collections import Counter
from itertools import combinations
from math import comb
from random import Random

import pytest
from gmpy2 import mpq

from enumerate import (
    LimitError,
    Tree,
    Trees,
    distance_distribution,
    distance_matrix,
    distance_significance,
    raised_limits,
    tree_distance,
)
from enumerate.structures import length_distances, subtree_distances

QUARTET_PAIR = "(a,b,(c,(d,(e,(f,g)))));", "(a,b,(c,(f,(e,(d,g)))));"
TRIPLET_PAIR = "((((a,b),c),d),(e,f));", "(((a,c),b),(d,(e,f)));"


def random_tree(n, rng, arities):
    """Return the Newick text and the clusters of a random tree with lengths."""
    parts, clusters = [(f"t{leaf}", {leaf}) for leaf in range(n)], []
    while len(parts) > 1:
        rng.shuffle(parts)
        arity = rng.choice(arities)
        joined, parts = parts[:arity], parts[arity:]
        clusters.append(set().union(*(leaves for _, leaves in joined)))
        text = ",".join(f"{text}:{rng.random():.3f}" for text, _ in joined)
        parts.append((f"({text})", clusters[-1]))
    return parts[0][0] + ";", clusters


def restricted(clusters, leaves):
    pairs = {frozenset(cluster & leaves) for cluster in clusters if len(cluster & leaves) == 2}
    return pairs | {leaves - pair for pair in pairs} if len(leaves) == 4 else pairs


def caterpillar(labels):
    first, *rest = labels
    return "(" * len(rest) + f"t{first}" + "".join(f",t{label})" for label in rest) + ";"


@pytest.mark.parametrize("metric, size", [("triplet", 3), ("quartet", 4)])
def test_counts_agree_with_brute_force(metric, size, monkeypatch):
    monkeypatch.setattr(subtree_distances, "PAIRS_PER_CALL", 50)
    rng = Random(1)
    for _ in range(150):
        n = rng.randint(1, 12)
        kinds = rng.choices([[2], [1, 2, 3], [2, 3, 4], [3, 7], [12]], k=2)
        (first, one), (second, other) = (random_tree(n, rng, kind) for kind in kinds)
        subsets = map(frozenset, combinations(range(n), size))
        expected = sum(restricted(one, subset) != restricted(other, subset) for subset in subsets)
        assert tree_distance("[&R]" + first, "[&R]" + second, metric) == expected


def test_known_p_values():
    assert distance_significance(*QUARTET_PAIR, metric="quartet") == (13, 35, mpq(1, 21))
    result = distance_significance(*TRIPLET_PAIR, metric="triplet")
    assert (*result, result.method) == (7, 20, mpq(7, 135), "exact")


@pytest.mark.parametrize("metric", ["triplet", "quartet"])
@pytest.mark.parametrize("text", ["(1,2);", "((1,2),3);", "(((1,2),3),(4,5));", "((1,2,3),(4,5));"])
def test_a_distribution_counts_all_binary_trees(metric, text):
    trees = Trees(Tree(text).n, metric == "triplet")
    expected = Counter(tree_distance(text, tree, metric) for tree in trees)
    assert dict(distance_distribution(text, metric=metric).counts) == expected


@pytest.mark.parametrize("metric, pair", [("triplet", TRIPLET_PAIR), ("quartet", QUARTET_PAIR)])
def test_a_sample_is_repeatable_and_near_the_exact_value(metric, pair):
    sampled = distance_significance(*pair, metric=metric, draws=2000, seed=1)
    assert sampled == distance_significance(*pair, metric=metric, draws=2000, seed=1)
    assert (sampled.method, sampled.draws) == ("sampled", 2000)
    assert abs(sampled.p_value - distance_significance(*pair, metric=metric).p_value) < 0.02


def test_two_stars_are_equal_but_that_is_no_evidence():
    assert distance_significance("(a,b,c,d,e);", "(a,b,c,d,e);", metric="quartet") == (0, 5, 1)


def test_counts_past_32_bits():
    n = 600
    star = f"({','.join(f't{leaf}' for leaf in range(n))});"
    ladder = caterpillar(range(n))
    assert distance_matrix([star, ladder], metric="quartet")[0, 1] == comb(n, 4) > 2**32


def test_no_limit_factor_allows_an_overflow():
    ladder = caterpillar(range(50_001))
    with raised_limits("inf"), pytest.raises(LimitError, match="64 bits"):
        tree_distance(ladder, ladder, "quartet")


@pytest.mark.parametrize("rooted", [False, True])
def test_lengths_agree_with_dendropy(rooted):
    dendropy = pytest.importorskip("dendropy")
    peers = {
        "weighted-rf": dendropy.calculate.treecompare.weighted_robinson_foulds_distance,
        "branch-score": dendropy.calculate.treecompare.euclidean_distance,
    }
    rng = Random(2)
    for n in range(4, 24):
        prefix = "[&R]" if rooted else "[&U]"
        texts = [prefix + random_tree(n, rng, [2, 2, 3])[0] for _ in range(2)]
        taxa = dendropy.TaxonNamespace()
        pair = [dendropy.Tree.get(data=t, schema="newick", taxon_namespace=taxa) for t in texts]
        for metric, peer in peers.items():
            distance = tree_distance(*texts, metric, rooted=rooted)
            assert distance == pytest.approx(peer(*pair))
            assert distance_matrix(texts, metric=metric, rooted=rooted)[0, 1] == distance


def test_pruning_joins_lengths():
    pair = "((a:1,x:1):2,b:1,c:1);", "(a:3,b:1,c:1.5);"
    assert tree_distance(*pair, "weighted-rf", shared=True) == 0.5


@pytest.mark.parametrize(
    "first, metric, message",
    [
        ("(a,b,c);", "weighted-rf", "the first tree has no branch lengths"),
        ("(a:1,b,c:1);", "branch-score", "the leaf .b. has no length"),
        ("[&U](a,b,c);", "triplet", "unrooted"),
        ("(a,b,d);", "quartet", "shared"),
        ("(a,b,c);", "quartets", "metric"),
    ],
)
def test_bad_input_is_named(first, metric, message):
    with pytest.raises(ValueError, match=message):
        tree_distance(first, "(a:1,b:1,c:1);", metric)


@pytest.mark.parametrize(
    "metric, distance", [("rf", 2), ("triplet", 1), ("quartet", 1), ("weighted-rf", 4)]
)
def test_the_command_prints_a_pair_and_a_matrix(metric, distance, tmp_path):
    first, both = tmp_path / "first.nwk", tmp_path / "both.nwk"
    first.write_text("(((a:1,b:1):2,c:1):1,d:1);\n")
    both.write_text(first.read_text() + "(((a:1,c:1):2,b:1):1,d:1);\n")

    def distances(*files):
        command = [sys.executable, "-m", "enumerate", "distance", *files, "--metric", metric]
        output = subprocess.check_output([*command, "--json"], text=True)
        return [json.loads(line)["distance"] for line in output.splitlines()]

    assert distances(first, both) == [0, distance]
    assert distances(both) == [[0, distance], [distance, 0]]


@pytest.mark.parametrize("metric", ["triplet", "quartet"])
@pytest.mark.parametrize(("n", "draws"), [(5, 10**12), (2000, 10**6)])
def test_a_hopeless_number_of_draws_is_refused(metric, n, draws):
    ladder = caterpillar(range(n))
    with pytest.raises(LimitError, match="fewer draws"):
        distance_significance(ladder, ladder, metric=metric, draws=draws)


@pytest.mark.parametrize(
    ("metric", "n", "trees", "cause"),
    [
        ("triplet", 4, 10_001, "10000 trees"),
        ("weighted-rf", 4, 10_001, "10000 trees"),
        ("quartet", 1000, 1000, "steps"),
        ("branch-score", 1000, 3000, "pairs times leaves"),
    ],
)
def test_a_hopeless_matrix_is_refused(metric, n, trees, cause):
    with pytest.raises(LimitError, match=cause):
        distance_matrix([caterpillar(range(n))] * trees, metric=metric)


def test_the_memory_of_distinct_splits_is_limited(monkeypatch):
    one_megabyte = length_distances._MEMORY_LIMIT._replace(size=1)
    monkeypatch.setattr(length_distances, "_MEMORY_LIMIT", one_megabyte)
    trees = list(Trees(200).samples(60, seed=1, null="yule", times="yule"))
    assert distance_matrix(trees[:2], metric="weighted-rf")[0, 1] > 0
    with pytest.raises(LimitError, match="megabytes"):
        distance_matrix(trees, metric="weighted-rf")

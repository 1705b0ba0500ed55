"""Robinson-Foulds distances and their distribution."""

import json
from collections import Counter
from itertools import permutations

import dendropy
import numpy as np
import pytest
from dendropy.calculate.treecompare import symmetric_difference
from gmpy2 import mpq
from scipy.stats import pearsonr, spearmanr

from enumerate import (
    DistanceMatrix,
    Magnitude,
    RankedTrees,
    Tree,
    Trees,
    all_double_permutations,
    compare,
    distance_distribution,
    distance_matrix,
    distance_significance,
    double_permutations,
    read,
    robinson_foulds,
)
from enumerate.probability.distances import DistanceLaw
from enumerate.structures.tree import nodes_of
from tests.chi_square import fits

A, B = "((a,b),(c,d),((e,f),(g,h)));", "((a,b),(c,e),((d,f),(g,h)));"


@pytest.mark.parametrize("rooted", [True, False])
@pytest.mark.parametrize("n", [2, 3, 4, 6, 9, 30])
def test_distances_are_those_of_dendropy(rooted, n):
    drawn = [*Trees(n).samples(12, 1), *Trees(n, binary=False).samples(12, 2)]
    names = [f"t{i * 7 % 31}" for i in range(n)]
    # Another order of children, and other roots.
    texts = [t.rooted_on(t.labels[i % n]) if i % 2 else t for i, t in enumerate(drawn)]
    texts = [tree.newick(names) for tree in texts]
    rooting = "force-rooted" if rooted else "force-unrooted"
    others = dendropy.TreeList.get(data="".join(texts), schema="newick", rooting=rooting)
    expected = [[symmetric_difference(a, b) for b in others] for a in others]
    assert distance_matrix(texts, rooted=rooted).tolist() == expected
    assert [robinson_foulds(texts[5], text, rooted=rooted) for text in texts] == expected[5]


@pytest.mark.parametrize("rooted", [True, False])
def test_the_distribution_is_that_over_all_trees(rooted):
    for n in range(1, 8 - rooted):
        every = [Tree(str(tree)) for tree in Trees(n, rooted)]
        for shape in Trees(n, labeled=False, binary=False):
            tree = shape.relabeled(range(1, n + 1))
            expected = Counter(robinson_foulds(tree, other, rooted=rooted) for other in every)
            assert distance_distribution(tree, rooted=rooted).counts == expected


@pytest.mark.parametrize(
    "tree",
    [
        Trees(90)[0],
        Trees(90).sample(1),
        RankedTrees(90).sample(1),
        Trees(90, binary=False).sample(1),
        "((" + "," * 40 + "),((,),(" + "," * 30 + ")),,,);",
    ],
)
def test_every_decimal_is_right(tree):
    nodes = nodes_of(Tree(str(tree)))
    exact = distance_distribution(tree)
    for value, chance in distance_distribution(tree, approx=True).items():
        assert chance.digits == 7 and chance == Magnitude.of(exact.pmf(value))
    for shared, value in enumerate(reversed(exact.counts)):
        near = DistanceLaw(nodes, False).p_value(shared, approx=True)
        assert near == (Magnitude.of(exact.cdf(value)) if shared else 1)


def test_a_large_tree_against_itself():
    tree = Trees(3000).sample(1)
    assert distance_significance(tree, tree).p_value == Magnitude.of(mpq(1, Trees(2999).count()))


def test_the_commands(run, tmp_path):
    (tmp_path / "a").write_text(A)
    (tmp_path / "b").write_text(B + A + "(a,b,c,d,e,f,g,h);")
    rows = run("distance a b").rows
    assert rows[0] == ["6", "10", "599/10395", "0.05762386"] and rows[2] == ["5", "5", "1", "1"]
    assert [int(row[1]) for row in run("distance a --distribution").rows] == [
        1,
        10,
        76,
        512,
        2708,
        7088,
    ]
    assert run("distance a --distribution --approx").rows[1] == ["2", "10.00000", "0.0009620010"]
    assert run("distance b").out == "0\t6\t5\n6\t0\t5\n5\t5\t0\n"
    (tmp_path / "a").write_text(str(Trees(10_001).sample(1)))
    fields = json.loads(run("distance a a --json").out)
    assert (fields["rf"], fields["p_value"]) == (0, None)


def test_taxa_that_differ(run, tmp_path):
    (tmp_path / "a").write_text("(((a:1,b:1):1,x:2):1,((c:1,d:1):1,e:2):1);")
    (tmp_path / "b").write_text("((a:2,c:2):1,(((b:1,y:1):1,d:2):0.5,(e:1,z:1):1.5):0.5);")
    for command in ("distance a b", "compare a b --exact", "compare a b --permute labels --exact"):
        refusal, answer = run(command), run(command, "--shared")
        assert refusal.status == 2 and all(
            word in refusal.err for word in ("'x'", "'y'", "--shared")
        )
        assert answer.status == 0 and "1 from a and 2 from" in answer.err
    pruned = "((a:1,b:1):2,((c:1,d:1):1,e:2):1);", "((a:2,c:2):1,((b:2,d:2):0.5,e:2.5):0.5);"
    assert compare(tmp_path / "a", tmp_path / "b", exact=True, shared=True) == compare(
        *pruned, exact=True
    )
    assert run("distance a b --shared").rows[0][0] == str(robinson_foulds(*pruned))


@pytest.mark.parametrize(
    ("odd", "cause"),
    [
        ("((a,b),c);", "'d'"),
        ("((a,b),(c,(d,e)));", "'e'"),
        ("((a,b),(c,c));", "repeated"),
        ("((a,b),(c,(d,d)));", "repeated"),
        ("((a,b),(c,));", "without a label"),
    ],
)
def test_leaves_that_do_not_pair_off_are_refused(odd, cause):
    for pair in permutations([odd, "((a,b),(c,d));"]):
        with pytest.raises(ValueError, match=cause):
            robinson_foulds(*pair)


@pytest.mark.parametrize(("statistic", "slow"), [("cophenetic", pearsonr), ("rank", spearmanr)])
def test_permuting_labels_is_the_mantel_test(statistic, slow):
    first = Tree("((a:1,b:2):1,c:1,(d:0.1,e:0.2):0.3);")
    second = DistanceMatrix([3, 1, 4, 1, 5, 9, 2, 6, 5, 3], "ceabd")
    rows, upper = [second.labels.index(label) for label in first.labels], np.triu_indices(5, 1)
    fixed = first.path_lengths().values[upper]
    values = [slow(fixed, second.values[np.ix_(p, p)][upper])[0] for p in permutations(rows)]
    result = compare(first, second, statistic, exact=True, permute="labels")
    assert result.statistic == pytest.approx(values[0])
    assert result.p_value == mpq(int(sum(value >= values[0] - 1e-9 for value in values)), 120)
    own = compare(
        first, second, lambda a, b: slow(a[upper], b[upper])[0], exact=True, permute="labels"
    )
    sampled = compare(first, second, statistic, permute="labels", seed=1)
    assert own.p_value == result.p_value and abs(sampled.p_value - own.p_value) < 0.02


@pytest.mark.parametrize("rooted", [True, False])
def test_the_fork_index_of_plain_topologies(rooted):
    first, second = (Tree(t, rooted) for t in ("(((a,b),c),(d,e,f));", "((c,(d,e)),(f,(b,a)));"))
    distances = [
        robinson_foulds(first, second.relabeled(p), rooted=rooted)
        for p in permutations(second.labels)
    ]
    result = compare(first, second, exact=True, permute="labels")
    assert result.statistic == 1 / (3 + rooted)
    assert result.p_value == mpq(sum(d <= distances[0] for d in distances), 720)


def test_the_fork_index_of_a_matrix_is_that_of_its_tree():
    matrix = DistanceMatrix([3, 1, 3, 2, 3, 1.5, 3, 3, 2, 3], "abcde")
    for other in ("(((a,c),e),(b,d));", "((e,c),(a,(d,b)));"):
        for pair in ((matrix, other), (other, matrix)):
            found = compare(*pair, "fork", exact=True, permute="labels")
            assert found == compare("(((a,c),e),(b,d));", other, exact=True, permute="labels")


def test_shuffled_labels():
    tree = Tree("((a:1,b:2):1,(c:1,d:1):2);")
    every = list(all_double_permutations(tree, permute="labels"))
    assert (
        len(every) == 12
        and len(list(all_double_permutations(tree.topology(), permute="labels"))) == 3
    )
    assert len(list(all_double_permutations(tree.path_lengths(), permute="labels"))) == 12
    drawn = double_permutations(tree, 600, seed=1, permute="labels")
    assert fits((t.labels for t in drawn), set(permutations("abcd")))


def test_path_lengths(run):
    tree = Trees(12, binary=False).sample(1, "abcdefghijkl").with_branch_lengths(1)
    other = dendropy.Tree.get(data=str(tree), schema="newick")
    slow, taxa = other.phylogenetic_distance_matrix(), sorted(other.taxon_namespace)
    for form in ("paths", "matrix"):
        [matrix] = read(run(f"convert - --format {form}", stdin=str(tree)).out)
        assert matrix.values == pytest.approx(np.array([[slow(a, b) for b in taxa] for a in taxa]))
    assert run("convert - --format paths", stdin="(a:1,b:1);").out == ",a,b\na,0.0,2.0\nb,2.0,0.0\n"
    text = run("convert - --format paths", stdin=str(tree)).out
    assert "--permute labels" in run("shuffle -", stdin=text).err
    [shuffled] = read(run("shuffle - --permute labels --seed 1", stdin=text).out)
    assert shuffled != matrix and sorted(shuffled.values.flat) == sorted(matrix.values.flat)

"""Traces, jplace and tskit files, iterables of trees, and the burn-in."""

import sys
from itertools import islice

import pytest

from enumerate import Tree, read

FIRST, SECOND = "((a,b),c);", "((a,c),b);"
TWO_COLUMNS = f"Iteration\tgene\tspecies\n0\t{FIRST}\t{SECOND}\n1\t{FIRST}\t{SECOND}\n"


@pytest.fixture
def tree_sequence():
    tskit = pytest.importorskip("tskit")
    tables = tskit.TableCollection(2)
    for time in (0, 0, 0, 1, 2):
        tables.nodes.add_row(flags=int(time == 0), time=time)
    for left, (sister, outgroup) in enumerate([(1, 2), (2, 1)]):
        for parent, child in [(3, 0), (3, sister), (4, outgroup), (4, 3)]:
            tables.edges.add_row(left, left + 1, parent, child)
    tables.sort()
    return tables.tree_sequence()


@pytest.mark.parametrize("rows", ["0\tNA\n1\t{}\n", "0\t{}\n1\tNA\n"])
def test_a_row_without_a_tree_is_noted(run, rows):
    outcome = run("stats -", stdin="Iteration\tpsi\n" + rows.format(FIRST))
    assert outcome.out == run("stats -", stdin=FIRST).out
    assert "has no tree, and was left out" in outcome.err and "column 'psi'" in outcome.err


@pytest.mark.parametrize("delimiter", "\t, ")
def test_columns_of_trees(delimiter):
    text = TWO_COLUMNS.replace("\t", delimiter)
    with pytest.warns(UserWarning, match="'gene' and 'species' are pooled.*--column"):
        assert read(text) == [Tree(FIRST), Tree(SECOND)] * 2
    assert read(text, column="species") == read(text, column="3") == [Tree(SECOND)] * 2


@pytest.mark.parametrize(("column", "cause"), [("x", "no column 'x'"), ("1", "holds no trees")])
def test_a_wrong_column(run, column, cause):
    status, _, err = run("stats - --column", column, stdin=TWO_COLUMNS)
    assert status == 2 and cause in err


def test_jplace():
    text = '{"placements": [], "tree": "((a:1{0},\'b{7}\':1{1}):1{2},c:2{3}){4};", "version": 3}'
    assert list(map(str, read(text))) == ["((a:1,'b{7}':1):1,c:2);"]


def test_an_iterator_that_reuses_its_tree(tree_sequence):
    expected = [Tree("((1,2),3);"), Tree("((1,3),2);")]
    assert read(islice(tree_sequence.trees(), 2)) == expected
    assert read(tree for tree in tree_sequence.trees()) == expected


def test_a_file_of_tskit(run, tree_sequence, tmp_path, monkeypatch):
    tree_sequence.dump(path := tmp_path / "saved.trees")
    assert read(path) == read(path.read_bytes()) == read(tree_sequence)
    assert Tree(run("convert saved.trees --burnin 0.5").out) == Tree("((1,3),2);")
    with pytest.raises(ValueError, match="tskit cannot read"):
        read(path.read_bytes()[:100])
    monkeypatch.setitem(sys.modules, "tskit", None)
    status, _, err = run("stats saved.trees")
    assert status == 2 and "pip install tskit" in err


@pytest.mark.parametrize(("burnin", "dropped"), [(0, 0), (0.255, 25), (0.29, 29), (0.999, 99)])
def test_the_burnin_is_rounded_down(run, burnin, dropped):
    trees = [f"(a:{i},b:{i});\n" for i in range(1, 101)]
    assert [f"{tree}\n" for tree in read("".join(trees), burnin=burnin)] == trees[dropped:]
    assert run("convert - --burnin", burnin, stdin="".join(trees)).out == "".join(trees[dropped:])


def test_a_burnin_is_a_fraction(run):
    assert "such as 0.25, not 25" in run("stats - --burnin 25", stdin=FIRST).err
    with pytest.raises(ValueError, match="fraction"):
        read(FIRST, burnin=1)


def test_the_burnin_of_a_file_that_is_still_written(run):
    status, out, err = run("convert - --burnin 0.5", stdin="(a:1,b:1);(a:2,b:2);(a:3,")
    assert (status, out) == (2, "(a:2,b:2);\n") and "ends inside a tree" in err


def test_the_burnin_keeps_pairs_together(run):
    pairs = f"{FIRST} {FIRST}\n" + f"{FIRST} {SECOND}\n" * 2
    whole = run("untangle -", stdin=pairs).out.splitlines()
    assert run("untangle - --burnin 0.5", stdin=pairs).out.splitlines() == whole[1:] != []

"""Recognising duplication trees."""

import pytest
from gmpy2 import mpq

from enumerate import DuplicationTrees, Trees, recognize
from enumerate.probability.pass_counts import probability_of_passing
from tests import brute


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
    chance = probability_of_passing({7: 3, 700: 1}, 2, rooted=True)
    assert str(chance.approx) == f"{float(1 - none - one):.6e}"

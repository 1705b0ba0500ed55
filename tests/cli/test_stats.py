"""The columns that `stats --statistic` chooses."""

import json

import pytest

from enumerate import Tree
from enumerate.statistics.registry import STATISTICS, names

CATERPILLAR = "(((a:1,b:1):1,c:2):1,d:3);"


def test_the_columns_are_those_named_in_their_order(run):
    options = "--statistic", "J1, quadratic_colless,", "--statistic", "ultrametric,leaves,b1"
    assert run("stats -", *options, stdin=CATERPILLAR).out == "0.8888889\t5\tyes\t4\t1.5\n"


def test_digits_round_only_real_values_and_stop_at_the_sure_ones(run):
    command = "stats - --statistic j1,sackin --rankings --digits"
    assert run(command, "2", stdin=CATERPILLAR).out == "0.89\t9\t1\n"
    assert run(command, "30", stdin=CATERPILLAR).out == "0.888888888889\t9\t1\n"


def test_what_does_not_apply_is_empty(run):
    trees = "[&R] (a,b,c,d);\n[&U] (a,b,(c,d));"
    assert run("stats - --statistic rogers,b2,cherries", stdin=trees).out == "\t2\t0\n\t\t2\n"


def test_json_has_every_statistic_by_name_and_unrounded(run):
    out = run("stats - --json --statistic", ",".join(names(STATISTICS)), stdin=CATERPILLAR).out
    assert json.loads(out) == {
        name: Tree(CATERPILLAR).statistic(name) for name in names(STATISTICS)
    }


@pytest.mark.parametrize(("text", "message"), [("b1,sakin", "sackin"), (",", "needs the name")])
def test_a_wrong_name_is_refused_before_any_row(run, text, message):
    status, out, err = run("stats - --statistic", text, stdin=CATERPILLAR)
    assert status and not out and message in err

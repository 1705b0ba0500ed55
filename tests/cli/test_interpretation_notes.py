"""A note appears where a result could be misread, and only there."""

from pathlib import Path

import pytest


@pytest.mark.parametrize(
    ("rules", "statistic", "is_noted"),
    [
        ("T = Z*SET(T)", "height", True),
        ("T = Z + Z*T*T + Z*T", "sackin", True),
        ("N = 2*Z; T = N*SEQ(T)", "height", True),
        ("T = Z*MARK(nodes)*SET(T)", "nodes", False),
        ("T = Z + MARK(nodes)*SET(T,2)", "height", False),
        ("T = Z + Z*Z + T*T", "height", False),
    ],
)
def test_a_z_beside_subtrees(run, rules, statistic, is_noted):
    outcome = run(f"tally grammar 4 {statistic} --rules", rules)
    assert outcome.rows and ("measured on the derivation" in outcome.err) == is_noted


@pytest.mark.parametrize("option", ["--all", "--draws 1", "--unrank 0", "--together --all"])
def test_ranks_in_the_place_of_dates(run, option):
    command = f"resolve - --histories {option}"
    assert "ranks, not times" in run(command, stdin="((a:5,b:5,c:5):4,d:9);").err
    assert run(command, stdin="((a,b,c),d);").err == ""


def test_a_count_of_histories_has_no_lengths_to_note(run):
    assert run("resolve - --histories", stdin="((a:5,b:5,c:5):4,d:9);").err == ""


@pytest.mark.parametrize(("last", "is_noted"), [("x", False), ("d", True)])
def test_ties_are_those_left_after_pruning(run, last, is_noted):
    Path("a.nwk").write_text("((((a:1,b:1):1,c:2):1,d:3):1,e:4);")
    Path("b.nwk").write_text(f"(((a:1,b:1):1,(c:1,{last}:1):1):2,(e:3,y:3):1);")
    outcome = run("compare a.nwk b.nwk --shared --exact")
    assert outcome.rows and ("tied levels" in outcome.err) == is_noted

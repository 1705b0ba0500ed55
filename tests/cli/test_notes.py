"""Readings that a command had to choose are noted, and messages describe what the user wrote."""

import json
import warnings

import pytest


@pytest.mark.parametrize(
    ("command", "taken", "other"),
    [
        ("test - --statistic cherries", "unrooted", "--rooted"),
        ("topology -", "unrooted", "--rooted"),
        ("stats -", "rooted", "--unrooted"),
        ("resolve -", "rooted", "--unrooted"),
    ],
)
def test_a_guessed_rooting(run, command, taken, other):
    assert f"taken as {taken}; {other}" in run(command, stdin="(a,b,(c,(d,e)));").err
    assert "taken as" not in run(command, stdin="[&U] (a,b,(c,(d,e)));").err
    assert "taken as" not in run(command, "--unrooted", stdin="(a,b,(c,(d,e)));").err


def test_ranks_on_different_taxa(run):
    _, out, err = run("rank trees -", stdin="((a,b),(c,d));\n((a,b),(c,e));")
    assert out == "9\n9\n" and "only in tree 1: 'd'; only in tree 2: 'e'" in err


def test_edges_of_length_zero(run):
    command = "test - --statistic colless"
    assert "length 0 (2)" in run(command, stdin="((((a:1,b:1):0,c:1):0,d:1):1,e:2);").err
    assert run(command, stdin="((a:0,b:1):1,c:2):0;").err == ""


def test_terms_too_long_for_the_oeis(run):
    assert "a(405) is the first" in run("table A001147 --to 410").err
    assert run("table A001147 --to 404").err == ""


@pytest.mark.parametrize(
    ("command", "text", "cause"),
    [
        ("rank tanglegrams - --unrooted", "((a,b,c),(d,e)); ((a,d),(b,(c,e)));", "'c' has 3 child"),
        ("rank trees - --unrooted", "((a,b,c),(d,e));", "'a' and 'c' has 3 children"),
        ("recognize -", "((1,2,3),(4,5));", "'1' and '3' has 3 children"),
        ("rank ranked-trees - --ties", "((a:1,b:1,c:2):1,(d:1,e:1):1);", "the leaf 'c' is 3"),
        ("rank weak-schroeder -", "((a,b)1,c)2;", "'a' and 'b'"),
        ("convert -", "0,1\n2,0\n", "standard input: the entry"),
        ("convert -", "2\na 0 1\na 1 0\n", "standard input: the matrix has a repeated label"),
    ],
)
def test_messages_speak_of_the_file(run, command, text, cause):
    assert cause in run(command, stdin=text).err


@pytest.mark.parametrize("command", ["convert - --format levels", "convert -", "resolve - --all"])
def test_one_result_is_one_line(run, command):
    text = "(('two\nlines':1,'tab\there':1):1,'odd\u2028one':2);"
    outcome = run(command, stdin=text)
    assert [len(row) for row in outcome.rows] == [5 if "levels" in command else 1]
    assert "escape" in outcome.err
    [line] = run(command, "--json", stdin=text).out.splitlines()
    assert "two\\nlines" in repr(json.loads(line))


def test_no_cell_starts_a_formula(run):
    outcome = run("convert - --format levels", stdin="((-A1:1,+B2:1):1,'=c':2);")
    assert outcome.rows == [["'-A1'", "1", "'+B2'", "2", "'=c'"]]
    assert run("convert -", stdin="-A1;").out == "'-A1';\n"


def test_a_librarys_deprecation_is_no_note(run, monkeypatch):
    class Outdated(UserWarning, DeprecationWarning):
        pass

    def count(self):
        warnings.warn("use another name", Outdated, stacklevel=1)
        warnings.warn("mind this", stacklevel=1)
        return 3

    monkeypatch.setattr("enumerate.Trees.count", count)
    assert run("count trees 3").err == "note: mind this\n"


@pytest.mark.parametrize("command", ["shuffle -", "convert -", "convert - --format matrix"])
def test_a_label_does_not_choose_the_advice(run, command):
    outcome = run(command, stdin="((reversal:1,reversal:1):1,c:2);")
    assert outcome.out == "" and "'reversal'" in outcome.err
    assert "--permute" not in outcome.err and "--format" not in outcome.err


@pytest.mark.parametrize("name", ["t", "the", "distances.csv"])
def test_an_error_names_its_file_whatever_the_name(run, tmp_path, monkeypatch, name):
    monkeypatch.chdir(tmp_path)
    (tmp_path / name).write_text(",a,b,c\na,0,1,2\nb,1,0,2\nc,2,3,0\n")
    assert f": {name}: the entry " in run("convert", name).err

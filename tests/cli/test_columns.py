"""Piped text, JSON, --header, the terminal and the help all follow a command's columns."""

import json
import re
import shlex
import sys

import pytest

from enumerate.cli.columns import PIPE, Column, Table
from enumerate.cli.console import Console
from enumerate.cli.main import COMMANDS, load
from tests.cli.test_commands import files  # noqa: F401

pytestmark = pytest.mark.usefixtures("files")

# These print a file in a format of its own, or take long.
NOT_TABULAR = ("table", "tables", "draw", "dendrograms", "convert")
EXAMPLES = [f"{name} {load(name).example}" for name in COMMANDS if name not in NOT_TABULAR] + [
    "test trees.nwk",
    "distance trees.nwk",
    "distance first.nwk --distribution",
    "compare first.nwk second.nwk --draws 9 --seed 1",
    "convert first.nwk --format levels",
    "convert first.nwk --format linkage",
    "recognize trees.nwk",
    "stats trees.nwk",
    "check 1,2,13,114",
]


def cell_edges(line):
    return [match.span() for match in re.finditer(r"\S+(?: \S+)*", line)]


@pytest.mark.parametrize("example", EXAMPLES)
def test_the_header_names_every_piped_column(run, example):
    example = example.replace(" --json", "")
    plain, (header, *rows) = run(example).rows, run(example, "--header").rows
    assert {len(row) for row in rows} == {len(header)}
    assert [row[: len(old)] for row, old in zip(rows, plain, strict=True)] == plain


@pytest.mark.parametrize("example", EXAMPLES)
def test_each_cell_is_under_its_heading_on_a_terminal(run, monkeypatch, example):
    example = example.replace(" --json", "")
    piped = run(example).out
    monkeypatch.setattr(sys.stdout, "isatty", lambda: True)
    shown = run(example).out
    if "\t" not in piped and "recognize" not in example:
        assert shown == piped
        return
    for block in shown.split("\n\n"):
        headings, *rows = map(cell_edges, block.splitlines())
        assert rows
        for row in rows:
            # Only the bar of a histogram can be blank.
            assert len(row) == len(headings) or "histogram" in block
            assert all(cell[0] == top[0] or cell[1] == top[1] for cell, top in zip(row, headings))


@pytest.mark.parametrize("name", COMMANDS)
def test_the_help_describes_every_column_and_key(run, name):
    text = run(name, "--help").out
    for table in load(name).tables:
        for column in table.columns:
            assert column.name in text or column.name == "bar"
        assert all(f"\n  {c.heading or c.name} " in text for c in table.columns_for(PIPE))


def test_rows_stream_and_the_headings_follow_when_a_column_grows(monkeypatch, capsys):
    monkeypatch.setattr(sys.stdout, "isatty", lambda: True)
    console = Console(json=False)
    console.start(Table(Column("name", ""), Column("size", "")))
    console.row(name="猫", size=1)
    assert capsys.readouterr().out == "name  size\n猫    1\n"
    console.row(name=None, size=1234567)
    assert capsys.readouterr().out == "-     1234567\n"
    console.row(name="red fox", size=2)
    assert capsys.readouterr().out == "\nname       size\nred fox    2\n"


def test_a_field_without_a_column_is_a_fault():
    console = Console(json=True)
    console.start(Table(Column("name", "")))
    with pytest.raises(KeyError, match="size"):
        console.row(name="a", size=1)


def test_headers_in_special_cases(run):
    assert run("stats trees.nwk --header").rows[0] == list(
        json.loads(run("stats first.nwk --json").out)
    )
    assert run("sample trees 4 --draws 0 --header").out == "member\n"
    assert run("stats missing.nwk --header").out == ""
    assert run("count trees 4 --header --json").out == run("count trees 4 --json").out
    b_file = run("table A258620 --to 3 --header").out
    assert b_file.startswith("# n a(n)\n1 1\n")
    assert run("check - --id A258620", stdin=b_file).status == 0


@pytest.mark.parametrize(
    ("typed", "released"),
    [
        ("dist trees 6 --statistic colless", "dist trees 6 colless"),
        ("moments --statistic=Sackin trees 6", "moments trees 6 sackin"),
        ("tally trees 5 --statistic cherries", "tally trees 5 cherries"),
        (
            "compare first.nwk second.nwk --seed 1 --draws 50",
            "compare first.nwk second.nwk --seed 1 --permutations 50",
        ),
        ("distance first.nwk second.nwk --unrooted", "distance first.nwk second.nwk"),
    ],
)
def test_other_spellings(run, typed, released):
    assert run(typed)[:2] == (0, run(released).out)


@pytest.mark.parametrize("command", ["dist trees 6", "dist trees 6 sackin --statistic colless"])
def test_one_statistic_is_needed(run, command):
    assert "give one statistic" in run(command).err


@pytest.mark.parametrize(
    ("alias", "model"), [("pda", "uniform"), ("coalescent", "yule"), ("aldous", "beta:-1")]
)
@pytest.mark.parametrize(
    "command",
    [
        "sample trees 6 --seed 1",
        "tally trees 6 sackin --draws 20 --seed 1",
        "prob trees 6 cherries=2",
        "dist trees 6 sackin",
        "moments trees 6 sackin",
        "repeats trees 6 --draws 5",
        "clade 6 3",
        "test trees.nwk --statistic sackin",
        "topology trees.nwk",
        "fit trees.nwk --shape",
    ],
)
def test_the_aliases_of_models(run, command, alias, model):
    assert run(command, "--null", alias)[:2] == (0, run(command, "--null", model).out)
    help_text = " ".join(run(shlex.split(command)[0], "--help").out.split())
    assert f"{alias} for {model}" in help_text


@pytest.mark.parametrize("options", ["--approx --digits 12", "--draws 99 --seed 1"])
def test_one_note_about_accuracy(run, options):
    trees = run("sample trees 30 --draws 2 --seed 1").out
    outcome = run(f"test - {options}", stdin=trees)
    assert len(outcome.rows) == 20 and outcome.err.count("note:") == 1


def test_the_margin_in_the_note_covers_every_interval(run):
    outcome = run("test first.nwk --draws 99 --seed 1 --json")
    margin = float(re.search(r"off by at most (\S+)", outcome.err)[1])
    distances = [
        abs(end - float(row[tail]))
        for row in map(json.loads, outcome.out.splitlines())
        for tail in ("p_lower", "p_upper")
        for end in row[f"{tail}_interval"]
    ]
    assert max(distances) == pytest.approx(margin, abs=0.011)

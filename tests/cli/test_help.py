"""The help of each command, which offers only what the command takes."""

import pytest

from enumerate.cli.main import COMMANDS


def _section(text, heading):
    """Return the words of one section of a help, separated by single spaces."""
    return " ".join(text.partition(f"\n{heading}:\n")[2].partition("\n\n")[0].split())


@pytest.mark.parametrize("name", COMMANDS)
def test_shared_options_have_sections_of_their_own(run, name):
    text = run(name, "--help").out
    for option, heading in (
        ("--planar", "options of families"),
        ("--midpoint", "options for reading trees"),
        ("--limit-factor", "options of every command"),
    ):
        assert (option in _section(text, heading)) == (f"\n  {option}" in text)


def test_an_option_of_families_names_those_that_take_it(run, monkeypatch):
    monkeypatch.setenv("COLUMNS", "100")
    options = _section(run("count --help").out, "options of families")
    assert "--ties Nodes may share a level. For: ranked-trees." in options


@pytest.mark.parametrize(
    "usage",
    [
        "count FAMILY N [options]",
        "unrank FAMILY [N] RANK [options]",
        "prob FAMILY N EVENT ... [options]",
        "repeats FAMILY N --draws K [options]",
        "shuffle FILE [--draws K | --all] [--outgroup NAMES | --midpoint] [options]",
    ],
)
def test_the_usage_starts_with_what_is_required(run, usage):
    first_paragraph = run(usage.split()[0], "--help").out.partition("\n\n")[0]
    assert " ".join(first_paragraph.split()) == f"usage: enumerate {usage}"


@pytest.mark.parametrize(
    ("name", "words", "is_offered"),
    [
        ("fit", "beta alone", True),
        ("test", "both yule and uniform", True),
        ("sample", "shapes,", True),
        ("clade", "shapes,", False),
        ("splits", "shapes,", False),
        ("tally", "positions", True),
        ("tally", "j1", True),
        ("dist", "j1", False),
        ("moments", "crossings", False),
        ("formula", "every line is then unknown", True),
    ],
)
def test_the_help_offers_what_works(run, name, words, is_offered):
    assert (words in " ".join(run(name, "--help").out.split())) == is_offered


def test_formula_says_why_it_knows_nothing_with_where(run):
    assert "with --where" in run("formula trees --where cherries==2").err


@pytest.mark.parametrize("name", ["", "count"])
def test_help_is_also_a_word(run, name):
    assert run(f"help {name}") == run(f"{name} --help")

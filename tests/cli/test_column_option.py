"""The option --column, which serves whichever table a command reads."""

import re

import pytest

from enumerate.cli.main import COMMANDS


@pytest.fixture(autouse=True)
def files(tmp_path):
    (tmp_path / "tree.nwk").write_text("((A,B),(C,D));\n")
    (tmp_path / "taxa.csv").write_text("taxon,host,size\nA,x,s\nB,x,l\nC,y,s\nD,y,l\n")


@pytest.mark.parametrize(
    ("command", "cause"),
    [
        ("list trees 3", "--labels FILE"),
        ("unrank trees 3 0", "--labels FILE"),
        ("sample trees 3", "--labels FILE"),
        ("dendrograms 3", "--labels FILE"),
        ("draw trees 3", "--columns C"),
        ("traits tree.nwk taxa.csv --column host", "only once"),
        ("untangle tree.nwk tree.nwk --column 1", "each tree of --links"),
    ],
)
def test_a_column_without_a_table_is_refused(run, command, cause):
    status, out, err = run(f"{command} --column 2")
    assert (status, out) == (2, "") and cause in err


def test_a_numbered_column_of_a_drawn_file_points_to_columns(run):
    assert "--columns C" in run("draw tree.nwk --column 2").err


def test_the_states_and_the_order_of_a_picture_each_take_a_column(run):
    tables = "--states taxa.csv --column host --order taxa.csv --column taxon"
    status, out, _ = run(f"draw tree.nwk {tables}")
    assert status == 0 and ">x (2)<" in out


@pytest.mark.parametrize("name", COMMANDS)
def test_the_help_of_column_names_only_the_files_of_the_command(run, name):
    text = run(name, "--help").out
    if entry := re.search(r"^  --column NAME(.*\n(?: {3,}.*\n)*)", text, re.MULTILINE):
        for table in ("links", "states", "labels", "order"):
            is_taken = f"\n  --{table} " in text or f"\n  {table.upper()} " in text
            assert (table in entry[1].lower()) == is_taken

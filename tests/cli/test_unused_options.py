"""An option that changes nothing gets a note, and the result stays the same."""

import pytest

FILES = {
    "a.nwk": "(((A:1,B:1):2,C:3):3,D:6);\n",
    "b.nwk": "((A:1,C:1):4,(B:2,D:2):3);\n",
    "both.nwk": "(((A,B),C),D); ((A,C),(B,D));\n",
    "order.txt": "A\nB\nC\nD\n",
    "links.csv": "A,A\nB,B\nC,C\nD,D\n",
    "states.csv": "A,x\nB,x\nC,y\nD,y\n",
    "history.txt": "(0,1)\n",
}


@pytest.fixture(autouse=True)
def files(tmp_path):
    for name, text in FILES.items():
        (tmp_path / name).write_text(text)


@pytest.mark.parametrize(
    ("command", "option"),
    [
        ("check 1,3,15,105", "--unrooted"),
        ("check trees", "--id A000108"),
        ("compare a.nwk b.nwk --exact", "--seed 1"),
        ("compare a.nwk b.nwk --exact --links links.csv", "--permute both"),
        ("convert a.nwk --format paths", "--tolerance 1"),
        ("distance a.nwk b.nwk", "--seed 1"),
        ("distance a.nwk --distribution", "--shared"),
        ("distance both.nwk", "--approx"),
        ("draw trees 3", "--midpoint"),
        ("draw trees 3", "--burnin=0.5"),
        ("draw trees 3", "--links links.csv"),
        ("draw trees 3", "--kind duplication"),
        ("draw a.nwk b.nwk", "--kind duplication"),
        ("draw a.nwk b.nwk", "--order order.txt"),
        ("draw both.nwk", "--order order.txt"),
        ("draw history.txt", "--collapse 0"),
        ("rank duplication-histories history.txt", "--burnin 0.5"),
        ("rank duplication-histories history.txt", "--column 2"),
        ("resolve a.nwk", "--seed 1"),
        ("resolve a.nwk --all", "--approx"),
        ("resolve a.nwk --unrank 0", "--digits 3"),
        ("shuffle a.nwk --all", "--seed 1"),
        ("splits both.nwk --consensus 0.5", "--digits 2"),
        ("table trees --to 3 --json", "--format csv"),
        ("tally trees 4 cherries", "--seed 1"),
        ("test a.nwk --exact --statistic sackin", "--seed 1"),
        ("traits a.nwk states.csv --exact", "--seed 1"),
    ],
)
def test_an_unused_option_gets_a_note(run, command, option):
    plain, noted = run(command), run(f"{command} {option}")
    assert (noted.status, noted.out) == (0, plain.out)
    name = option.replace("=", " ").split()[0]
    assert f"{name} has no effect" in noted.err and "no effect" not in plain.err


@pytest.mark.parametrize(
    "command",
    [
        "compare a.nwk b.nwk --draws 9 --seed 1",
        "distance a.nwk b.nwk --metric triplet --draws 9 --seed 1",
        "draw a.nwk --midpoint --order order.txt --column 1",
        "resolve a.nwk --approx --digits 3",
        "resolve a.nwk --draws 1 --seed 1",
        "shuffle a.nwk --seed 1",
        "tally trees 4 cherries --draws 9 --seed 1",
    ],
)
def test_a_used_option_gets_none(run, command):
    assert "no effect" not in run(command).err


def test_a_b_file_with_the_name_of_a_csv_file_gets_a_note(run):
    command = "table trees --to 3 --output terms.csv"
    assert "--format csv" in run(command).err
    assert run(f"{command} --format csv").err == run(f"{command} --format bfile").err == ""

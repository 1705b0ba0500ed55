"""The commands as a user runs them: their output, their errors and their terminal."""

import json
import os
import pty
import shlex
import subprocess
import sys
from contextlib import suppress

import pytest
from gmpy2 import double_fac

from enumerate.cli.main import COMMANDS, load
from enumerate.families.registry import variants

PROGRAM = [sys.executable, "-m", "enumerate"]
FILES = {
    "trees.nwk": "((1,2),(3,4));\n(((1,2),3),4);\n",
    "segments.nwk": "((1,3),(2,4));\n",
    "first.nwk": "(((A:1,B:1):2,C:3):3,(D:2,E:2):4);\n",
    "second.nwk": "(((A:1,C:1):1,B:2):3,(D:4,E:4):1);\n",
    "states.csv": "A,x\nB,x\nC,y\nD,y\nE,y\n",
    "tables/b258620.txt": "1 1\n2 1\n3 2\n",
}


@pytest.fixture
def files(tmp_path):
    (tmp_path / "tables").mkdir()
    for name, text in FILES.items():
        (tmp_path / name).write_text(text)


@pytest.mark.parametrize("name", [name for name in COMMANDS if name != "tables"])
def test_the_example_in_each_help_runs_as_text_and_as_json(run, files, name):
    example = load(name).example
    assert f"enumerate {name} {example}".strip() in run(f"{name} --help").out
    assert name in run("--help").out
    text, lines = (run(name, *shlex.split(example), *extra) for extra in ([], ["--json"]))
    assert (text.status, lines.status) == (0, 0)
    assert text.out or name == "draw"
    assert all(isinstance(json.loads(line), dict) for line in lines.out.splitlines())


@pytest.mark.parametrize(
    ("command", "expected"),
    [
        ("count trees 2000000 --approx", "3.692364e+12335524"),
        ("count trees 3 --unrooted --multifurcating", "1"),
        ("count trees 1e1", "34459425"),
        ("count --unlabeled trees 1_0", "98"),
        ("count trees 10 --json", '{"n": 10, "count": "34459425"}'),
        ("prob trees 9 --unrooted duplication-tree", "578/15015\t0.03849484"),
        ("prob trees 6 cherries = 2", "4/7\t0.5714286"),
        ("table a258620 --to 3", "1 1\n2 1\n3 2"),
        ("table trees --to 3 --format csv", "n,a(n)\n1,1\n2,1\n3,3"),
        ("list trees 3 --start 1 --stop 2", "((1,2),3);"),
        ("clade 4 2 --null yule", "2/9\t0.2222222"),
    ],
)
def test_output(run, command, expected):
    assert run(command)[:2] == (0, expected + "\n")


@pytest.mark.parametrize(
    ("command", "cause"),
    [
        ("count trees 0", "at least 1"),
        ("count trees -5", "at least 1"),
        ("count trees 4.5", "an integer"),
        ("count tress 4", "Did you mean trees?"),
        ("cuont trees 4", "Did you mean count?"),
        ("count trees 4 --unlabelled", "Did you mean --unlabeled?"),
        ("count trees 4 --ties", "It is for: ranked-trees"),
        ("count tangled-chains 4", "needs --length"),
        ("count trees 1000000000000", "The count is about"),
        ("count tangled-chains 10 --length 1e12", "limited to length"),
        ("table A258621", "Did you mean A258620? Only"),
        ("count trees 4 --null yule", "'--null'. Known: --unrooted"),
        ("sample trees 5 --null yule --unrooted", "does not apply to unrooted"),
        ("unrank trees 4 15", "0 to 14"),
        ("unrank trees 4 -1", "0 to 14"),
        ("unrank trees 4", "both N, the number of leaves, and RANK"),
        ("stats '((a,b),c);'", "pipe the tree in"),
        ("check A000108", "`check FILE --id A000108`"),
        ("check 1,3,15 --id trees", "terms without their indices"),
        ("dist trees 5 leafiness", "Known: cherries"),
        ("tally trees 9 colless --draws 1e12", "limited to 20000000000 draws"),
        ("draw trees 12", "limited to 1000 members, and this has 13749310575"),
        ("dist trees 5000 colless", "sampling"),
        ("stats missing.nwk", "missing.nwk: No such file"),
        ("stats .", "directory"),
        ("stats -", "standard input is empty"),
        ("table A258620 --to 3 --output missing/b.txt", "missing/b.txt: No such file"),
        ("sample trees 4 --labels tables/b258620.txt", "too few labels"),
        ("sample trees 3 --limit-factor 0", "positive number"),
    ],
)
def test_bad_input_gets_one_message(run, files, command, cause):
    status, out, err = run(command)
    assert (status, out, err.count("\n")) == (2, "", 1) and cause in err


@pytest.mark.parametrize("variant", list(variants()), ids=str)
def test_rank_reads_what_list_prints(run, variant):
    for n in (1, 2, 4):
        listed = run(f"list {variant} {n}").out
        ranks = run(f"rank {variant} -", stdin=listed).out.split()
        assert ranks == [str(rank) for rank in range(variant(n).count())]


def test_ranks_past_the_digit_limit_of_python(run):
    last = str(double_fac(2 * 1500 - 3) - 1)
    assert run("rank trees -", stdin=run("unrank trees 1500", last).out).out == last + "\n"


def test_labels_levels_and_lengths(run, tmp_path):
    (tmp_path / "names.txt").write_text("red fox\nowl\ncat\n")
    assert run("unrank trees 3 1 --labels names.txt").out == "(('red fox',owl),cat);\n"
    assert run("rank trees - --labels names.txt", stdin="(cat,(owl,red_fox));").out == "1\n"
    assert ":" not in run("sample ranked-trees 5 --drop-levels").out
    assert run("sample trees 5 --branch-lengths").out.count(":") == 8


def test_statistics_that_do_not_apply_are_left_empty(run):
    assert run("stats -", stdin="((a,b,c),d);").out == "4\t0\t7\t\t3\t2\t2\t\t2\t1\t1\t\n"


def test_a_closed_pipe_ends_the_run_quietly():
    pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE}
    with subprocess.Popen([*PROGRAM, "list", "trees", "30"], **pipes) as job:
        assert job.stdout.readline().endswith(b";\n")
        job.stdout.close()
        assert (job.stderr.read(), job.wait()) == (b"", 0)


def test_a_terminal_gets_bars():
    ours, theirs = pty.openpty()
    subprocess.run([*PROGRAM, "dist", "trees", "6", "cherries"], stdout=theirs, stderr=theirs)
    os.close(theirs)
    shown = b""
    with suppress(OSError), open(ours, "rb", buffering=0) as terminal:
        while chunk := terminal.read(4096):
            shown += chunk
    assert "█" * 40 in shown.decode() and b"probability" in shown


def test_only_a_terminal_gets_progress(run, monkeypatch):
    monkeypatch.setattr("enumerate.cli.console._SECONDS_BEFORE_PROGRESS", 0)
    assert run("list trees 5").err == ""
    monkeypatch.setattr(sys.stderr, "isatty", lambda: True)
    assert "members: 0%" in run("list trees 5").err


def test_rankings_and_the_size_from_labels(run, tmp_path):
    assert run("stats - --rankings", stdin="((a,b,c),((d,e),f),(g,h));").rows[0][-1] == "12"
    (tmp_path / "taxa").write_text("cat\ndog\nowl\n")
    for command, rest in (
        ("list trees", ""),
        ("unrank trees", "1"),
        ("sample trees", "--seed 1"),
        ("dendrograms", "--seed 1"),
    ):
        assert run(f"{command} {rest} --labels taxa")[:2] == (
            0,
            run(f"{command} 3 {rest} --labels taxa").out,
        )

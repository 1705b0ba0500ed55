"""Pairs on one line, and standard input in the place of a file."""

import pytest


@pytest.mark.parametrize("left", ["((a,b,c),(d,e));", "[&R] ((a,b),c,(d,e));"])
def test_a_pair_with_a_polytomy_is_drawn_as_from_two_files(run, tmp_path, left):
    right = "((a,d),(b,(c,e)));"
    (tmp_path / "left").write_text(left)
    together = run("draw - --kind tanglegram", stdin=f"{left} {right}")
    assert together.out.count("<text") == 10
    assert together.out == run("draw", str(tmp_path / "left"), "-", stdin=right).out


def test_a_chain_with_a_polytomy_names_it(run):
    chain = run("draw -", stdin="(((a,b),c),d); (((a,b),c),d); ((a,b,c),d);")
    assert "from tree 1: tree 3 is not binary: the common ancestor of 'a' and 'c'" in chain.err


@pytest.mark.parametrize(
    ("command", "option", "trees", "text"),
    [
        ("untangle", "--links", "((a,b),c); (x,(y,z));\n" * 2, "a,x\nb,y\n"),
        ("draw", "--order", "((a,b),c);\n" * 2, "c\nb\na\n"),
        ("resolve", "--rank", "[&R] (a,b,c);\n" * 2, "(a,(b,c));"),
    ],
)
def test_a_stream_serves_every_tree(run, tmp_path, command, option, trees, text):
    (file := tmp_path / "trees").write_text(trees)
    (other := tmp_path / "other").write_text(text)
    piped = run(command, str(file), option, "-", stdin=text)
    assert piped.status == 0 and piped.out == run(command, str(file), option, str(other)).out

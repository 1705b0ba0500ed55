"""Matrices in MEGA, PHYLIP and long form, and what is said of files that hold no matrix."""

import io
from itertools import combinations, product

import pytest

from enumerate import DistanceMatrix, LimitError, ParseError, raised_limits, read

MATRIX = DistanceMatrix([3, 3, 1, 2, 3, 3], "abcd")
MEGA = "#mega\n!Title x;\n{}\n#a\n#b\n#c\n#d\n{}\n"
MASH = "".join(
    f"{a}\t{b}\t{0 if a == b else 0.3 if 'c' in a + b else 0.1}\t0\t90/1000\n"
    for b, a in product("abc", repeat=2)
)
PAIRS = {
    "upper": list(combinations(range(4), 2)),
    "lower": [(j, i) for i, j in combinations(range(4), 2)],
    "both": [(i, j) for i, j in product(range(4), repeat=2) if i != j],
    "square": list(product(range(4), repeat=2)),
}


@pytest.mark.parametrize(
    ("commands", "distances"),
    [
        ("", "3 3 1\n  2 3\n    3"),
        ("", "3\n3 2\n1 3 3"),
        ("", "3 3\n1\n2 3\n3"),
        ("[a [nested\n#e 7] comment]", "3 3 1 [[1] 2]\n2 3\n3"),
        ("[!Format DataFormat=LowerLeft;]", "3 3 1\n2 3\n3"),
        ("!Format DataFormat=UpperRight;", "3 3 1 2 3 3"),
    ],
)
def test_the_lines_of_a_mega_file_show_its_triangle(commands, distances):
    assert read(MEGA.format(commands, distances)) == [MATRIX]


def test_a_mega_triangle_that_could_be_either_is_refused():
    with pytest.raises(ParseError, match="DataFormat=UpperRight"):
        read(MEGA.format("", "3 3 1 2 3 3"))


def test_mash(run):
    status, out, err = run("convert -", stdin=MASH)
    assert (status, out) == (0, "((a:0.1,b:0.1):0.2,c:0.3);\n")
    assert "column 3; left out: 4, 5" in err


@pytest.mark.parametrize("pairs", PAIRS.values(), ids=PAIRS)
@pytest.mark.parametrize("labels", ["abcd", "1234"])
@pytest.mark.parametrize(
    ("heading", "row"),
    [
        ("", "{0}\t{1}\t{2}\n"),
        ("", "{0} {1} {2}\n"),
        ("first;second;distance\n", "{0};{1};{2},0\n"),
        ('"","Var1","Var2","value"\n', '"{3}","{0}","{1}",{2}\n'),
        ("Var1 Var2 value\n", "{3} {0} {1} {2}\n"),
        ("# a b d\n", "{0} {1} {2}\n"),
    ],
)
def test_pairs(pairs, labels, heading, row):
    rows = (
        row.format(labels[i], labels[j], int(MATRIX.values[i, j]), number)
        for number, (i, j) in enumerate(pairs, 1)
    )
    [matrix] = read(heading + "".join(rows))
    order = [matrix.labels.index(label) for label in labels]
    assert matrix.values[order][:, order].tolist() == MATRIX.values.tolist()


def test_two_columns_of_distances_need_a_choice(run):
    text = "x,y,raw,corrected\na,b,1,2\na,c,3,5\nb,c,3,5\n"
    status, _, err = run("convert -", stdin=text)
    assert status == 2 and "--column 'raw'" in err and "--column 'corrected'" in err
    assert run("convert - --column corrected", stdin=text).out == "((a:2,b:2):3,c:5);\n"
    assert read(text, column=3) == [DistanceMatrix([1, 3, 3], "abc")]


def test_a_matrix_of_equal_distances_is_not_pairs():
    assert read("0 1 1\n1 0 1\n1 1 0\n") == [DistanceMatrix([1, 1, 1])]


def test_a_title_is_left_out_with_a_note():
    with pytest.warns(UserWarning, match="line 1 was taken for a title") as caught:
        read("Distances\n,a,b\na,0,1\nb,1,0\n")
    assert caught[0].filename == __file__


def test_a_square_table_of_iqtree():
    assert read("2 2\nTree0 0 4\nTree1 4 0\n") == [DistanceMatrix([4], ["Tree0", "Tree1"])]


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("a b 1\na c 3\nb d 3\n", "line 2.*no row pairs 'c' with 'b'"),
        ("a b 1\na c 3\nb c 3\na b 2\n", "line 4.*also on line 1"),
        ("a b 1\na c 3\nb c 3\nb a 2\n", "mirror image"),
        ("a b 1\na c x\nb c 3\n", "line 2.*'x' is not a number"),
        ("x y d\na b inf\na c 3\nb c 3\n", "line 2.*'inf' is not a number"),
        ("3 1\nTree0 20\nTree1 22\nTree2 18\n", "the table is 3 by 1, not square"),
        ("80(((a,'red \nfox'),'barn owl'),('wild cat',('sea otter',b)));\n", "line 1.*'80'"),
        ('{"name": "x", "tree": {"children": []}}', "looks like JSON"),
        ("[[0, 1],\n [1, 0]]\n", "looks like JSON"),
        ("{}\n", "looks like JSON"),
        ("Report\n\nNumber of sites: 100\nLog-likelihood: -12.5\nTime: 3\n", "neither Newick"),
        ("Program 2.1\nRead 12 taxa and 300 sites\nFinished after step 20\n", "neither Newick"),
        (MEGA.format("[open", "3"), "line 3.*never closed"),
    ],
)
def test_the_message_says_what_is_known(text, cause):
    with pytest.raises(ValueError, match=cause):
        read(io.StringIO(text))


@pytest.mark.parametrize(
    "text",
    [
        "10," * 100 + "\n",
        "0,1,2\n" * 100,
        "100\na 0\n",
        "#mega\n" + "#a\n" * 100,
        "".join(f"a b{i} 1\n" for i in range(100)),
    ],
    ids=["wide", "tall", "PHYLIP", "MEGA", "pairs"],
)
def test_limits_come_before_any_other_fault(text):
    with raised_limits(0.01), pytest.raises(LimitError):
        read(text)

"""Links and labels as R, pandas, NumPy and spreadsheets write them."""

import csv
import io

import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings, strategies as st

from enumerate import LimitError, ParseError, raised_limits, untangle
from enumerate.formats.label_file import read_labels

pytestmark = pytest.mark.filterwarnings("ignore::UserWarning")

HOSTS, PARASITES = "((h1,h2),(h3,h4));", "((p1,p2),(p3,p4));"
LINKS = {("h1", "p1"), ("h2", "p3"), ("h3", "p2"), ("h4", "p4")}
NUMBERED = "((1,2),(3,4));", "((1,3),(2,4));"
NUMBER_LINKS = {("1", "2"), ("2", "1"), ("3", "4"), ("4", "3")}
RANGE = "p1: h1,\np2: h3,\np3: h2,\np4: h4\n"
JANE = (
    f"#NEXUS\nBEGIN HOST;\n TREE * Host = {HOSTS}\nENDBLOCK;\n"
    f"BEGIN PARASITE;\n TREE * Parasite = {PARASITES}\nENDBLOCK;\n"
    f"BEGIN DISTRIBUTION;\n RANGE [of each parasite]\n{RANGE};\nEND;\n"
)
ZEROS = "host,parasite,count,site\nh1,p1,1,A\nh2,p3,0,A\nh3,p2,0,B\nh4,p4,1,B\nh2,p2,1,B\n"


def links_of(links, trees=(HOSTS, PARASITES), **options):
    return set(untangle(*trees, links, **options).links)


@pytest.mark.parametrize(
    "text",
    [
        "host,parasite,count\nh1,p1,NA\nh2,p3,3\nh3,p2,\nh4,p4,1\n",
        "host,family,parasite\nh1,A,p1\nh2,A,p3\nh3,B,p2\nh4,B,p4\n",
        ",p1,p2,p3,p4\nh1,+,-,-,-\nh2,-,-,+,-\nh3,-,+,-,-\nh4,-,-,-,+\n",
        "# h1,p2\n'h1','p1'\nh2,p3\n#h2,p2\nh3,p2\nh4,p4\n",
        ",0\nh1,p1\nh2,p3\nh3,p2\nh4,p4\n",
        RANGE,
        "p1:h1, p2:h3, p3:h2, p4:h4;\n",
        JANE,
    ],
)
def test_ordinary_links(text):
    assert links_of(text) == LINKS


def test_numbers_with_row_names_are_pairs():
    frame = pd.DataFrame([[1, 2], [2, 1], [3, 4], [4, 3]])
    of_r = '"","host","parasite"\n"1",1,2\n"2",2,1\n"3",3,4\n"4",4,3\n'
    for links in (of_r, frame, frame.set_axis(["a", "b"], axis=1), frame * 1.0, frame.to_csv()):
        assert links_of(links, NUMBERED) == NUMBER_LINKS


def test_a_column_that_may_deny_links_needs_a_choice():
    answers = "host,parasite,introduced\nh1,p1,yes\nh2,p3,no\nh3,p2,no\nh4,p4,yes\n"
    for text, column in ((answers, "introduced"), (ZEROS, "count")):
        with pytest.raises(ValueError, match=f"--column '{column}'"):
            links_of(text)
        assert links_of(text, columns=["host", "parasite"]) >= LINKS
        assert ("h2", "p3") not in links_of(text, columns=[1, 2, 3])


def test_pairs_or_a_table():
    text, trees = ",1,2\n1,1,2\n2,2,1\n", ["(1,2);"] * 2
    with pytest.raises(ValueError, match=r"(?s)--links-format.*4 links.*2 links"):
        links_of(text, trees)
    assert links_of(text, trees, links_format="pairs") == {("1", "2"), ("2", "1")}
    assert len(links_of(text, trees, links_format="table")) == 4


def test_a_misspelled_label_does_not_promote_the_counts():
    with pytest.raises(ParseError, match=r"line 3.*'9'"):
        links_of("a,b,n\n1,2,1\n9,1,1\n3,4,2\n", NUMBERED)


def test_the_command_line(run, tmp_path):
    files = {"h": HOSTS, "p": PARASITES, "jane": JANE, "zeros": ZEROS, "taxa": "n,id\n1,a\n2,b\n"}
    for name, text in files.items():
        (tmp_path / name).write_text(text)
    assert run("untangle jane").rows[0][0] == "1" == str(untangle(JANE).crossings)
    drawn = run("draw jane")
    assert "crossings: 1" in drawn.err and drawn.out.startswith("<svg")
    chosen = run("untangle h p --links zeros --column host --column parasite --column count")
    assert chosen.rows[0][0] == "0"
    assert "left out: 'site'" in chosen.err and "2 of the rows" in chosen.err
    assert run("list trees --labels taxa --column id").out == "(a,b);\n"


@pytest.mark.parametrize(
    ("text", "column", "is_noted"),
    [
        ('"x"\n"red fox"\n"owl"\n', None, True),
        ("# taxa\nred fox\nowl\n", None, True),
        ("'red fox'\n'owl'\n", None, False),
        ('"","x"\n"1","red fox"\n"2","owl"\n', None, True),
        ('"x"\n"1" "red fox"\n"2" "owl"\n', None, True),
        (",0\n0,red fox\n1,owl\n", None, True),
        ("tip label\nred fox\nowl\n", "tip label", True),
        ("name\nred fox\nowl\n", "name", True),
        ("red fox\nowl\n", 1, False),
        ("mass;name\n3,5;red fox\n1,5;owl\n", "name", True),
        ("# mass\tname\n3\tred fox\n1\towl\n", "name", True),
        ("My taxa\n\nname,mass\nred fox,3\nowl,1\n", "name", True),
        ("0\nred fox\nowl\n", "0", True),
        ("3\tred fox\n1\towl\n", 2, True),
    ],
)
def test_labels(text, column, is_noted):
    notes = []
    assert read_labels(io.StringIO(text), None, column, notes.append) == ["red fox", "owl"]
    assert bool(notes) == is_noted


def test_a_label_that_looks_like_a_heading_is_kept():
    for text in ('"x"\n"y"\n"z"\n', "x\ny\nz\n"):
        assert read_labels(io.StringIO(text)) == ["x", "y", "z"]
    with pytest.warns(UserWarning, match="--column species"):
        assert read_labels(io.StringIO("species\na\nb\n")) == ["species", "a", "b"]
    assert read_labels(io.StringIO("species\na\nb\n"), 2) == ["a", "b"]


def test_limits():
    with pytest.raises(LimitError, match="limited to 500000 rows, and this text has more"):
        links_of("h1,p1\n" * 500_001)
    for text in ("a\n" * 200, "a," * 200):
        with raised_limits(1e-5), pytest.raises(LimitError, match="a list of labels"):
            read_labels(io.StringIO(text))


def _as_r(frame, delimiter, corner):
    def cells(values):
        return delimiter.join(f'"{v}"' if isinstance(v, str) else str(v) for v in values) + "\n"

    names = frame.index + 1 if isinstance(frame.index, pd.RangeIndex) else frame.index
    rows = ([str(name), *row] for name, row in zip(names, frame.itertuples(index=False)))
    return cells([*corner, *map(str, frame.columns)]) + "".join(map(cells, rows))


def _as_numpy(frame):
    text, is_numeric = io.StringIO(), all(kind.kind == "i" for kind in frame.dtypes)
    header = ",".join(map(str, frame.columns))
    np.savetxt(text, frame.to_numpy(), "%.18e" if is_numeric else "%s", ",", header=header)
    return text.getvalue()


def _as_spreadsheet(frame):
    text, is_table = io.StringIO(), not isinstance(frame.index, pd.RangeIndex)
    heading = ["", *frame.columns] if is_table else list(frame.columns)
    rows = [["My links"], [], heading, *frame.itertuples(index=is_table), []]
    padded = ([*row, *[""] * (len(heading) + 1 - len(row))] for row in rows)
    csv.writer(text, delimiter=";").writerows(padded)
    return "\ufeff" + text.getvalue()


WRITERS = [
    lambda frame: _as_r(frame, ",", [""]),
    lambda frame: _as_r(frame, " ", []),
    lambda frame: _as_r(frame, "\t", []),
    lambda frame: frame.to_csv(),
    lambda frame: frame.to_csv(sep="\t"),
    _as_spreadsheet,
    lambda frame: frame,
]
WITHOUT_ROW_NAMES = [
    lambda frame: frame.to_csv(index=False),
    lambda frame: frame.to_csv(index=False, header=False),
    _as_numpy,
]
NAMINGS = [lambda i: i, lambda i: i + 1, lambda i: 10 * i + 10, "t{}".format, "sp. {}, b".format]


@settings(max_examples=200, derandomize=True, deadline=None)
@given(st.data())
def test_written_links_are_read_rightly_or_refused(data):
    n, form = data.draw(st.integers(2, 4)), data.draw(st.sampled_from(["pairs", "table"]))
    left, right = (list(map(data.draw(st.sampled_from(NAMINGS)), range(n))) for _ in "ab")
    ends = st.tuples(st.sampled_from(left), st.sampled_from(right))
    links = data.draw(st.lists(ends, min_size=1, max_size=6, unique=True))
    if form == "table":
        frame = pd.DataFrame([[int((a, b) in links) for b in right] for a in left], left, right)
    else:
        frame = pd.DataFrame(links, columns=data.draw(st.sampled_from([None, ["from", "to"]])))
    write = data.draw(st.sampled_from(WRITERS if form == "table" else WRITERS + WITHOUT_ROW_NAMES))
    if write is _as_numpy and "," in f"{left[0]}{right[0]}":
        write = WRITERS[0]  # NumPy does not quote.
    trees = ["(" + ",".join(f"'{label}'" for label in side) + ");" for side in (left, right)]
    try:
        found = links_of(write(frame), trees)
    except ValueError as error:
        assert "more than one way" in str(error)
        assert isinstance(left[0], int) or isinstance(right[0], int)
    else:
        assert found == {(str(a), str(b)) for a, b in links}

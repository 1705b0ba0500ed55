"""Tables of states, as people and programs write them."""

import io

import pytest

from enumerate import Tree
from enumerate.formats.states import read_states

TREE = Tree("((a,b),(c,d));")
STATES = {"a": "x", "b": "x", "c": "y"}


def read(source, column=None, tree=TREE):
    notes = []
    source = io.StringIO(source) if isinstance(source, str) else source
    return read_states(source, tree, column, notes.append, must_vary=True), " ".join(notes)


@pytest.mark.parametrize(
    ("text", "column"),
    [
        ("a,x\nb,x\nc,y\n", None),
        ("d,\na,x\nb,x\nc,y\na,x\n", None),
        ("taxon\thost\na\tx\nb\tx\nc\ty\nd\tNA\n", None),
        ("x;a\nx;b\ny;c\n?;d\n", None),
        ("# Hosts, by hand\na  x\nb  x\nc  y\n", None),
        ('"host"\n"a" "x"\n"b" "x"\n"c" "y"\n', None),
        ('"","id","host"\n"1","a","x"\n"2","b","x"\n"3","c","y"\n', None),
        ("id,year,host\na,1,x\nb,2,x\nc,3,y\n", "host"),
        ("#id\tyear\thost\na\t1\tx\nb\t2\tx\nc\t3\ty\n", "host"),
        ("a,1,x\nb,2,x\nc,3,y\n", "3"),
    ],
)
def test_usual_layouts(text, column):
    assert read(text, column)[0] == STATES


def test_numeric_labels_are_not_confused_with_row_numbers_or_states():
    tree = Tree("((1,2),(3,4));")
    assert read("1,2\n2,2\n3,1\n4,1\n", tree=tree)[0] == {"1": "2", "2": "2", "3": "1", "4": "1"}
    numbered = ",id,host\n1,4,x\n2,3,y\n3,9,y\n"
    assert read(numbered, tree=tree)[0] == {"4": "x", "3": "y"}
    assert read({1: 0, 2.0: 1.0, 3: float("nan")}, tree=tree)[0] == {"1": "0", "2": "1"}


def test_what_is_left_out_is_named():
    _, notes = read("a,x\nb,y\nc,NA\nzebra,x\n")
    assert "zebra" in notes
    assert "NA" in notes
    assert read("a,+\nb,-\n")[0] == {"a": "+", "b": "-"}


def test_pandas():
    pandas = pytest.importorskip("pandas")
    frame = pandas.DataFrame({"id": list("abcd"), "host": ["x", "x", "y", None]})
    assert read(frame)[0] == read(frame, 2)[0] == STATES
    assert read(frame.set_index("id")["host"])[0] == STATES
    assert read(frame.set_index("id").assign(year=1), "host")[0] == STATES


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("a,x\nb,y\na,y\n", "line 3.*two states"),
        ("id,host\na,x\nb,x\n", "column .host. gives the leaves a single state"),
        ("p,x\nq,y\n", "no label of the states is a leaf: column"),
        ("id,year,host\na,1,x\nb,2,y\n", "--column: .year., .host."),
        ("a Paris\nb New York\n", "line 2.*tabs or commas"),
        ("a\nb\n", "none has states"),
        ("id,host\n", "no label"),
        ("\n", "empty"),
    ],
)
def test_bad_tables(text, message):
    with pytest.raises(ValueError, match=message):
        read(text)


def test_the_values_of_a_mapping_are_never_its_labels():
    with pytest.raises(ValueError, match="no label of the states is a leaf"):
        read({"p": 1, "q": 2}, tree=Tree("((1,2),(3,4));"))

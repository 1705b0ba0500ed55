"""The table reader: cells, headings, limits, and the choice among readings."""

import csv
import io

import pytest
from hypothesis import given, settings, strategies as st

from enumerate.exact.arguments import ParseError
from enumerate.exact.limits import Limit, LimitError, raised_limits
from enumerate.formats.table import Reading, Table, TableLimits, only_reading, rows_in

LIMITS = TableLimits(
    Limit("a table", 40, "rows"), Limit("a table", 5, "columns"), Limit("a table", 50, "cells")
)


def cells(text, delimiter=",", **options):
    return [row.cells for row in rows_in(text, delimiter, LIMITS, **options)]


CELL = st.text("ab1 ,;\t\n\"'#", min_size=1, max_size=6).map(str.strip).filter(bool)


@settings(max_examples=100, derandomize=True, deadline=None)
@given(
    st.lists(st.lists(CELL, min_size=1, max_size=4), max_size=3),
    st.sampled_from("\t,;"),
    st.sampled_from([csv.QUOTE_ALL, csv.QUOTE_MINIMAL]),
)
def test_what_the_csv_module_writes_is_read_back(rows, delimiter, quoting):
    text = io.StringIO()
    csv.writer(text, delimiter=delimiter, quoting=quoting, lineterminator="\n").writerows(rows)
    assert cells(text.getvalue(), delimiter, comments="data") == rows


def test_rows_keep_their_line_numbers():
    rows = rows_in('sep=,\n\n# note\n"a\nb",c,,\n,,\n,d', ",", LIMITS)
    assert [(row.line, row.cells) for row in rows] == [(4, ["a\nb", "c"]), (7, ["", "d"])]


def test_spaces_single_quotes_and_whole_lines():
    assert cells(" 'a b'\t 5'  \"c\" d\n", " ", quotes="\"'") == [["a b", "5'", "c", "d"]]
    assert cells('"a"\nb, c\n"d" e\n', "\n") == [["a"], ["b, c"], ['"d" e']]


def test_a_comment_may_be_the_heading():
    text = "# title\n# a,b\n1,2\n# end\n"
    assert cells(text) == [["1", "2"]]
    assert cells(text, comments="heading") == [["a", "b"], ["1", "2"]]


@pytest.mark.parametrize("heading", ["a,b", ",a,b"])
def test_row_names_and_the_choice_of_a_column(heading):
    table = Table.with_heading(list(rows_in(f"{heading}\nr,1,2\n", ",", LIMITS)))
    assert table.has_row_names
    assert table.cells(table.column("b")) == table.cells(table.column("3")) == ["2"]
    with pytest.raises(ValueError, match="no column 'c'"):
        table.column("c")


@pytest.mark.parametrize(
    ("text", "measure"),
    [
        ("a\n" * 41, "rows"),
        ("a," * 6, "columns"),
        ('"\na",' * 6, "columns"),
        ("a,b\n" * 26, "cells"),
    ],
)
def test_limits(text, measure):
    with pytest.raises(LimitError, match=measure):
        cells(text)
    with raised_limits("inf"):
        assert cells(text)


def test_readings_must_agree():
    def misfit():
        raise ParseError("no", 3)

    one, same, other = (lambda: Reading(1, "A")), (lambda: Reading(1, "B")), lambda: Reading(2, "C")
    assert only_reading([misfit, one, same], "--x").description == "A"
    assert only_reading([lambda: None], "--x") is None
    with pytest.raises(ValueError, match="--x:\n  A: 1\n  C: 2"):
        only_reading([one, other], "--x")
    with pytest.raises(ParseError, match="line 3"):
        only_reading([misfit], "--x")

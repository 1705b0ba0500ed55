"""A sequence that a grammar defines has the formulas of that grammar."""

import pytest

from enumerate.oeis.registry import SEQUENCES
from tests.oeis.printed_formulas import check_line


@pytest.mark.parametrize("name", ["A398145", "A005640"])
def test_its_formulas_agree_with_its_terms(run, name):
    known = [line for status, line in run("formula", name).rows if status != "unknown"]
    assert len(known) >= 2
    for line in known:
        check_line(line, SEQUENCES[name])

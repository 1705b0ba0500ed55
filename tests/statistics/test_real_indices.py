"""The real-valued indices on extreme trees, and the manual's table of statistics."""

import re
from array import array
from math import fsum, lgamma, log, log2
from pathlib import Path

import pytest

from enumerate import Tree
from enumerate.kernels import kernels
from enumerate.statistics.registry import OF_PAIRS, STATISTICS, names, statistic_named
from enumerate.statistics.statistic import Shapes

NAMES = ["s-shape", "b1", "b2", "j1"]


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("a;", [0, 0, 0, 0]),
        ("(a,b);", [0, 0, 1, 1]),
        ("(a,b,c,d,e);", [2, 0, log2(5), 1]),
        ("((a,b),(c,d));", [log2(3), 2, 2, 1]),
        ("(((a,b),c),d);", [log2(6), 1.5, 1.75, 8 / 9]),
    ],
)
def test_values_worked_by_hand(text, expected):
    values = [Tree(text, True).statistic(name) for name in NAMES]
    assert values == pytest.approx(expected, rel=1e-15)


def test_a_long_caterpillar_loses_no_digits():
    n = 5000 if kernels.uncompiled() else 10**6
    arities = array("i", [2, 0]) * (n - 1) + array("i", [0])
    shapes = Shapes(arities, None, array("i", [0, len(arities)]))
    harmonic = fsum(1 / height for height in range(1, n - 1))
    expected = [lgamma(n) / log(2), harmonic, 2, n * log2(n) / ((n - 1) * (n + 2) / 2)]
    values = [statistic_named(name).values(shapes)[0] for name in NAMES]
    assert values == pytest.approx(expected, rel=1e-15, abs=0)


def test_the_manual_lists_every_statistic():
    page = (Path(__file__).parents[2] / "docs" / "statistics.md").read_text("utf-8")
    section = page.partition("\n## Statistics\n")[2].partition("\n## ")[0]
    first_cells = " ".join(re.findall(r"^\|([^|]*)\|", section, re.MULTILINE))
    listed = re.findall(r"`([^`]+)`", first_cells)
    assert sorted(listed) == sorted(names((*STATISTICS, *OF_PAIRS)))

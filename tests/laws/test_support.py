"""Values that the inversion cannot tell from impossible ones."""

import pytest

from enumerate import Magnitude, Trees, approx_probability, event_probability
from enumerate.laws.support import is_impossible
from enumerate.statistics.registry import statistic_named


@pytest.mark.parametrize(
    ("n", "event"), [(65, "colless == 8"), (1025, "11 < colless < 13"), (1000, "colless == 498500")]
)
def test_an_impossible_value_has_probability_zero(n, event):
    assert approx_probability(Trees(n), event).decimal() == "0"


def test_the_exact_law_stands_in_where_the_inversion_cannot_answer():
    family, event, null = Trees(41), "sackin == 850", "ford:0.999999999999"
    exact = event_probability(family, event, null=null)
    assert exact and approx_probability(family, event, null=null) == Magnitude.of(exact)


@pytest.mark.parametrize("statistic", ["cherries", "sackin", "colless", "cophenetic"])
@pytest.mark.parametrize("n", [5, 16, 17])
def test_impossible_values_are_those_that_the_exact_law_lacks(n, statistic):
    for binary in [True] if statistic == "colless" else [True, False]:
        values = list(Trees(n, binary=binary).distribution(statistic).counts)
        every = range(min(values), max(values) + 1)
        for value in {*every[:12], *every[63:64], *every[-12:]}:
            assert is_impossible(statistic_named(statistic), n, binary, value, value) == (
                value not in values
            )

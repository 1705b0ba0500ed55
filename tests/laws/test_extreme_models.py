"""The inversion under models with extreme parameters."""

import pytest
from gmpy2 import mpfr, mpq

from enumerate import Magnitude, Trees, approx_probability, significance
from enumerate.exact.magnitude import precision
from enumerate.families.family import with_null_model
from enumerate.null_models.beta import Beta
from enumerate.null_models.splitting import SplitChances
from enumerate.probability.null_laws import InvertedLaw
from enumerate.statistics.registry import statistic_named
from enumerate.structures.events import Event


def is_right(size, exact):
    return size.digits >= 6 and str(size) == str(Magnitude.of(exact, size.digits))


def test_two_cherries_under_a_very_balanced_model():
    chance = approx_probability(Trees(150), "cherries == 2", null="beta:100")
    assert str(chance) == "2.103134e-1233"


def test_a_caterpillar_under_a_balanced_model():
    n = 1000
    result = significance("(" * (n - 1) + ",)" * (n - 1) + ";", "cherries", "beta:10")
    with precision(30):
        chances, chance = SplitChances(Beta(mpq(10)), n, mpfr(1)), 1
        for m in range(3, n + 1):
            chance *= 2 * chances(1, m - 1)
    assert is_right(result.p_lower, mpq(chance))


@pytest.mark.parametrize("statistic", ["cherries", "height"])
@pytest.mark.parametrize(
    "null", ["beta:1000000", "beta:1" + "0" * 30, "beta:-1." + "9" * 30, "ford:0." + "9" * 30]
)
def test_every_value_under_an_extreme_parameter(null, statistic):
    family = with_null_model(Trees(20), null)
    exact, law = family.distribution(statistic), InvertedLaw(family, statistic_named(statistic), 7)
    for value in exact.counts:
        lower, upper = law.tails(value)
        assert is_right(lower, exact.cdf(value)) and is_right(upper, exact.sf(value - 1)), value
        assert is_right(law.chance(Event.parse(f"{statistic} == {value}")), exact.pmf(value))
    assert is_right(law.mean(), exact.mean())

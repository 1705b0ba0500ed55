"""Decimals by inversion against exact fractions, over the whole range of each statistic."""

import pytest
from gmpy2 import fac, mpq

from enumerate import LimitError, Magnitude, Trees, approx_probability, significance
from enumerate.families.family import with_null_model
from enumerate.probability.null_laws import InvertedLaw
from enumerate.statistics.registry import statistic_named
from enumerate.structures.events import Event

NULLS = ["uniform", "yule", "shapes", "beta:-1", "beta:10", "ford:0.8", "multifurcating"]
STATISTICS = ["cherries", "sackin", "colless", "cophenetic", "height", "pitchforks", "rogers"]


def is_right(size, exact):
    return size.digits >= 6 and str(size) == str(Magnitude.of(exact, size.digits))


@pytest.mark.parametrize(
    ("null", "statistic"),
    [
        (null, statistic)
        for null in NULLS
        for statistic in STATISTICS
        if null != "multifurcating"
        or statistic not in ("colless", "height", "pitchforks", "rogers")
    ],
)
def test_every_digit_of_both_tails_is_right(null, statistic):
    family = with_null_model(Trees(27 if statistic == "cophenetic" else 47), null)
    exact, law = family.distribution(statistic), InvertedLaw(family, statistic_named(statistic), 7)
    values = list(exact.counts)
    for value in {*values[:4], *values[:: len(values) // 12 + 1], *values[-4:]}:
        lower, upper = law.tails(value)
        assert is_right(lower, exact.cdf(value)) and is_right(upper, exact.sf(value - 1)), value
    assert is_right(law.mean(), exact.mean())


@pytest.mark.parametrize("event", ["colless == 200", "150 < colless <= 400", "colless != 180"])
def test_other_events(event):
    exact, parsed = Trees(50).distribution("colless", null="yule"), Event.parse(event)
    chance = sum(exact.pmf(value) for value in exact.counts if parsed.holds(value))
    assert is_right(approx_probability(Trees(50), event, null="yule"), chance)


@pytest.mark.parametrize(
    ("null", "event", "chance"),
    [
        ("yule", "sackin >= 22555", "4.773614e-13"),
        ("uniform", "sackin >= 67876", "1.587951e-01"),
        ("beta:-1", "colless >= 30000", "9.618844e-05"),
    ],
)
def test_a_thousand_leaves(null, event, chance):
    """No exact value reaches this size. These are the digits of release 0.2.0."""
    assert str(approx_probability(Trees(1000), event, null=null)) == chance


@pytest.mark.parametrize("statistic", [name for name in STATISTICS if name != "pitchforks"])
def test_the_caterpillar_far_below_any_float(statistic):
    n = 400
    tree = "(" * (n - 1) + ",)" * (n - 1) + ";"
    result = significance(tree, statistic, "yule", method="inversion")
    tail = result.p_lower if statistic == "cherries" else result.p_upper
    assert result.method == "inversion" and is_right(tail, mpq(2 ** (n - 2), fac(n - 1)))


def test_the_overview_is_the_same_on_one_thread(run):
    tree = str(Trees(520).sample(seed=1, null="yule"))
    assert run("test -", stdin=tree).out == run("test - --jobs 1", stdin=tree).out


def test_a_tail_that_the_inversion_cannot_establish_is_sampled(monkeypatch):
    def refuse(law, value):
        raise LimitError("the inversion cannot tell this chance from 0")

    monkeypatch.setattr(InvertedLaw, "tails", refuse)
    tree = Trees(400).sample(seed=1)
    assert significance(tree, "sackin", seed=1).method == "sampled"
    with pytest.raises(LimitError):
        significance(tree, "sackin", method="inversion")

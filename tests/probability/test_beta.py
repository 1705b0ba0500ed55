"""The estimate of β."""

import pytest
from gmpy2 import gamma, mpfr

from enumerate import estimate_beta
from enumerate.exact.magnitude import precision
from enumerate.probability.beta import _weights


@pytest.mark.parametrize("exponent", [-2.9, -1.5, 0, 0.3, 2000])
def test_weights_equal_their_definition_across_short_and_long_gaps(exponent):
    sizes = [1, 2, 5, 55, 106, 107, 1000, 1003]
    with precision(20):
        x = mpfr(exponent)
        weights = _weights(x, reversed(sizes))
        for m in sizes:
            expected = gamma(x + 1 + m) / gamma(x + 2) / gamma(mpfr(m + 1))
            assert abs(weights[m] / expected - 1) < 1e-18


def test_a_refusal_names_the_model_that_was_asked_for(run):
    unrooted = "(a,b,(c,(d,e)));"
    assert (
        "tree 1: the beta model depends on the root" in run("fit - --null beta", stdin=unrooted).err
    )
    with pytest.raises(ValueError, match="the beta model depends on the root"):
        estimate_beta(unrooted)

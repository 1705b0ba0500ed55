"""Each family's exact distributions and moments, against its listing and known values."""

from collections import Counter
from itertools import product

import pytest
from gmpy2 import fac, mpq

from benchmarks.baselines import balance_by_dictionaries
from enumerate import (
    RankedTrees,
    StrongSchroederTrees,
    Trees,
    WeakSchroederTrees,
    limit_law,
)
from enumerate.families.registry import variants
from tests.models import MODELS, laws_of

WITH_LAWS = [variant for variant in variants() if laws_of(variant(1))]


LAWS = [(variant, name) for variant in WITH_LAWS for name in laws_of(variant(1))]


@pytest.mark.parametrize("variant", WITH_LAWS, ids=str)
def test_distributions_are_the_tallies_of_the_listings(variant):
    for n in (n for n, count in enumerate(variant(13).counts(), 1) if count < 1000):
        family, members = variant(n), list(variant(n))
        for name in laws_of(family):
            law = family.distribution(name)
            assert law.counts == Counter(member.statistic(name) for member in members), (n, name)
            assert (family.mean(name), family.variance(name)) == (law.mean(), law.variance())


@pytest.mark.parametrize(("variant", "name"), LAWS, ids=str)
def test_large_distributions_sum_to_the_count_and_have_the_moments(variant, name):
    for n in (
        (34, 35) if name in ("cophenetic", "quadratic-colless", "quartets") else (60, 61, 62, 63)
    ):
        family, law = variant(n), variant(n).distribution(name)
        assert law.total == family.count()
        assert (family.mean(name), family.variance(name)) == (law.mean(), law.variance())


@pytest.mark.parametrize(("name", "model"), list(product(["colless", "sackin"], MODELS)))
def test_balance_agrees_with_a_plain_convolution(name, model):
    counts = MODELS[model](28).distribution(name).counts
    assert list(counts.values()) == balance_by_dictionaries(28, name, model)


def test_known_values():
    """The values come from the closed forms in statistics/ and laws/, or from listing the trees."""
    assert Trees(10).mean("cophenetic") == mpq(185517, 2431)
    assert WeakSchroederTrees(4).mean("internal-nodes") == mpq(32, 13)
    arity = StrongSchroederTrees(30).distribution("root-arity")
    assert all(arity.pmf(k) == mpq(2 * k, fac(k + 1)) for k in range(2, 30))
    assert RankedTrees(10**30).mean("cherries") == mpq(10**30, 3)


@pytest.mark.parametrize("family", [StrongSchroederTrees(3000), WeakSchroederTrees(500)], ids=repr)
def test_the_limit_laws_are_near_the_exact_moments(family):
    for name in laws_of(family):
        law = limit_law(family, name)
        for form, exact in ((law.mean, family.mean), (law.variance, family.variance)):
            if form is not None:
                # Two of the forms are only a leading term, which is off by a constant.
                slack = 10 if (name, exact.__name__) == ("binary-nodes", "variance") else 0.01
                slack = 1 if name == "levels" else slack
                assert abs(float(form.subs("n", family.n)) - exact(name)) < slack, name

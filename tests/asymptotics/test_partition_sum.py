"""The sum over binary partitions that `formula` gives for tanglegrams and chains."""

import pytest

from enumerate import LimitError, TangledChains, Tanglegrams


@pytest.mark.parametrize("family", [*map(Tanglegrams, (1, 2, 12)), TangledChains(5, 4)], ids=repr)
def test_the_sum_is_the_count(family):
    assert family.formula().subs("n", family.n).doit() == int(family.count())


@pytest.mark.parametrize("option", [{"rooted": False}, {"ordered": False}, {"planar": True}])
def test_other_kinds_do_not_borrow_the_sum(option):
    assert Tanglegrams(5, **option).formula() is None


def test_a_sum_with_too_many_terms_is_refused():
    with pytest.raises(LimitError, match="Use count"):
        Tanglegrams(5).formula().subs("n", 1000)

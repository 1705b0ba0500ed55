"""What every registered family must do. A new family needs only its brute force and pins."""

import hashlib
import json
import pickle
import random
from itertools import islice
from pathlib import Path

import numpy as np
import pytest
from gmpy2 import mpz
from hypothesis import given, settings, strategies as st

from enumerate import LimitError, Magnitude
from enumerate.exact.randomness import bits_of
from enumerate.families.family import class_of
from enumerate.families.registry import variants
from enumerate.recurrences.arities import Arities
from tests import brute
from tests.chi_square import fits

PINS = json.loads((Path(__file__).parents[1] / "data" / "pinned_ranks.json").read_text())

pytestmark = pytest.mark.parametrize("variant", list(variants()), ids=str)


def is_tangled(variant):
    return variant.name.startswith("tangle")


def by_brute_force(variant, n):
    if variant.rules:
        # Its members are the trees of 2 or 3 children, with names at their nodes.
        expected, key = brute.family(
            "trees", n, ("unlabeled",) * ("MSET" in variant.rules), None, {2, 3}
        )
        return expected, lambda text: key(text.replace("T.2.forks", ""))
    arities = variant.arities and set(Arities.of(variant.arities).listed)
    return brute.family(variant.name, n, variant.switches, variant.length, arities, variant.colors)


def largest_with(variant, members):
    return max(n for n, count in enumerate(variant(12).counts(), 1) if count <= members)


def test_listing_equals_brute_force(variant):
    largest = {"trees": 7, "tangled-chains": 4, "tanglegrams": 5, "ranked-trees": 6}
    for n in range(1, min(largest.get(variant.name, 7), largest_with(variant, 5000)) + 1):
        expected, key = by_brute_force(variant, n)
        listed = [key(str(member)) for member in variant(n)]
        assert set(listed) == expected
        assert len(listed) == len(expected) == variant(n).count()


def test_list_unrank_rank_and_equality_agree(variant):
    for n in range(1, largest_with(variant, 1200) + 1):
        family = variant(n)
        members = list(family)
        assert len(set(members)) == family.count()
        for rank, member in enumerate(members):
            assert str(family[rank]) == str(member)
            assert family.rank(member) == rank == family.rank(str(member))


@settings(max_examples=12)
@given(data=st.data())
def test_rank_inverts_unrank_at_large_sizes(variant, data):
    sizes = st.integers(1, 5) if is_tangled(variant) else st.integers(2, 150)
    family = variant(data.draw(sizes))
    last = int(family.count()) - 1
    share = data.draw(st.randoms(use_true_random=True)).randint(0, last)
    for rank in (0, last, share):
        member = family.unrank(rank)
        assert member.n == family.n
        assert family.rank(str(member)) == rank


def pins_of(variant):
    family = variant(5 if is_tangled(variant) else 40)
    spread = "\n".join(str(family[family.count() * i // 101]) for i in range(101))
    return {
        "first": [str(member) for member in islice(variant(5), 4)],
        "spread": hashlib.sha256(spread.encode()).hexdigest()[:16],
    }


def test_the_order_is_pinned(variant):
    """Users store ranks, so these never change."""
    assert pins_of(variant) == PINS[str(variant)]


def test_draws_are_uniform(variant):
    family = variant(largest_with(variant, 160))
    draws = family.samples(25 * family.count(), seed=1)
    assert fits(map(str, draws), set(map(str, family)))


def test_a_seed_repeats_its_draws_and_touches_nothing_else(variant):
    family, state = variant(30), random.getstate()
    for seed in (lambda: 7, lambda: random.Random(7), lambda: np.random.default_rng(7)):
        texts = [str(member) for member in family.samples(3, seed())]
        assert texts == [str(member) for member in family.samples(3, seed())]
        assert texts[0] == str(family.sample(seed()))
        assert all(text in family for text in texts)
    assert str(family.sample(7)) != str(family.sample(-7))
    assert random.getstate() == state


def test_draws_do_not_depend_on_their_blocks(variant):
    family, trees = variant(14), class_of(variant(14))
    whole = trees.texts(14, trees.drawn(14, bits_of(5), 90))
    assert [str(member) for member in family.samples(90, seed=5)] == list(whole)


def test_arrays_of_draws_are_those_of_the_members(variant):
    for n in (1, 2, 3, 13, 230):
        family = variant(n)
        members = list(family.samples(6, seed=3))
        names = [statistic.name for statistic in class_of(family).statistics]
        names = [name for name in names if name != "crossings" or n < 20]
        table, parents = family.sample_statistics(names, 6, 3), family.sample_parents(6, seed=3)
        for row, member in zip(table.tolist(), members, strict=True):
            # The children of a member may stand in another order, which rounds a real differently.
            assert row == pytest.approx([member.statistic(name) for name in names], rel=1e-13)
        for member, rows in zip(members, parents.reshape(6, -1, parents.shape[-1]).tolist()):
            trees = getattr(member, "trees", None) or [
                member.tree() if hasattr(member, "tree") else member
            ]
            own = [tree.parents().tolist() for tree in trees]
            assert rows == [row + [-1] * (parents.shape[-1] - len(row)) for row in own]


def test_a_list_steps_from_any_rank(variant):
    family = variant(5 if is_tangled(variant) else 25)
    for start in (family.count() * 3 // 7, family.count() - 12):
        start, stop = max(start, 0), min(start + 90, family.count())
        assert list(map(str, family[start:stop])) == [str(family[r]) for r in range(start, stop)]


def test_a_range_of_ranks_is_a_slice_of_the_list(variant):
    family = variant(largest_with(variant, 200))
    texts = list(map(str, family))
    assert list(map(str, family.list(3, 20))) == texts[3:20]
    assert list(map(str, family[11:])) == texts[11:]
    assert list(family.list(family.count())) == []


def test_ranks_never_wrap_around(variant):
    family = variant(4)
    for rank in (-1, family.count(), 10**5000):
        with pytest.raises(IndexError, match=f"0 to {family.count() - 1}$"):
            family.unrank(rank)


def test_a_member_of_another_size_is_refused(variant):
    other = variant(5).sample(1)
    assert other not in variant(4) and None not in variant(4) and "((" not in variant(4)
    with pytest.raises(ValueError, match="wrong size"):
        variant(4).rank(other)


def test_families_and_members_are_values(variant):
    family = variant(9)
    assert {family: 1}[pickle.loads(pickle.dumps(family))] and family != variant(8)
    member = family.sample(1)
    copy = pickle.loads(pickle.dumps(member))
    assert (copy, hash(copy), str(copy), type(copy)) == (
        member,
        hash(member),
        str(member),
        type(member),
    )
    with pytest.raises(AttributeError):
        family.n = 3


def test_labels_name_the_leaves(variant):
    family, names = variant(4), ["red fox", "it's", "a_b", "x:1"]
    if variant.name == "duplication-histories" or variant.colors:
        with pytest.raises(ValueError, match="take no labels"):
            family.unrank(0, names)
        return
    for rank, member in enumerate(family.list(labels=names)):
        assert "'it''s'" in str(member)
        assert family.rank(str(member), names) == rank


def test_one_count_agrees_with_the_table(variant):
    table = variant(151).counts()
    assert all(type(count) is mpz for count in table)
    for n in (*range(1, 20), 64, 149, 150, 151):
        assert variant(n).count() == table[n - 1]


def test_every_approximate_digit_is_right(variant):
    for n in (1, 3, 101, 601, 650):
        family = variant(n)
        for digits in (1, 7, 30):
            # Past approx(), which would fall back on the count when the series has too few digits.
            size = family._estimate(digits)
            assert size == Magnitude.of(family.count(), size.digits)
            assert size.digits >= min(digits, 15)
    assert variant(10**18).approx().digits == 7


def test_huge_sizes_are_refused_with_their_magnitude(variant):
    family = variant(10**12)
    with pytest.raises(LimitError, match=r"is limited to .* about \d\.\d{6}e\+\d+"):
        family.count()
    for job in (family.counts, family.sample, family.list, lambda: family.unrank(0)):
        with pytest.raises(LimitError):
            job()


def test_the_stated_limits_are_the_real_ones(variant):
    kind = class_of(variant(1))
    limits = kind.limits()
    for name, check in (("rank", kind.check_ranked), ("sample", kind.check_drawn)):
        check(limits[name])
        with pytest.raises(LimitError):
            check(limits[name] + 1)
    for name, job in (("count", kind.count), ("table", kind.table)):
        with pytest.raises(LimitError):
            job(limits[name] + 1)


def test_bad_sizes_are_refused(variant):
    for n, error in ((0, ValueError), (-5, ValueError), (4.5, TypeError), ("4", TypeError)):
        with pytest.raises(error, match="n must be"):
            variant(n)

"""What any family must do, given the set of members that it should have."""

import pickle

from tests.chi_square import fits


def check_family(family, expected, key=str):
    members = list(family)
    assert len(members) == family.count() == len(expected) and set(map(key, members)) == expected
    assert [family.rank(str(member)) for member in members] == list(range(len(members)))
    if 1 < len(members) <= 120:
        assert fits(map(str, family.samples(8 * len(members), seed=1)), set(map(str, members)))
    assert pickle.loads(pickle.dumps(family)) == family

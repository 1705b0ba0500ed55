"""Trees of given arities or with colored leaves, against filtering all trees."""

import pytest

from enumerate import PlaneTrees, RankedTrees, Trees
from enumerate.families.family import class_of
from enumerate.families.registry import Variant
from enumerate.recurrences.arities import Arities
from tests import brute
from tests.families.checks import check_family


@pytest.mark.parametrize("arities", ["2", "3", "2,4", "3-", "2,4-"])
@pytest.mark.parametrize(
    "kind",
    [
        *(
            ("trees", *own)
            for own in ((), ("unrooted",), ("unlabeled",), ("unrooted", "unlabeled"))
        ),
        ("plane-trees",),
        ("ranked-trees",),
        ("ranked-trees", "ties"),
    ],
    ids=" ".join,
)
def test_arities(kind, arities):
    for n in range(1, 9 if "unlabeled" in kind else 7 if arities[0] == "3" else 6):
        expected, key = brute.family(
            kind[0], n, kind[1:], None, set(Arities.of(arities).up_to(n)) | {99}
        )
        family = Variant(kind[0], kind[1:], arities=arities)(n)
        check_family(family, expected, lambda member, key=key: key(str(member)))
        assert class_of(family).is_empty(n) == (not expected)


@pytest.mark.parametrize(
    "switches", [("unrooted",), ("multifurcating",), ("unrooted", "multifurcating")]
)
def test_colors(switches):
    for n in range(1, 6):
        expected, key = brute.family("trees", n, switches, colors=2)
        family = Variant("trees", ("unlabeled", *switches), colors=2)(n)
        check_family(family, expected, lambda member, key=key: key(str(member)))


def test_options_that_describe_a_released_family_are_that_family():
    assert Trees(9, arities=[2]) == Trees(9) and Trees(9, arities="3-,2") == Trees(9, binary=False)
    assert Trees(9, labeled=False, colors=1) == Trees(9, labeled=False)
    assert PlaneTrees(9, arities="2-") == PlaneTrees(9, False)
    assert (
        RankedTrees(9, ties=True, arities="2-")
        == RankedTrees(9, ties=True)
        != RankedTrees(9, ties=True, arities=2)
    )
    for arities in ("1-3", "4-2", "two", ""):
        with pytest.raises(ValueError, match="arit"):
            Trees(9, arities=arities)


def test_too_many_arities_of_shapes_are_refused_at_once():
    with pytest.raises(ValueError, match="upper bound k"):
        Trees(500, labeled=False, arities="2-400").count()

"""The families of `where`, against filtering all members."""

import pytest
from gmpy2 import fac

from enumerate import Trees
from enumerate.families.registry import variants
from tests.families.checks import check_family
from tests.models import laws_of

LAWS = [(variant, name) for variant in variants() for name in laws_of(variant(1))]
# These have an exact distribution, but no ranking within a value.
UNRANKED = [pair for pair in LAWS if pair[0].name in ("tanglegrams", "duplication-trees")]


@pytest.mark.parametrize(("variant", "name"), UNRANKED, ids=str)
def test_a_statistic_without_a_ranking_is_refused(variant, name):
    with pytest.raises(ValueError, match=f"cannot be .* by {name}"):
        variant(5).where(f"{name} == 1")


@pytest.mark.parametrize(("variant", "name"), [p for p in LAWS if p not in UNRANKED], ids=str)
def test_where(variant, name):
    sizes = [n for n, count in enumerate(variant(12).counts(), 1) if count <= 300]
    for n in {1, 2, 3, 4, sizes[-1]}:
        family = variant(n)
        values = {str(member): member.statistic(name) for member in family}
        middle = sorted(values.values())[len(values) // 2]
        for event, holds in ((f"=={middle}", middle.__eq__), (f"!={middle}", middle.__ne__)):
            some = family.where(name + event)
            check_family(some, {text for text, value in values.items() if holds(value)})
            assert [text in some for text in list(values)[:40]] == list(
                map(holds, values.values())
            )[:40]
    large = variant(21).where(f"{name}>={variant(21).distribution(name).quantile(0.999)}")
    for member in large.samples(3, seed=1):
        assert str(large[large.rank(member)]) == str(member)


def test_rare_events(run):
    assert Trees(200).where("cherries==3").sample(1).statistic("cherries") == 3
    least = Trees(32).where("colless==0")
    assert least.count() == fac(32) // 2**31 and least.sample(1).statistic("height") == 5
    assert run("count trees 8 --where", "cherries>4").out == "0\n"
    assert "the family is empty" in run("sample trees 8 --where", "cherries>4").err
    assert "no exact distribution" in run("sample duplication-trees 8 --where cherries==2").err
    assert (
        Trees(9).where("height>4").where("height<7").counts()
        == Trees(9).where("4<height<7").counts()
    )
    with pytest.raises(ValueError, match="two statistics"):
        Trees(9).where("height>4").where("cherries==2")


def test_the_commands_know_the_kind_of_tree_behind_an_event(run):
    listed = run("list trees 4 --where cherries==2 --labels -", stdin="a\nb\nc\nd\n").out
    assert run("rank trees - --where cherries==2", stdin=listed).out.split() == ["0", "1", "2"]
    assert run("sample trees 4 --where cherries==2 --branch-lengths").status == 0

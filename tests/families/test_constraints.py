"""Arities, events and constraint trees, each against filtering all trees."""

import pickle
import random
from collections import Counter
from functools import cache

import pytest
from gmpy2 import fac

from enumerate import LimitError, PlaneTrees, RankedTrees, Resolutions, Tree, Trees
from enumerate.families.family import class_of
from enumerate.families.registry import Variant, variants
from enumerate.families.trees import binary_shapes
from enumerate.grammars import sampling
from enumerate.recurrences.arities import Arities
from tests import brute
from tests.chi_square import fits
from tests.models import laws_of

LAWS = [(variant, name) for variant in variants() for name in laws_of(variant(1))]


def check_family(family, expected, key=str):
    members = list(family)
    assert len(members) == family.count() == len(expected) and set(map(key, members)) == expected
    assert [family.rank(str(member)) for member in members] == list(range(len(members)))
    if 1 < len(members) <= 120:
        assert fits(map(str, family.samples(8 * len(members), seed=1)), set(map(str, members)))
    assert pickle.loads(pickle.dumps(family)) == family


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


@pytest.mark.parametrize(("variant", "name"), LAWS, ids=str)
def test_where(variant, name):
    sizes = [n for n, count in enumerate(variant(12).counts(), 1) if count <= 1000]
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


@cache
def groups(text, rooted):
    tree = brute.parse(text)
    sides = {frozenset(brute.leaves(node)) for node, _ in brute.subtrees(tree)}
    return sides if rooted else sides | {frozenset(brute.leaves(tree)) - side for side in sides}


def displays(tree, constraint, rooted):
    taxa = frozenset(Tree(constraint).labels)
    return groups(constraint, rooted) - {frozenset()} <= {
        side & taxa for side in groups(tree, rooted)
    }


@cache
def all_trees(mode):
    family = {
        "unrooted": Trees(6, False),
        "multifurcating": Trees(5, binary=False),
        "histories": RankedTrees(5),
    }
    family |= {"rooted": Trees(6), "unrooted multifurcating": Trees(6, False, binary=False)}
    return [(tree, str(tree.topology())) for tree in family[mode]]


@pytest.mark.parametrize(
    "mode", ["rooted", "unrooted", "multifurcating", "unrooted multifurcating", "histories"]
)
@pytest.mark.parametrize("seed", range(24))
def test_constraint_trees(mode, seed):
    rng, rooted, every = random.Random(seed), "unrooted" not in mode, all_trees(mode)
    taxa = sorted(every[0][0].labels)
    constraints = []
    for _ in range(1 + seed % 3):
        own = [
            taxa[2],
            *rng.sample(
                taxa[:2] + taxa[3:], rng.randint(2 if seed else 0, len(taxa) - 1 - seed % 3 // 2)
            ),
        ]
        rng.shuffle(own)
        constraints.append(Trees(len(own), binary=False).sample(rng).newick(own))
    family = Resolutions(constraints, rooted, taxa, "multi" not in mode, mode == "histories")
    expected = {
        tree for tree, text in every if all(displays(text, own, rooted) for own in constraints)
    }
    check_family(family, expected, lambda member: member)
    assert [tree in family for tree, _ in every[::7]] == [
        tree in expected for tree, _ in every[::7]
    ]
    assert bool(family.conflict) == (not expected)


@pytest.mark.parametrize(
    "tree", ["((a,b),(c,d),e,f);", "((a,b,c),(d,e),f,g);", "((a,b),(c,d),(e,f),g);"]
)
def test_the_histories_of_polytomies_of_clades(tree):
    family = Resolutions(tree, histories=True)
    assert Counter(member.topology() for member in family) == {
        t: t.rankings() for t in Resolutions(tree)
    }
    assert [family.rank(member) for member in family] == list(range(family.count()))


@pytest.mark.parametrize(
    ("text", "options", "count"),
    [
        ("(t1,(t2,(t3,t4)));", "--labels taxa", 63),
        ("((a,b),c); ((c,d),e);", "--together", 9),
        ("(out,(a,b,c,d));", "--multifurcating", 26),
        ("(((a,b),(c,d)),((e,f),g));", "--histories", 20),
        ("((a,b,c,d),e);", "--histories", 18),
    ],
)
def test_the_command(run, tmp_path, text, options, count):
    (tmp_path / "taxa").write_text("t5\nt6\nt1\n")
    assert run(f"resolve - {options}", stdin=text).out == f"{count}\n"
    (tmp_path / "all").write_text(run(f"resolve - {options} --all", stdin=text).out)
    assert run(f"resolve - {options} --rank all", stdin=text).out.split() == list(
        map(str, range(count))
    )


def test_a_conflict_is_named_and_too_much_work_refused(run):
    outcome = run("resolve - --together", stdin="((((a,x),b),c),(y,z)); (((a,c),b),y);")
    assert (
        outcome[:2] == (0, "0\n") and outcome.err == "note: the trees conflict on 'a', 'b', 'c'\n"
    )
    with pytest.raises(LimitError, match="exponential"):
        Resolutions([f"((a{i},b{i}),c{i});" for i in range(20)]).count()
    assert (
        "share a taxon"
        in run("resolve - --together --unrooted", stdin="(a,b,(c,d)); (e,f,(g,h));").err
    )


def test_rankings_and_the_size_from_labels(run, tmp_path):
    assert run("stats - --rankings", stdin="((a,b,c),((d,e),f),(g,h));").rows[0][-1] == "12"
    (tmp_path / "taxa").write_text("cat\ndog\nowl\n")
    for command, rest in (
        ("list trees", ""),
        ("unrank trees", "1"),
        ("sample trees", "--seed 1"),
        ("dendrograms", "--seed 1"),
    ):
        assert run(f"{command} {rest} --labels taxa")[:2] == (
            0,
            run(f"{command} 3 {rest} --labels taxa").out,
        )


@pytest.mark.parametrize("margin", [sampling.MARGIN, 0.3], ids=["by floats", "by exact shares"])
@pytest.mark.parametrize(
    "family",
    [
        Trees(10, labeled=False),
        Trees(12, False, False),
        Trees(8, False, False, False),
        RankedTrees(7, False),
    ],
    ids=repr,
)
def test_draws_by_bounds(family, margin, monkeypatch):
    monkeypatch.setattr(sampling, "MARGIN", margin)
    monkeypatch.setattr(binary_shapes, "DRAWN_BY_COUNTS", 0)
    assert fits(map(str, family.samples(20 * family.count(), seed=2)), set(map(str, family)))


@pytest.mark.parametrize("margin", [binary_shapes.MARGIN, 0.3], ids=["by floats", "by counts"])
def test_draws_of_binary_shapes_by_their_counts(margin, monkeypatch):
    monkeypatch.setattr(binary_shapes, "MARGIN", margin)
    family = Trees(12, labeled=False)
    assert fits(map(str, family.samples(20_000, seed=1)), set(map(str, family)))
    family = Trees(64, labeled=False)
    assert all(str(family[family.rank(t)]) == str(t) for t in family.samples(500, seed=1))


@pytest.mark.parametrize("rooted", [True, False])
def test_polytomies_are_refined_one_by_one(rooted):
    family = Resolutions("((a,b,c,d),(e,f),g,h);", rooted, binary=False)
    assert fits(map(str, family.samples(20 * family.count(), seed=1)), set(map(str, family)))
    star = Resolutions(f"({','.join(map(str, range(6000)))});", rooted, binary=False)
    assert star.sample(1).n == 6000


def test_too_many_arities_of_shapes_are_refused_at_once():
    with pytest.raises(ValueError, match="upper bound k"):
        Trees(500, labeled=False, arities="2-400").count()


@pytest.mark.parametrize(("n", "arities"), [(5, "2-"), (6, "2,5"), (7, "3-4")])
def test_ranked_draws_of_given_arities(n, arities):
    family = RankedTrees(n, arities=arities)
    assert fits(map(str, family.samples(10 * family.count(), seed=1)), set(map(str, family)))


def test_draws_with_ties_need_no_table():
    family = RankedTrees(5, ties=True)
    assert fits(map(str, family.samples(20 * family.count(), seed=1)), set(map(str, family)))


@pytest.mark.parametrize(
    ("family", "statistic"),
    [
        (Trees(600, labeled=False), "sackin"),
        (Trees(2100, labeled=False), "cherries"),
        (Trees(600, labeled=False, binary=False), "internal-nodes"),
        (Trees(600, False, False, arities="2,5", colors=3), "internal-nodes"),
        (Trees(500, arities="2,5"), "internal-nodes"),
        (PlaneTrees(500, arities="3-"), "internal-nodes"),
        (RankedTrees(500, labeled=False), "cherries"),
        (RankedTrees(500, ties=True), "levels"),
    ],
    ids=str,
)
def test_large_draws_have_the_exact_mean(family, statistic):
    drawn = family.sample_statistics(statistic, 800, seed=1)
    assert (
        abs(drawn.mean() - family.mean(statistic)) < 4 * (family.variance(statistic) / 800) ** 0.5
    )


@pytest.mark.parametrize("nothing", ["", " [a comment]\n", []])
def test_no_tree_to_resolve(nothing):
    with pytest.raises(ValueError, match="no tree to resolve"):
        Resolutions(nothing)

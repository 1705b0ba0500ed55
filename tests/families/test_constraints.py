"""Resolutions under constraint trees, against filtering all trees."""

import random
from collections import Counter
from functools import cache

import pytest

from enumerate import LimitError, RankedTrees, Resolutions, Tree, Trees
from tests import brute
from tests.chi_square import fits
from tests.families.checks import check_family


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


@pytest.mark.parametrize("rooted", [True, False])
def test_polytomies_are_refined_one_by_one(rooted):
    family = Resolutions("((a,b,c,d),(e,f),g,h);", rooted, binary=False)
    assert fits(map(str, family.samples(20 * family.count(), seed=1)), set(map(str, family)))
    star = Resolutions(f"({','.join(map(str, range(6000)))});", rooted, binary=False)
    assert star.sample(1).n == 6000


@pytest.mark.parametrize("nothing", ["", " [a comment]\n", []])
def test_no_tree_to_resolve(nothing):
    with pytest.raises(ValueError, match="no tree to resolve"):
        Resolutions(nothing)

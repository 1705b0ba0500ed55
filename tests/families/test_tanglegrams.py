"""Counts, symmetries and samplers of tanglegrams."""

import csv
import pickle
import random
from collections import Counter
from itertools import permutations, product
from math import factorial

import pytest

from benchmarks import conjectures
from enumerate import (
    LimitError,
    TangledChain,
    TangledChains,
    Tanglegram,
    Tanglegrams,
    Tree,
    Trees,
    automorphism_count,
    cycle_type_counts,
    random_automorphism,
    random_fixed_tree,
    random_shape,
    read,
    tanglegrams_on,
)
from tests import brute
from tests.chi_square import fits

SENSES = pytest.mark.parametrize(("rooted", "ordered"), list(product([True, False], repeat=2)))
# Billey, Konvalinka and Matsen, Table 1, by (rooted, ordered).
TABLE_1 = {
    (True, True): [1, 1, 2, 13, 114, 1509, 25595],
    (True, False): [1, 1, 2, 10, 69, 807, 13048],
    (False, True): [1, 1, 1, 2, 4, 31, 243],
    (False, False): [1, 1, 1, 2, 4, 22, 145],
}


def complete_tree(labels):
    while len(labels) > 1:
        labels = [f"({a},{b})" for a, b in zip(labels[::2], labels[1::2])]
    return labels[0] + ";"


def caterpillar(n):
    return "(" * (n - 1) + ",)" * (n - 1) + ";"


def automorphisms(tree, key=brute.rooted_key):
    labels = brute.leaves(tree)
    renamings = (dict(zip(labels, order)) for order in permutations(labels))
    return [image for image in renamings if key(brute.renamed(tree, image.get)) == key(tree)]


def cycle_type(image):
    def length(start):
        at, steps = image[start], 1
        while at != start:
            at, steps = image[at], steps + 1
        return steps

    moved = Counter(map(length, image))
    return tuple(size for size in sorted(moved, reverse=True) for _ in range(moved[size] // size))


@SENSES
def test_the_listings_match_table_1(rooted, ordered):
    sizes = [len(set(map(str, Tanglegrams(n, rooted, ordered)))) for n in range(1, 8)]
    assert sizes == TABLE_1[rooted, ordered]


@SENSES
def test_equality_is_isomorphism(rooted, ordered):
    key = brute.rooted_key if rooted else brute.unrooted_key
    trees = {key(tree): tree for tree in brute.labeled_trees(brute.numbers(5))}
    rows = list(brute.tangled_classes(5, 2, rooted, ordered).items())
    pairs = {
        (Tanglegram(*(brute.newick(trees[t]) for t in row), rooted=rooted, ordered=ordered), number)
        for row, number in random.Random(1).sample(rows, min(len(rows), 900))
    }
    assert len(pairs) == len({value for value, _ in pairs}) == len({n for _, n in pairs})


@SENSES
def test_very_symmetric_tanglegrams_are_compared(rooted, ordered):
    def tangled(left, right):
        sides = complete_tree(left), complete_tree(right)
        return Tanglegram(*sides, rooted=rooted, ordered=ordered)

    labels = list(brute.numbers(1024))
    others = random.Random(1).sample(labels, 1024)
    straight = tangled(labels, labels)
    assert straight == tangled(others, others[::-1]) == pickle.loads(pickle.dumps(straight))
    assert straight != tangled(labels, [labels[2], labels[1], labels[0], *labels[3:]])


@SENSES
def test_renaming_and_turning_a_larger_tanglegram_keeps_it_equal(rooted, ordered):
    def turned(tree):
        if brute.is_leaf(tree):
            return f"x{tree}"[::-1]
        return 0, tuple(rng.sample([turned(child) for child in tree[1]], len(tree[1])))

    rng, labels = random.Random(1), list(brute.numbers(32))
    texts = [str(member) for member in Tanglegrams(32).samples(10, rng)]
    for _ in range(10):
        crossed = [*rng.sample(labels[:8], 8), *labels[8:]]
        texts.append(f"{complete_tree(labels)} {complete_tree(crossed)}")
    for text in texts:
        sides = [brute.parse(side) for side in text.split()]
        sides = sides if rooted else [rng.choice(brute.rootings(side)) for side in sides]
        copy = [brute.newick(turned(side)) for side in sides][:: 1 if ordered else -1]
        sense = {"rooted": rooted, "ordered": ordered}
        assert Tanglegram(*copy, **sense) == Tanglegram(text, **sense)


def test_small_chains_are_listed():
    for n, length, count in ((4, 3, 151), (3, 6, 122), (5, 3, 9944), (9, 1, 46)):
        assert len(set(map(str, TangledChains(n, length)))) == count


def test_ranks_past_the_listing_say_why():
    for n in (11, 50):
        with pytest.raises(LimitError, match="No efficient ranking is known"):
            Tanglegrams(n).unrank(0)


def test_automorphisms_by_brute_force():
    for n in range(1, 7):
        for shape in Trees(n, labeled=False).list(labels=brute.numbers(n)):
            found = automorphisms(brute.parse(str(shape)))
            assert automorphism_count(shape) == len(found)
            assert cycle_type_counts(shape) == Counter(map(cycle_type, found))
    for shape in Trees(6, False, False, False).list(labels=brute.numbers(6)):
        found = automorphisms(brute.parse(str(shape)), brute.unrooted_key)
        assert automorphism_count(shape) == len(found)


def test_a_random_automorphism_is_uniform():
    text, rng = "(((a,b),(c,d)),(e,f));", random.Random(1)
    every = {frozenset(image.items()) for image in automorphisms(brute.parse(text))}
    assert fits((frozenset(random_automorphism(text, rng).items()) for _ in range(400)), every)


@pytest.mark.parametrize(
    ("permutation", "rooted"),
    [
        *product([[1, 2, 3, 4], [2, 1, 4, 3, 6, 5], [1, 3, 2, 5, 6, 7, 4]], [True, False]),
        *product([[2, 3, 4, 1, 6, 5], [4, 2, 3, 1, 5]], [True, False]),
        ([2, 3, 1, 5, 6, 4], False),
        ([2, 3, 4, 5, 6, 1], False),
    ],
)
def test_a_fixed_tree_is_uniform(permutation, rooted):
    key, rng = brute.rooted_key if rooted else brute.unrooted_key, random.Random(1)
    image = {str(i): str(j) for i, j in enumerate(permutation, 1)}
    trees = [brute.parse(str(tree)) for tree in Trees(len(image), rooted)]
    fixed = {key(tree) for tree in trees if key(brute.renamed(tree, image.get)) == key(tree)}
    draws = (random_fixed_tree(permutation, rng, rooted) for _ in range(40 * len(fixed)))
    assert fits((key(brute.parse(str(tree))) for tree in draws), fixed)


def test_a_permutation_that_fixes_no_tree_is_refused():
    with pytest.raises(ValueError, match="powers of two"):
        random_fixed_tree([2, 3, 1])
    with pytest.raises(ValueError, match="nothing is mapped to '2'"):
        random_fixed_tree([1, 1])


def test_shapes_by_way_of_symmetries_are_uniform():
    rng = random.Random(1)
    assert fits((random_shape(8, rng) for _ in range(700)), set(Trees(8, labeled=False)))


def test_two_caterpillars():
    for n in range(2, 30):
        expected = (n * n - n + 2) * factorial(n - 2) // 4
        assert tanglegrams_on(caterpillar(n), caterpillar(n)) == expected


@pytest.mark.parametrize(("n", "length"), [(8, 2), (6, 3), (7, 1)])
def test_the_counts_on_given_shapes_add_up(n, length):
    rows = product(Trees(n, labeled=False), repeat=length)
    assert sum(tanglegrams_on(*shapes) for shapes in rows) == TangledChains(n, length).count()


def test_the_counts_on_given_shapes_are_those_of_the_listing():
    seen = Counter((t.left.shape(), t.right.shape()) for t in Tanglegrams(6))
    assert all(tanglegrams_on(*shapes) == count for shapes, count in seen.items())


def test_the_conjectures_hold_within_their_errors():
    for name, share, mean, error in conjectures.estimates(1000, 40):
        assert abs(mean - share) < 4 * error + 1 / 1000, name


@pytest.mark.parametrize(
    ("arguments", "reason"),
    [
        (("((a,b),c);", "((a,b),d);"), "only in tree 2: 'd'; only in tree 1: 'c'"),
        (("((a,b),c);", "(a,b,c);"), "tree 2 is not binary: the root has 3 children"),
        (("(a,b);", "(x,y);", ["ax", "bx"]), "not one to one: 'x' is matched with 'a', 'b'"),
        (("(a,b);", "(x,y);", ["ax"]), "only in the left tree: 'b'"),
        (("((a,b),c);",), "two trees, not 1"),
    ],
)
def test_bad_tanglegrams_are_named(arguments, reason):
    with pytest.raises(ValueError, match=reason):
        Tanglegram(*arguments)


def test_a_chain_reads_its_own_text():
    chain = TangledChains(40, 3).sample(1, labels=[f"leaf {i}" for i in range(40)])
    assert TangledChain(str(chain)) == chain and isinstance(chain.trees[2], Tree)


def test_gophers_and_lice_are_not_matched_one_to_one(shared):
    samples = shared / "samples"
    lice, *rows = csv.reader((samples / "gopher_links.csv").read_text().splitlines())
    links = [(row[0], b) for row in rows for b, x in zip(lice[1:], row[1:]) if float(x)]
    trees = [read(samples / f"gopher_{name}.nwk")[0] for name in ("host", "lice")]
    with pytest.raises(ValueError, match=r"not one to one: '\w+' is matched with '\w+', '\w+'"):
        Tanglegram(*trees, links)

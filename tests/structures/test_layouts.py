"""Layouts of two linked trees, against trying every order of the children."""

import io
import pickle
import random
from itertools import combinations, permutations, product

import pandas as pd
import pytest

from enumerate import ParseError, Tanglegram, Tanglegrams, Tree, Trees, draw, tally, untangle
from enumerate.structures import crossings
from tests import brute


def orders(tree):
    if brute.is_leaf(tree):
        return [(tree,)]
    return [
        sum(parts, ())
        for children in permutations(tree[1])
        for parts in product(*map(orders, children))
    ]


def crossed(left, right, links):
    ends = [(left.index(a), right.index(b)) for a, b in links]
    return sum((a - c) * (b - d) < 0 for (a, b), (c, d) in combinations(ends, 2))


def by_all_layouts(left, right, links, rooted=True):
    trees = [brute.parse(str(tree)) for tree in (left, right)]
    sides = [
        {o for t in ([tree] if rooted else brute.rootings(tree)) for o in orders(t)}
        for tree in trees
    ]
    return min(crossed(a, b, links) for a, b in product(*sides))


def check(layout, left, right):
    assert crossed(layout.left.labels, layout.right.labels, layout.links) == layout.crossings
    assert (layout.left, layout.right) == (left, right)


def scrambled(tree, rng):
    def turned(node):
        return (
            node if brute.is_leaf(node) else (0, rng.sample([*map(turned, node[1])], len(node[1])))
        )

    return Tree(brute.newick(turned(brute.parse(str(tree)))))


@pytest.mark.parametrize("seed", range(60))
def test_the_least_crossings_are_those_of_all_layouts(seed):
    rng = random.Random(seed)
    left, right = (Trees(n, binary=seed % 3 == 0).sample(rng) for n in (6, 6 - seed % 2))
    links = rng.sample(list(product(left.labels, right.labels)), rng.randint(1, 12))
    links = links if seed % 2 else [(label, label) for label in left.labels]
    layout = untangle(left, right, links)
    check(layout, left, right)
    assert layout[:2] == (by_all_layouts(left, right, links), True)


def test_without_roots():
    for pair in Tanglegrams(6, rooted=False):
        layout = untangle(pair)
        check(layout, pair.left, pair.right)
        assert layout[:2] == (by_all_layouts(*pair.trees, layout.links, False), True)


@pytest.mark.parametrize("binary", [True, False])
def test_twenty_leaves_are_proven_however_they_are_written(binary):
    rng = random.Random(1)
    for _ in range(15):
        left, right = Trees(20, binary=binary).samples(2, rng)
        found = {untangle(scrambled(left, rng), scrambled(right, rng))[:2] for _ in range(3)}
        assert len(found) == 1 and found.pop()[1]


@pytest.mark.parametrize("seed", range(6))
def test_a_planar_one_is_always_found(seed, monkeypatch):
    monkeypatch.setattr(crossings, "_MAX_ROUNDS", 0)
    rng, n = random.Random(seed), 150
    left, right = (
        Trees(n, labeled=False, binary=seed % 2 == 0).sample(rng).relabeled(range(n)) for _ in "ab"
    )
    links = set(zip(*(sorted(rng.choices(range(n), k=200)) for _ in "ab")))
    left, right = scrambled(left, rng), scrambled(right, rng)
    layout = untangle(left, right, links)
    check(layout, left, right)
    assert layout[:2] == (0, True)


def test_a_bounded_search_says_so_and_finds_a_hidden_layout():
    pair, rng = Tanglegrams(200, planar=True).sample(1), random.Random(1)
    links = [(label, label) for label in pair.left.labels] + [("10", "19"), ("100", "111")]
    hidden = crossed(pair.left.labels, pair.right.labels, links)
    left, right = (scrambled(tree, rng) for tree in pair.trees)
    layout = untangle(left, right, links)
    check(layout, left, right)
    assert layout.crossings <= hidden and not layout.proven


def test_the_tallies():
    assert untangle("(((a,b),c),d); (((a,b),d),c);").crossings == 0
    assert tally(Tanglegrams(4), "crossings") == {0: 11, 1: 2}
    assert tally(Tanglegrams(5), "crossings")[0] == 76


HOST, PARASITE = "((h1,'h 2'),h3);", "((p1,p2),(p3,p4));"
LINKS = {("h1", "p1"), ("h 2", "p3"), ("h3", "p2"), ("h3", "p3")}


@pytest.mark.filterwarnings("ignore:line . of the links", "ignore:.*left out")
@pytest.mark.parametrize(
    "text",
    [
        "p1:h1\np3:h 2\np2:h3\np3:h3\n",
        "# comment\nh1\tp1\nh_2\tp3\n\nh3\tp2\nh3\tp3",
        'h1 p1\n"h 2"   p3\nh3 p2\nh3 p3\nh3 p3\n',
        "host;parasite;\r\nh1;p1;\r\nh 2;p3;\r\n;;\r\nh3;p2;\r\nh3;p3;\r\n",
        '"","host","parasite"\n"1","h1","p1"\n"2","h 2","p3"\n"3","h3","p2"\n"4","h3","p3"\n',
        "h1,p1,1\nh1,p2,0\nh 2,p3,1\nh3,p2,2\nh3,p3,1\n",
        ",p1,p2,p3,p4\nh1,1,0,0,0\nh 2,0,0,1,0\nh3,0,1,1,0\n",
        "Table 1\n\nhost\tp1\tp2\tp3\nh1\t1,0\t0,0\t0,0\nh 2\t\t\t1\nh3\t\t1\t1\n",
        '"h1" "h.2" "h3"\n"p1" TRUE FALSE FALSE\n"p2" FALSE FALSE TRUE\n"p3" FALSE TRUE TRUE\n',
        "# p1,p2,p3\nh1,1,0,0\nh 2,0,0,1\nh3,0,1,1\n",
        "sep=;\n;;p1;p2;p3\n;h1;1;0;0\n;h 2;0;0;1\n;h3;0;1;1\n",
    ],
)
def test_the_spellings_of_links(text):
    for encoding in ("utf-8", "utf-16"):
        assert set(untangle(HOST, PARASITE, io.BytesIO(text.encode(encoding))).links) == LINKS
    assert {link[::-1] for link in untangle(PARASITE, HOST, text).links} == LINKS


def test_links_from_python():
    table = pd.DataFrame([[1, 0, 0], [0, 0, 1], [0, 1, 1]], ["h1", "h 2", "h3"], ["p1", "p2", "p3"])
    mapping = {"h1": "p1", "h 2": ["p3"], "h3": {"p2", "p3"}}
    for links in (LINKS, mapping, table, table.T > 0, pd.DataFrame(sorted(LINKS))):
        assert set(untangle(HOST, PARASITE, links).links) == LINKS


def test_numbers_as_labels():
    links = {("1", "2"), ("2", "1"), ("3", "3"), ("1", "1")}
    for text in ("1,2\n2,1\n3,3\n1,1\n", ",1,2,3\n1,1,1,0\n2,1,0,0\n3,0,0,1\n"):
        assert set(untangle("((1,2),3);", "((1,2),3);", text).links) == links


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("h1,p1\n\nh3,p9\n", "line 3.*'p9' is no leaf of the right tree"),
        ("h1,p9\nh3,p2\n", "line 1.*'p9'"),
        ("h1,p1\nh3\nh3,p2\n", "line 2.*two labels"),
        (",p1,p2\nh1,1,0\nh9,0,1\nh3,1,1\n", "line 3.*'h9' is no leaf of the left tree"),
        (",p1,p2\nh1,1,0\nh3,?,1\n", "line 3.*neither 0 nor 1"),
    ],
)
def test_a_bad_link_names_its_line(text, cause):
    with pytest.raises(ParseError, match=cause):
        untangle(HOST, PARASITE, text)


def test_each_side_keeps_its_names(run, tmp_path):
    for name, text in (
        ("h", "((h1,h2),h3);"),
        ("p", "((p1,p2),p3);"),
        ("l", "p1:h1\np2:h3\np3:h2"),
    ):
        (tmp_path / name).write_text(text)
    assert run("untangle h p --links l").rows == [["0", "yes", "((h2,h1),h3);", "(p3,(p1,p2));"]]
    pair = Tanglegram("((h1,h2),h3);", "((p1,p2),p3);", {"h1": "p1", "h3": "p2", "h2": "p3"})
    for svg in (run("draw h p --links l").out, draw(pickle.loads(pickle.dumps(pair)))):
        assert all(f">{side}{i}<" in svg for side in "hp" for i in (1, 2, 3))
    assert "--links" in run("untangle h p").err


def test_the_gophers_and_their_lice(shared):
    files = (
        shared / "samples" / f"gopher_{name}" for name in ("host.nwk", "lice.nwk", "links.csv")
    )
    layout = untangle(*files)
    assert (layout.crossings, layout.proven, len(layout.links)) == (8, True, 17)

"""Pictures of members, and plots of distributions."""

import math
from xml.etree import ElementTree

import pytest

from enumerate import (
    Dendrogram,
    DuplicationTree,
    DuplicationTrees,
    LimitError,
    RankedTrees,
    Tanglegrams,
    Tree,
    Trees,
    draw,
)
from enumerate.drawing.canvas import GREY, INK, Canvas
from enumerate.drawing.colors import PALETTE
from enumerate.families.registry import variants

SVG = "{http://www.w3.org/2000/svg}"
HOSTILE = ["<script>x</script>", "a&b", '"q" ]]>', "$x_1$", "é 漢"]


def texts(svg):
    return list(ElementTree.fromstring(svg).iter(f"{SVG}text"))


@pytest.mark.parametrize("variant", list(variants()), ids=str)
def test_every_member_has_a_picture_in_which_labels_are_text(variant):
    for n in (1, 2, 3):
        assert ElementTree.fromstring(variant(n).sample(1)._repr_svg_()).tag == f"{SVG}svg"
    if variant.name != "duplication-histories" and not variant.colors:
        svg = draw(variant(5).sample(1, HOSTILE))
        assert {text.text for text in texts(svg)} >= set(HOSTILE) and "<script" not in svg


def test_control_characters_leave_the_picture_well_formed():
    assert [text.text for text in texts(draw(Tree("(,);").relabeled(["a\x01", "b"])))] == [
        "a␁",
        "b",
    ]


def test_segments_lie_in_their_order():
    svg = draw(DuplicationTree("((w,y),(x,z));", order="wxyz"))
    assert [text.text for text in sorted(texts(svg), key=lambda t: float(t.get("x")))] == [*"wxyz"]


@pytest.mark.parametrize(
    ("tree", "numbers"),
    [
        (Dendrogram([0.25, 4], "abc"), "0 1 2 3 4"),
        ("((a:0.592,b:0.592):2.388,c:2.98);", "0 1 2"),
        ("((a:0.1,b:0.1):0.7,c:0.8);", "0 0.2 0.4 0.6 0.8"),
        ("(a:3e-9,b:3e-9);", "0 1e-9 2e-9 3e-9"),
        ("((a:1,b:2.98):1,c:0.592);", "1"),
        ("[&U](a:0.1,b:0.2,c:0.9);", "0.2"),
        ("((a,b),c);", ""),
    ],
)
def test_scales_have_round_numbers(tree, numbers):
    assert [text.text for text in texts(draw(tree)) if text.text not in "abc"] == numbers.split()


def path_lengths(svg, color):
    paths = ElementTree.fromstring(svg).iter(f"{SVG}path")
    data = "".join(path.get("d") for path in paths if path.get("stroke") == color)
    lines = [[[*map(float, p.split())] for p in line.split("L")] for line in data.split("M")[1:]]
    return [math.dist(*line[-2:]) for line in lines]


@pytest.mark.parametrize("rooting", ["[&R]", "[&U]"])
def test_the_scale_bar_measures_the_edges(rooting):
    svg = draw(f"{rooting}((a:1,b:3):2,c:4,d:5);")
    [number] = [float(text.text) for text in texts(svg) if text.text not in "abcd"]
    unit = path_lengths(svg, GREY)[0] / number
    edges = [length / unit for length in path_lengths(svg, INK)[-5:]]
    assert edges == pytest.approx([2, 1, 3, 4, 5], abs=0.02)


@pytest.mark.parametrize(
    "family",
    [Trees(400), Trees(400, rooted=False), Tanglegrams(400), DuplicationTrees(400)],
    ids=str,
)
def test_a_large_tree_is_fitted_to_a_page_unless_it_keeps_its_size(family):
    member = family.sample(1)
    svg = draw(member, states={"1": "bat"})
    assert max(int(ElementTree.fromstring(svg).get(side)) for side in ("width", "height")) < 1200
    assert len(texts(svg)) == 3 and "Labels are left out" in svg and svg.count(PALETTE[0]) > 1
    assert len(texts(draw(member, full_size=True))) >= 400


def test_dense_lines_merge_only_what_overlaps():
    canvas = Canvas(9, 9)
    canvas.dense_lines([[(0, 0), (3, 0)], [(2, 0.1), (1, 0.1)], [(5, 0), (7, 0), (7, 4)]])
    assert sorted(path_lengths(canvas.svg(), INK)) == [2, 3, 4]


def test_states_colour_the_leaves(run, tmp_path):
    (tmp_path / "states.csv").write_text("leaf,site,host\na,x,<bat>\nb,y,pig\nc,x,<bat>\nd,x,NA\n")
    svg = run("draw - --states states.csv --column host", stdin="((a,b),(c,d));").out
    marks = [dot.get("fill") for dot in ElementTree.fromstring(svg).iter(f"{SVG}circle")]
    assert marks == [PALETTE[i] for i in (0, 1, 0, 0, 1)]
    legend = [text.text for text in texts(svg)[4:]]
    assert legend == ["<bat> (2)", "pig (1)", "unmarked: no state (1)"]


def test_rare_states_share_the_last_colour():
    states = {str(leaf): f"s{min(leaf, 10)}" for leaf in range(1, 13)}
    with pytest.warns(UserWarning, match="10 states and 8 colours"):
        svg = draw(Trees(12).sample(1), states=states)
    assert "s10 (3)" in svg and "3 other states (3)" in svg and svg.count(PALETTE[-1]) == 4


@pytest.mark.parametrize(("family", "cells"), [(Tanglegrams(4), 13), (RankedTrees(4), 18)])
def test_a_grid_has_a_cell_for_each_member(family, cells):
    places = [cell.get("transform") for cell in ElementTree.fromstring(draw(family))]
    assert len(set(places) - {None}) == cells


def test_large_subjects():
    assert Trees(1000).sample(1)._repr_svg_() is None
    with pytest.raises(LimitError, match="grid"):
        draw(Trees(9))


def test_the_command_knows_what_a_file_holds(run):
    for family in (Tanglegrams(3), RankedTrees(3), Trees(4)):
        assert run("draw -", stdin="\n".join(map(str, family))).out == draw(family)
    assert (
        "not a duplication tree" in run("draw - --kind duplication", stdin="(1,(((2,4),3),5));").err
    )


def test_plots(run, tmp_path):
    assert run("dist trees 12 colless --plot law.png").status == 0
    assert (tmp_path / "law.png").read_bytes().startswith(b"\x89PNG")
    run("test - --statistic sackin --plot test.svg", stdin="(((a,b),c),d);")
    assert "observed" in (tmp_path / "test.svg").read_text()
    assert "must end in" in run("dist trees 12 colless --plot law.txt").err

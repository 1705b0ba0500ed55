"""Pictures of members, and plots of distributions."""

from xml.etree import ElementTree

import pytest

from enumerate import (
    Dendrogram,
    DuplicationTree,
    LimitError,
    RankedTrees,
    Tanglegrams,
    Tree,
    Trees,
    draw,
)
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


def test_a_dendrogram_shows_its_levels():
    assert {text.text for text in texts(draw(Dendrogram([0.25, 4], "abc")))} == {
        *"abc4",
        "0.25",
    }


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

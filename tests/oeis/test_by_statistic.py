"""The sequences that have a method of their own, against the families, past the published terms."""

from enumerate import Resolutions, Trees, oeis
from enumerate.laws import symmetric_nodes


def test_the_most_symmetric_shapes_are_the_top_of_the_distribution():
    tops = [counts[-1] for counts in symmetric_nodes.shape_table(70)[1:]]
    assert list(oeis.terms("A344852", 70).values()) == tops


def test_the_greatest_quartet_index_is_the_extreme_of_the_family():
    assert oeis.terms("A300445", 150)[150] == Trees(150).extremes("quartets")[1]


def test_halved_histories_resolve_two_clades():
    def histories(*sizes):
        clades = (",".join(f"{name}{i}" for i in range(size)) for name, size in zip("ab", sizes))
        return Resolutions("(({}),({}));".format(*clades), histories=True).count()

    assert oeis.terms("A377461", 41)[41] == histories(20, 21)
    assert oeis.terms("A306266", 25)[25] == histories(25, 25)

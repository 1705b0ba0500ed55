"""Sampled tests: the samplers of shapes, shared draws, real values and sampled means."""

import json
import math
from collections import Counter
from fractions import Fraction
from itertools import product
from random import Random

import pytest
from gmpy2 import mpq
from scipy.stats import chisquare

from enumerate import AdditiveStatistic, Trees, significance, tally
from enumerate.cli.main import main
from enumerate.families.family import with_null_model
from enumerate.families.shape_draws import shape_sampler
from enumerate.null_models.registry import model_named
from enumerate.probability.sampled_laws import SampledLaw, SampledMean, default_draws_for
from enumerate.probability.shape_tests import ShapeTest
from enumerate.probability.topologies import shape_probability
from enumerate.statistics.registry import OVERVIEW
from enumerate.structures.tree import nodes_of

FALSE_ALARM = 1e-4
TENTHS = AdditiveStatistic("tenths", lambda a, b: 0.1 * a + 0.7 * (b % 3) - 0.9)
TENFOLD = AdditiveStatistic("tenfold", lambda a, b: a + 7 * (b % 3) - 9)


def unordered(arities):
    """Read one tree from an iterator of arities, as nested sorted tuples."""
    return tuple(sorted(unordered(arities) for _ in range(next(arities))))


def assert_fits(found, chances):
    assert found.keys() <= chances.keys()
    expected = [float(chance) * found.total() for chance in chances.values()]
    assert chisquare([found[key] for key in chances], expected).pvalue > FALSE_ALARM


@pytest.mark.parametrize("n", [4, 7])
@pytest.mark.parametrize(
    "null", ["uniform", "yule", "beta:-1", "ford:0.3", "shapes", "multifurcating"]
)
def test_drawn_shapes_have_the_distribution_of_the_model(null, n):
    chances = {
        unordered(iter(nodes_of(shape).arities)): shape_probability(shape, null)
        for shape in Trees(n, labeled=False, binary=null != "multifurcating")
    }
    arities = iter(shape_sampler(with_null_model(Trees(n), null))(Random(1), 4000).arities)
    assert_fits(Counter(unordered(arities) for _ in range(4000)), chances)
    assert next(arities, None) is None


def test_every_plane_tree_is_equally_likely_under_the_uniform_model():
    arities = model_named("uniform").draw_shapes(Random(2), 6, 8000)
    found = Counter(tuple(arities[start : start + 11]) for start in range(0, len(arities), 11))
    assert len(found) == 42
    assert_fits(found, dict.fromkeys(found, Fraction(1, 42)))


@pytest.mark.parametrize(
    ("family", "statistic", "null"),
    [
        (Trees(9, rooted=False), "cherries", None),
        (Trees(20), "cherries", "uniform"),
        (Trees(20), "cherries", "yule"),
    ],
)
def test_a_tally_of_shapes_follows_the_exact_distribution(family, statistic, null):
    exact = with_null_model(family, null).distribution(statistic)
    mean = sum(v * count for v, count in tally(family, statistic, 4000, null=null, seed=3).items())
    assert abs(mean / 4000 - exact.mean()) < 4 * math.sqrt(exact.variance() / 4000)


@pytest.mark.parametrize(("null", "n"), list(product(["uniform", "yule"], [1, 2, 3])))
def test_the_smallest_trees_are_drawn(null, n):
    arities = model_named(null).draw_shapes(Random(1), n, 1)
    assert unordered(iter(arities)) == unordered(iter([2] * (n - 1) + [0] * n))
    assert tally(Trees(n), "height", 5, null=null) == {n - 1: 5}


@pytest.mark.parametrize("null", ["yule", "uniform", "beta:-1", "shapes", "multifurcating"])
def test_neither_threads_nor_other_statistics_change_a_result(null, monkeypatch):
    monkeypatch.setattr("enumerate.probability.tally._BLOCK_LEAVES", 500)
    tree, statistics = Trees(50).sample(1), [s for s in OVERVIEW if not s.needs_binary]
    together = ShapeTest(statistics, null, draws=99, seed=4).outcomes(tree)
    alone = [significance(tree, s, null, draws=99, seed=4, jobs=1) for s in statistics]
    assert [outcome.result for outcome in together] == alone


def test_real_values_that_differ_by_rounding_are_ties():
    shapes = Trees(10, labeled=False)
    exact, real = tally(shapes, TENFOLD), tally(shapes, TENTHS)
    assert len({shape.statistic(TENTHS) for shape in shapes}) > len(exact)
    assert list(real.values()) == list(exact.values())
    for shape in list(shapes)[::7]:
        tests = (significance(shape, s, "yule", draws=199, seed=1) for s in (TENTHS, TENFOLD))
        assert next(tests)[1:] == next(tests)[1:]


def test_real_values_have_a_mean_and_an_outline():
    real, whole = (SampledLaw.drawn(Trees(12), s, 200, 1) for s in (TENTHS, TENFOLD))
    assert float(10 * real.mean().value) == pytest.approx(float(whole.mean().value))
    outline = real.outline()
    assert outline.total == 200
    middle = sum(value * int(count) for value, count in outline.counts.items()) / 200
    assert middle == pytest.approx(float(real.mean().value), abs=0.1)


@pytest.mark.parametrize(
    ("value", "error", "digits"), [(12345, 20, 4), (-12345, 200, 3), (1, 30, 1), (5, 0, 7)]
)
def test_a_sampled_mean_ends_at_the_digit_of_its_error(value, error, digits):
    assert SampledMean(mpq(value), error).digits() == digits


def test_a_slow_toll_gets_fewer_draws():
    draws = [default_draws_for(s, 20_000) for s in (OVERVIEW[1], TENFOLD, TENTHS)]
    assert draws == [5000, 1250, 166]


def test_the_overview_says_which_means_are_sampled(tmp_path, capsys):
    path = tmp_path / "tree.nwk"
    path.write_text(str(Trees(400).sample(1)))
    main(["test", str(path), "--null", "yule", "--draws", "50", "--seed", "1", "--json"])
    out, err = capsys.readouterr()
    rows = {row["statistic"]: row for row in map(json.loads, out.splitlines())}
    assert rows["cherries"]["mean"] == "133.3333"
    assert [name for name, row in rows.items() if "mean_error" in row] == ["height"]
    assert len(rows["height"]["mean"]) <= len("17.5")
    assert "a sampled mean ends at the first digit that its standard error affects" in err


def test_a_real_value_is_printed_with_the_digits_asked_for(tmp_path, capsys):
    path = tmp_path / "tree.nwk"
    path.write_text("(((a,b),c),d);")
    main(["test", str(path), "--statistic", "s-shape", "--digits", "4", "--draws", "9"])
    # The value is log₂ 3 + log₂ 2, and no tree of four leaves has a greater one.
    assert capsys.readouterr().out.split()[:2] == ["2.585", "1"]

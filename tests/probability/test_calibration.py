"""The calibration and the power of every p-value that the product prints.

Each case draws data under the null hypothesis and under an obvious alternative. The suite runs a
few trials of each. This runs more, and prints the table of docs/calibration.md:

    python -m tests.probability.test_calibration TRIALS [PART OF A NAME]
"""

import math
import re
import sys
from collections.abc import Callable
from pathlib import Path
from random import Random
from typing import NamedTuple

import pytest
from scipy.stats import binom

from enumerate import (
    AdditiveStatistic,
    Dendrogram,
    DuplicationTrees,
    Tree,
    Trees,
    compare,
    distance_significance,
    estimate_beta,
    goodness_of_fit,
    random_dendrograms,
    recognize,
    significance,
    trait_significance,
)
from enumerate.probability.pass_counts import probability_of_passing
from enumerate.probability.shape_tests import ShapeTest

LEVEL = 0.05
# With 99 draws a sampled p-value can be exactly 0.05.
DRAWS = 99
QUICK_TRIALS = 40
# A slow case gets this share of the trials.
SLOW_SHARE = 0.4
# The alternatives are obvious, so they need fewer trials than the null hypotheses.
TRIALS_PER_ALTERNATIVE = 10
FEWEST_ALTERNATIVES = 3
LEAST_POWER = 0.6
# The chance that a calibrated case fails one check, if its seed changes.
FALSE_ALARM = 1e-4
TWO_OF_THREE_SHAPES = Tree("((((1,2),3),4),5);"), Tree("(((1,2),3),(4,5));")
RISING_WITH_BALANCE = ("cherries", "pitchforks", "quartets", "symmetric-nodes", "b1", "b2", "j1")
LARGER_SIDES = AdditiveStatistic("a-users-integer-toll", lambda a, b: b)
LOG_RATIOS = AdditiveStatistic("a-users-real-toll", lambda a, b: math.log(b / a))


class Case(NamedTuple):
    """`p_value(data, rng)` tests the data that `null(rng)` and `alternative(rng)` draw.

    A `discrete` statistic has few values, so its test may reject less often than its level.
    """

    name: str
    p_value: Callable
    null: Callable
    alternative: Callable
    against: str
    discrete: bool = False
    slow: bool = False
    levels: tuple[float, ...] = (LEVEL, 0.5)


def model(null, n, rooted=True):
    """Return a function that draws one labeled tree."""
    if null == "multifurcating":
        family, null = Trees(n, binary=False), None
    elif null == "shapes" and not rooted:
        return Trees(n, rooted=False, labeled=False).sample
    else:
        family = Trees(n)
    if rooted:
        return lambda rng: family.sample(rng, null=null)
    return lambda rng: family.sample(rng, null=null).unrooted()


def several(draw, count):
    return lambda rng: [draw(rng) for _ in range(count)]


def shape_case(statistic, null, method, tail, n, rooted=True):
    """Test one tail of `test`. A method that draws nothing is asked once for each value."""
    known = {}

    def p_value(tree, rng):
        value = tree.statistic(statistic)
        if method == "sampled" or value not in known:
            draws = DRAWS if method == "sampled" else None
            result = significance(tree, statistic, null, method=method, draws=draws, seed=rng)
            known[value] = getattr(result, f"p_{tail}")
        return known[value]

    is_unbalanced = (tail == "upper") != (statistic in RISING_WITH_BALANCE)
    against = "ford:0.99" if is_unbalanced else "beta:20"
    draw = model(against, n, rooted)
    if not is_unbalanced:
        against, draw = "complete tree", lambda rng: Tree(f"{complete(1, n)};", rooted)
    size = f"n = {n}" if rooted else f"n = {n}, unrooted"
    name = f"`test`, {method}: p_{tail} of {statistic}, {null}, {size}"
    discrete = statistic in ("cherries", "height", "rogers", "pitchforks", "symmetric-nodes")
    return Case(name, p_value, model(null, n, rooted), draw, against, discrete)


def complete(first, last):
    middle = (first + last) // 2
    return f"({complete(first, middle)},{complete(middle + 1, last)})" if first < last else first


def shape_cases():
    settings = [
        ("colless", "yule", "upper"),
        ("sackin", "uniform", "lower"),
        ("cophenetic", "shapes", "upper"),
        ("height", "beta:-1", "upper"),
        ("cherries", "ford:0.3", "lower"),
        ("sackin", "multifurcating", "upper"),
    ]
    for method, chosen in [
        ("exact", settings),
        ("inversion", settings[:2]),
        ("sampled", settings[::2]),
    ]:
        for statistic, null, tail in chosen:
            yield shape_case(statistic, null, method, tail, 24)
    yield shape_case("cherries", "uniform", "exact", "upper", 32, rooted=False)
    yield shape_case("rogers", "yule", "exact", "upper", 24)
    yield shape_case("quadratic-colless", "uniform", "sampled", "upper", 24)
    yield shape_case("quartets", "yule", "sampled", "lower", 24)
    yield shape_case("pitchforks", "yule", "sampled", "lower", 60)
    yield shape_case("symmetric-nodes", "yule", "sampled", "lower", 24)
    yield shape_case("s-shape", "yule", "sampled", "upper", 24)
    yield shape_case("b1", "yule", "sampled", "lower", 24)
    yield shape_case("b2", "yule", "sampled", "lower", 24)
    yield shape_case("j1", "multifurcating", "sampled", "lower", 24)
    yield shape_case(LARGER_SIDES, "yule", "exact", "upper", 24)
    yield shape_case(LOG_RATIOS, "yule", "sampled", "upper", 24)


def median_case(statistic, null, n, every_root=False, resolve=None, method="sampled"):
    """Test p_upper of a median. To be resolved, a binary tree loses 2/3 of its inner edges."""
    exact_test = ShapeTest([statistic], null, "exact", every_root=every_root)

    def p_value(tree, rng):
        if method == "exact":
            return next(exact_test.outcomes(tree)).result.p_upper
        settings = {"every_root": every_root, "resolve": resolve, "draws": DRAWS, "seed": rng}
        return significance(tree, statistic, null, **settings).p_upper

    def observed(name):
        draw = model(name, n, rooted=not every_root)
        if resolve is None or null == "multifurcating":
            return draw
        return lambda rng: draw(rng).with_branch_lengths(rng).collapsed(2 / 3)

    options = ["--every-root"] if every_root else []
    options += [f"--resolve {resolve}"] if resolve else []
    name = f"`test {' '.join(options)}`, {method}: p_upper of {statistic}, {null}, n = {n}"
    discrete = method == "exact" or statistic == "height"
    return Case(name, p_value, observed(null), observed("ford:0.99"), "ford:0.99", discrete)


def median_cases():
    yield median_case("colless", "yule", 12, every_root=True, method="exact")
    yield median_case("colless", "yule", 100, every_root=True)
    yield median_case("height", "uniform", 40, every_root=True)
    yield median_case("sackin", "multifurcating", 24, every_root=True)._replace(slow=True)
    yield median_case("colless", "yule", 60, resolve=5)
    yield median_case("sackin", "multifurcating", 40, resolve=5)
    yield median_case("colless", "yule", 80, every_root=True, resolve=3)


def fit_case(test, method, null, against, n, count, shape, rooted=True, part=None):
    """Test `fit`, or one `part`. The null `beta` is fitted to trees from beta:-1."""

    def p_value(trees, rng):
        name, fitted = null, null == "beta"
        if fitted:
            name = f"beta:{min(max(round(estimate_beta(trees).beta, 3), -1.999), 20)}"
        draws = DRAWS if method == "sampled" else None
        fit = goodness_of_fit(trees, name, shape=shape, draws=draws, seed=rng, fitted=fitted)
        assert (fit.test, fit.method) == (test, method)
        return fit.parts[part] if part else fit.p_value

    draw = model("beta:-1" if null == "beta" else null, n, rooted)
    if against == "one tree repeated":
        alternative = lambda rng: [draw(rng)] * count  # noqa: E731
    elif against == "one shape withheld":
        alternative = several(lambda rng: rng.choice(TWO_OF_THREE_SHAPES), count)
    elif against == "two extremes":
        ends = several(model("ford:0.99", n), count // 2), several(model("beta:20", n), count // 2)
        alternative = lambda rng: ends[0](rng) + ends[1](rng)  # noqa: E731
    else:
        alternative = several(model(against, n, rooted), count)
    members = f"{count} {'' if rooted else 'unrooted '}{'shapes' if shape else 'topologies'}"
    how = f"the part {part}" if part else f"{test}, {method}"
    name = f"`fit`, {how}: {null}, {members}, n = {n}"
    discrete = method == "exact" or part in ("cherries", "inner-edges", "repeats")
    return Case(name, p_value, several(draw, count), alternative, against, discrete, slow=True)


def fit_cases():
    yield fit_case("pearson", "chi-square", "uniform", "beta:20", 5, 40, True)
    yield fit_case("pearson", "chi-square", "yule", "one tree repeated", 4, 90, False)
    yield fit_case("pearson", "chi-square", "beta", "one shape withheld", 5, 70, True)
    yield fit_case("pearson", "exact", "yule", "ford:0.99", 5, 10, True)
    yield fit_case("pearson", "sampled", "uniform", "beta:20", 5, 40, True)
    for null, against, shape, rooted in [
        ("uniform", "yule", True, True),
        ("uniform", "yule", False, True),
        ("yule", "uniform", False, True),
        ("shapes", "yule", False, True),
        ("multifurcating", "uniform", True, True),
        ("ford:0.3", "ford:0.9", True, True),
        ("beta", "two extremes", True, True),
        ("uniform", "beta:20", False, False),
    ]:
        yield fit_case("combined", "sampled", null, against, 20, 10, shape, rooted)
    for part, null, against, n, shape in [
        ("balance", "uniform", "beta:20", 12, True),
        ("spread", "yule", "two extremes", 12, True),
        ("cherries", "yule", "ford:0.99", 12, True),
        ("inner-edges", "multifurcating", "uniform", 12, True),
        ("shared-clades", "uniform", "one tree repeated", 7, False),
        ("repeats", "uniform", "one tree repeated", 8, True),
        ("pearson", "yule", "ford:0.99", 12, True),
    ]:
        yield fit_case("combined", "sampled", null, against, n, 10, shape, part=part)


def interval_case(beta, n, count, against):
    """Treat an interval as a test, which rejects the values of β outside it."""

    def p_value(trees, rng):
        low, high = estimate_beta(trees).interval
        return float(low <= beta <= high)

    name = f"`fit --null beta`: the interval misses β = {beta}, {count} × {n} leaves"
    draws = (several(model(null, n), count) for null in (f"beta:{beta}", against))
    return Case(name, p_value, *draws, against, slow=True, levels=(LEVEL,))


def trait_case(method, state_count, n, null="yule"):
    """Clustered states lie in runs along the leaves, of which two are then swapped."""
    tree = model(null, n)(Random(n))
    runs = [state_count * i // n for i in range(n)]

    def p_value(states, rng):
        draws = DRAWS if method == "sampled" else None
        by_label = dict(zip(tree.labels, states))
        return trait_significance(tree, by_label, method=method, draws=draws, seed=rng).p_lower

    def clustered(rng):
        states, (i, j) = list(runs), rng.sample(range(n), 2)
        states[i], states[j] = states[j], states[i]
        return states

    name = f"`traits`, {method}: p_lower of {state_count} states, a {null} tree, n = {n}"
    draws = (lambda rng: rng.sample(runs, n)), clustered
    return Case(name, p_value, *draws, "states in runs", discrete=True, slow=method != "sampled")


def distance_case(n, rooted, approx):
    first = Tree(f"{complete(1, n)};")

    def p_value(tree, rng):
        return distance_significance(first, tree, rooted=rooted, approx=approx).p_value

    def swapped(rng):
        labels, (i, j) = list(first.labels), rng.sample(range(n), 2)
        labels[i], labels[j] = labels[j], labels[i]
        return first.relabeled(labels)

    name = f"`distance{' --rooted' if rooted else ''}{' --approx' if approx else ''}`, n = {n}"
    return Case(name, p_value, model("uniform", n), swapped, "two leaves swapped", discrete=True)


def subtree_case(metric, n, draws=None):
    # The leaves are numbered from left to right, so consecutive labels are adjacent.
    numbers = iter(range(1, n + 1))
    first = Tree(re.sub(r"\d+", lambda _: str(next(numbers)), str(Trees(n).sample(1))))

    def p_value(tree, rng):
        return distance_significance(first, tree, metric=metric, draws=draws, seed=rng).p_value

    def swapped(rng):
        labels, i = list(first.labels), rng.randrange(n - 1)
        labels[i], labels[i + 1] = labels[i + 1], labels[i]
        return first.relabeled(labels)

    name = f"`distance --metric {metric}`, {'sampled' if draws else 'exact'}, n = {n}"
    against = "two adjacent leaves swapped"
    return Case(name, p_value, model("uniform", n), swapped, against, not draws, slow=not draws)


def compare_case(statistic, permute, exact, n):
    def p_value(pair, rng):
        settings = {"exact": exact, "permutations": DRAWS, "permute": permute}
        return compare(*pair, statistic, seed=rng, **settings).p_value

    def independent(rng):
        return list(random_dendrograms(n, 2, rng))

    def related(rng):
        [first] = random_dendrograms(n, 1, rng)
        levels = [level * rng.uniform(0.9, 1.1) for level in first.levels]
        return first, Dendrogram(levels, first.labels)

    name = (
        f"`compare`, {'exact' if exact else 'sampled'}: {statistic}, permuting {permute}, n = {n}"
    )
    discrete = statistic == "fork" or exact
    return Case(name, p_value, independent, related, "levels moved by 10%", discrete, slow=exact)


def additive_case(statistic, exact, n, source="dendrograms plus stars"):
    def p_value(pair, rng):
        settings = {"exact": exact, "permutations": DRAWS, "permute": "additive"}
        return compare(*pair, statistic, seed=rng, **settings).p_value

    def with_lengths(tree, length):
        return re.sub(r"(?<=:)[^,);]+", lambda old: repr(length(float(old[0]))), str(tree))

    def draw(rng):
        [tree] = random_dendrograms(n, 1, rng, additive=True)
        if source == "dendrograms plus stars":
            return tree
        rooting = "[&U]" if source.endswith("unrooted") else ""
        return rooting + with_lengths(tree, lambda old: rng.expovariate(1))

    def related(rng):
        first = draw(rng)
        return first, with_lengths(first, lambda old: old * rng.uniform(0.9, 1.1))

    method = "exact" if exact else "sampled"
    name = f"`compare --permute additive`, {method}: {statistic}, {source}, n = {n}"
    draws = (lambda rng: (draw(rng), draw(rng))), related
    return Case(name, p_value, *draws, "lengths moved by 10%", statistic == "fork", slow=exact)


def tail_case(alternative, statistic, permute, n):
    def p_value(pair, rng):
        settings = {"draws": DRAWS, "permute": permute, "alternative": alternative}
        return compare(*pair, statistic, seed=rng, **settings).p_value

    def independent(rng):
        return list(random_dendrograms(n, 2, rng, additive=permute == "additive"))

    def opposed(rng):
        [first] = random_dendrograms(n, 1, rng)
        heights = first.matrix([str(label) for label in range(1, n + 1)])
        return first, (2 * heights.max() - heights) * (heights > 0)

    def twice(rng):
        return independent(rng)[:1] * 2

    draw = (opposed, "distances reversed") if alternative == "less" else (twice, "one tree twice")
    name = f"`compare --alternative {alternative}`, sampled: {statistic}, permuting {permute}"
    return Case(f"{name}, n = {n}", p_value, independent, *draw)


def cophylogeny_case(statistic, alternative, n, exact=False):
    """Link each host to its parasite, and every host of the first eighth to a second one."""
    links = [(f"{i}", f"p{i}") for i in range(1, n + 1)]
    links += [(f"{i}", f"p{i + 1}") for i in range(1, n // 8 + 1)]

    def p_value(pair, rng):
        parasites = re.sub(r"(?<=[(,])(?=\d)", "p", str(pair[1]))
        settings = {"exact": exact, "permutations": DRAWS, "alternative": alternative}
        return compare(pair[0], parasites, statistic, links=links, seed=rng, **settings).p_value

    def independent(rng):
        return list(random_dendrograms(n, 2, rng, additive=True))

    def twice(rng):
        return independent(rng)[:1] * 2

    method = "exact" if exact else "sampled"
    name = f"`compare --links`, {method}: {statistic}, {alternative}, {len(links)} links, n = {n}"
    return Case(name, p_value, independent, twice, "one tree twice", slow=exact)


def recognize_case(n, count, rooted):
    def p_value(trees, rng):
        passed = sum(recognize(tree, rooted=rooted) is not None for tree in trees)
        return probability_of_passing({n: count}, passed, rooted).approx if passed else 1

    name = f"`recognize{' --rooted' if rooted else ''}`, {count} trees, n = {n}"
    draws = (several(kind(n, rooted).sample, count) for kind in (Trees, DuplicationTrees))
    return Case(name, p_value, *draws, "duplication trees", discrete=True, slow=True)


CASES = [
    *shape_cases(),
    *median_cases(),
    *fit_cases(),
    interval_case(-1, 20, 10, "beta:20"),
    interval_case(0, 100, 1, "uniform"),
    trait_case("exact", 2, 40),
    trait_case("exact", 3, 18),
    trait_case("inversion", 2, 40),
    trait_case("sampled", 5, 200, "multifurcating"),
    distance_case(16, rooted=False, approx=False),
    distance_case(16, rooted=True, approx=True),
    subtree_case("triplet", 7),
    subtree_case("quartet", 7),
    subtree_case("triplet", 30, DRAWS),
    subtree_case("quartet", 30, DRAWS),
    compare_case("cophenetic", "both", True, 5),
    compare_case("rank", "labels", True, 6),
    compare_case("cophenetic", "labels", False, 12),
    compare_case("rank", "both", False, 12),
    compare_case("fork", "both", False, 12),
    additive_case("cophenetic", True, 4),
    additive_case("cophenetic", False, 12),
    additive_case("rank", False, 12),
    additive_case("fork", False, 12),
    additive_case("cophenetic", False, 30, "exponential lengths"),
    additive_case("cophenetic", False, 30, "exponential lengths, unrooted"),
    tail_case("less", "cophenetic", "labels", 12),
    tail_case("two-sided", "rank", "both", 12),
    tail_case("two-sided", "cophenetic", "additive", 12),
    cophylogeny_case("cophenetic", "greater", 5, exact=True),
    cophylogeny_case("cophenetic", "greater", 16),
    cophylogeny_case("rank", "two-sided", 16),
    recognize_case(7, 20, rooted=False),
    recognize_case(6, 40, rooted=True),
]


def p_values(case, draw, trials):
    rng = Random(case.name)
    return [float(case.p_value(draw(rng), rng)) for _ in range(trials)]


def rejected(values, level=LEVEL):
    return sum(value <= level for value in values)


def faults(case, under_null, under_alternative):
    """List what is wrong. The level 0.5 shows a distorted p-value in fewer trials than 0.05."""
    found = []
    for level in case.levels:
        least, most = binom.interval(1 - 2 * FALSE_ALARM, len(under_null), level)
        count = rejected(under_null, level)
        if count > most or (count < least and not case.discrete):
            found.append(f"rejects {count} of {len(under_null)} true hypotheses at {level}")
    if (count := rejected(under_alternative)) < LEAST_POWER * len(under_alternative):
        found.append(f"rejects only {count} of {len(under_alternative)} false hypotheses")
    return found


def measured(case, trials):
    if case.slow:
        trials = round(SLOW_SHARE * trials)
    fewer = max(trials // TRIALS_PER_ALTERNATIVE, FEWEST_ALTERNATIVES)
    return p_values(case, case.null, trials), p_values(case, case.alternative, fewer)


@pytest.mark.parametrize("case", CASES, ids=lambda case: case.name)
def test_a_p_value_keeps_its_level_and_has_power(case):
    assert faults(case, *measured(case, QUICK_TRIALS)) == []


@pytest.mark.parametrize("distort", [lambda p: p / 10, lambda p: 1, lambda p: 0.5 + p / 2])
def test_a_distorted_p_value_is_noticed(distort):
    case = Case("", lambda p, rng: distort(p), Random.random, lambda rng: 0, "")
    assert any("true hypotheses" in fault for fault in faults(case, *measured(case, QUICK_TRIALS)))


def test_the_manual_has_a_row_for_each_case():
    page = (Path(__file__).parents[2] / "docs" / "calibration.md").read_text(encoding="utf-8")
    names = [row.split(" | ")[0] for row in page.splitlines() if row.startswith("| `")]
    assert names == [f"| {case.name}" for case in CASES]


def print_table(trials, selection=""):
    """Print the rates, and return whether every case passed."""
    print(
        "| p-value | Trials | Rejects the null | Alternative | Rejects it |\n|---|---|---|---|---|"
    )
    passed = True
    for case in (case for case in CASES if selection in case.name):
        both = measured(case, trials)
        size, power = (100 * rejected(values) / len(values) for values in both)
        rate = f"{size:.1f}%{' (discrete)' if case.discrete else ''}"
        print(
            f"| {case.name} | {len(both[0])} | {rate} | {case.against} | {power:.0f}% |", flush=True
        )
        for fault in faults(case, *both):
            print(f"{case.name} {fault}", file=sys.stderr)
            passed = False
    return passed


if __name__ == "__main__":
    sys.exit(not print_table(int(sys.argv[1]), *sys.argv[2:]))

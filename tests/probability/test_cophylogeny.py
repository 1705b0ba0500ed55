"""Hommola's test of cophylogeny, and the tails of every comparison, against brute force."""

import math
import pickle
import re
from fractions import Fraction
from itertools import combinations, permutations, product
from random import Random

import pytest

from enumerate import Comparison, LimitError, compare, random_dendrograms

HOSTS, PARASITES = "((a:1,b:2):1,(c:1,d:3):2);", "((x:1,y:1):2,z:4);"
LINKS = [("a", "x"), ("b", "y"), ("c", "z"), ("d", "z")]
ALTERNATIVES = "greater", "less", "two-sided"


def midranks(values):
    return [2 * sum(v < value for v in values) + values.count(value) for value in values]


def signed_square(x, y):
    """Return r·|r| for the correlation r of two lists of integers, as a fraction."""

    def covariance(a, b):
        return len(a) * sum(i * j for i, j in zip(a, b)) - sum(a) * sum(b)

    top = covariance(x, y)
    return Fraction(top * abs(top), covariance(x, x) * covariance(y, y) or 1)


def brute_force(first, second, links, transform):
    values = []
    for left, right in product(*(permutations(range(len(side))) for side in (first, second))):
        x = [first[left[a]][left[c]] for (a, _), (c, _) in combinations(links, 2)]
        y = [second[right[b]][right[d]] for (_, b), (_, d) in combinations(links, 2)]
        values.append(signed_square(transform(x), transform(y)))
    upper = Fraction(sum(value >= values[0] for value in values), len(values))
    lower = Fraction(sum(value <= values[0] for value in values), len(values))
    observed = math.copysign(math.sqrt(abs(values[0])), values[0])
    return observed, (upper, lower, min(1, 2 * upper, 2 * lower))


def tied_matrix(n, rng):
    matrix = [[0] * n for _ in range(n)]
    for i, j in combinations(range(n), 2):
        matrix[i][j] = matrix[j][i] = rng.choice([1, 2, 2, 3])
    return matrix


def in_tenths(matrix, letter, folder):
    """Write the matrix in tenths, whose sums floats cannot hold exactly."""
    rows = [["", *(f"{letter}{i}" for i in range(len(matrix)))]]
    rows += [[f"{letter}{i}", *(f"0.{d}" for d in row)] for i, row in enumerate(matrix)]
    path = folder / f"{letter}.csv"
    path.write_text("".join(",".join(row) + "\n" for row in rows))
    return path


@pytest.mark.filterwarnings("ignore:leaves without a link")
@pytest.mark.parametrize("seed", range(12))
@pytest.mark.parametrize(("statistic", "transform"), [("cophenetic", list), ("rank", midranks)])
def test_the_exact_tails_match_rational_arithmetic(statistic, transform, seed, tmp_path):
    rng = Random(seed)
    n, m = rng.choice([(3, 4), (4, 4), (5, 3), (4, 2)])
    first, second = tied_matrix(n, rng), tied_matrix(m, rng)
    links = rng.sample(list(product(range(n), range(m))), rng.randint(5, 6))
    observed, expected = brute_force(first, second, links, transform)
    pair = in_tenths(first, "h", tmp_path), in_tenths(second, "p", tmp_path)
    named = [(f"h{a}", f"p{b}") for a, b in links]
    for alternative, p_value in zip(ALTERNATIVES, expected):
        result = compare(*pair, statistic, links=named, method="exact", alternative=alternative)
        assert (result.statistic, result.p_value) == (pytest.approx(observed, abs=1e-13), p_value)


def test_a_tree_gives_its_path_lengths_and_equal_distances_correlate_as_zero():
    hosts = [[0, 3, 5, 7], [3, 0, 6, 8], [5, 6, 0, 4], [7, 8, 4, 0]]
    parasites = [[0, 2, 2, 5], [2, 0, 2, 5], [2, 2, 0, 5], [5, 5, 5, 0]]
    observed, expected = brute_force(hosts, parasites, [(0, 0), (1, 1), (3, 3)], list)
    links = {"a": "w", "b": "x", "d": "z"}
    for alternative, p_value in zip(ALTERNATIVES, expected):
        with pytest.warns(UserWarning, match="has 1 among its 4"):
            result = compare(
                HOSTS, "(w:1,x:1,y:1,z:4);", links=links, exact=True, alternative=alternative
            )
        assert (result.statistic, result.p_value) == (pytest.approx(observed), p_value)


def test_one_to_one_links_give_mantels_test():
    first, second = random_dendrograms(5, 2, seed=3, additive=True)
    mantel = compare(first, second, permute="labels", method="exact")
    renamed = re.sub(r"(?<=[(,])(?=\d)", "p", str(second))
    links = {label: f"p{label}" for label in first.labels}
    result = compare(first, renamed, links=links, method="exact")
    assert (result.statistic, result.p_value) == (pytest.approx(mantel.statistic), mantel.p_value)


@pytest.mark.parametrize("alternative", ALTERNATIVES)
@pytest.mark.parametrize("statistic", ["cophenetic", "rank", lambda a, b: (a * b).sum()])
def test_the_sampled_interval_holds_the_exact_p_value(statistic, alternative):
    settings = {"links": LINKS, "alternative": alternative}
    exact = compare(HOSTS, PARASITES, statistic, method="exact", **settings)
    sampled = compare(HOSTS, PARASITES, statistic, draws=2000, seed=1, **settings)
    low, high = sampled.interval
    assert low <= sampled.p_value <= high
    assert abs(sampled.p_value - exact.p_value) <= 4 * sampled.standard_error + 1e-3


@pytest.mark.parametrize("permute", ["both", "labels", "additive"])
@pytest.mark.parametrize("statistic", ["cophenetic", "rank", "fork"])
def test_the_two_tails_overlap_in_the_ties(statistic, permute):
    pair = list(random_dendrograms(4, 2, seed=5, additive=permute == "additive"))
    upper, lower, both = (
        compare(*pair, statistic, method="exact", permute=permute, alternative=alternative)
        for alternative in ALTERNATIVES
    )
    assert upper.hits + lower.hits > upper.permutations
    assert both.p_value == min(1, 2 * upper.p_value, 2 * lower.p_value)


@pytest.mark.parametrize("permute", ["both", "labels", "additive"])
def test_the_lower_tail_is_the_upper_tail_of_the_negated_statistic(permute):
    import numpy as np

    def negated(a, b):
        upper = np.triu_indices(len(a), 1)
        return -np.corrcoef(a[upper], b[upper])[0, 1]

    pair = list(random_dendrograms(4, 2, seed=2, additive=permute == "additive"))
    lower = compare(*pair, method="exact", permute=permute, alternative="less")
    assert lower.p_value == compare(*pair, negated, method="exact", permute=permute).p_value


def test_a_result_remembers_its_alternative():
    result = compare(HOSTS, PARASITES, links=LINKS, draws=99, seed=1, alternative="two-sided")
    for copy in (pickle.loads(pickle.dumps(result)), Comparison(**result._asdict())):
        assert (copy.alternative, copy.interval) == ("two-sided", result.interval)
    assert "alternative" not in repr(compare(HOSTS, PARASITES, links=LINKS, draws=9))


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"links": LINKS[:2]}, "3 links or more"),
        ({"links": {"a": ["x", "y", "z"]}}, "equally far apart in the first one"),
        ({"links": [*LINKS, ("e", "x")]}, "no leaf"),
        ({"second": "((x,y),z);"}, "no branch lengths, which --links needs"),
        ({"statistic": "fork"}, "no --statistic fork"),
        ({"permute": "additive"}, "no --permute additive"),
        ({"shared": True}, "no --shared"),
        ({"alternative": "both"}, "two-sided"),
        ({"links": None, "links_format": "pairs"}, "how to read --links"),
    ],
)
def test_bad_input_is_named(changes, message):
    with pytest.raises(ValueError, match=message):
        compare(**{"first": HOSTS, "second": PARASITES, "links": LINKS, **changes})


def test_a_large_exact_test_is_refused():
    [tree] = random_dendrograms(200, 1, seed=1)
    with pytest.raises(LimitError, match="--draws"):
        compare(tree, tree, links=zip(tree.labels, tree.labels), method="exact")


@pytest.mark.parametrize(
    ("text", "options"),
    [
        ("x:a\ny:b\nz:c\nz:d\n", ""),
        (",x,y,z\na,1,0,0\nb,0,1,0\nc,0,0,1\nd,0,0,1\n", "--links-format table"),
        ("id,host,louse\n1,a,x\n2,b,y\n3,c,z\n4,d,z\n", "--column host --column louse"),
    ],
)
def test_the_command_reads_links_in_any_form(run, tmp_path, text, options):
    for name, content in [("a.nwk", HOSTS), ("b.nwk", PARASITES), ("links.txt", text)]:
        (tmp_path / name).write_text(content)
    expected = compare(HOSTS, PARASITES, links=LINKS, method="exact", alternative="two-sided")
    _, out, _ = run(
        f"compare a.nwk b.nwk --links links.txt --exact --alternative two-sided {options}"
    )
    assert out.split("\t")[:2] == [f"{expected.statistic:.6f}", str(expected.p_value)]


@pytest.mark.parametrize("with_links", [False, True], ids=["additive", "links"])
def test_too_many_permutations_of_large_trees_are_refused(with_links):
    first, second = (each.tree() for each in random_dendrograms(200, 2, seed=1))
    links = [(label, label) for label in first.labels]
    options = {"links": links} if with_links else {"permute": "additive"}
    with pytest.raises(LimitError, match="fewer draws"):
        compare(first, second, draws=10**8, **options)

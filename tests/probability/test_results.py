"""Results carry their probabilities in one way, and tests take one vocabulary of methods."""

import pickle

import pytest

import enumerate as package
from enumerate import Dendrogram, LimitError, Trees
from enumerate.null_models.registry import MODEL_NAMES
from enumerate.statistics.registry import TESTED, names

PAIR = Dendrogram([1, 3, 6, 2], "ABCDE"), Dendrogram([1, 2, 5, 4], "ACBDE")
TREES = "((a,b),c,(d,e));", "((a,b),d,(c,e));"
SAMPLE = ["((a,b),c);"] * 10 + ["(a,(b,c));"] * 5


def significance(**options):
    return package.significance("((((a,b),c),d),e);", "sackin", **options)


CALLS = [
    *((significance, method) for method in ("exact", "inversion", "sampled")),
    *((lambda **o: significance(**o).upper, method) for method in ("exact", "sampled")),
    *((lambda **o: package.compare(*PAIR, **o), method) for method in ("exact", "sampled")),
    *((lambda **o: package.distance_significance(*TREES, **o), m) for m in ("exact", "approx")),
    *(
        (lambda **o: package.goodness_of_fit(SAMPLE, **o), m)
        for m in ("exact", "chi-square", "sampled")
    ),
    (lambda method: package.repeats(Trees(4), 3).any, "exact"),
    (lambda method: package.repeats(Trees(50), 1000).any, "approx"),
]


@pytest.mark.parametrize(("call", "method"), CALLS)
def test_a_result_and_its_copies_say_how_it_was_found(call, method):
    result = call(method=method)
    values = result._asdict()
    assert values["method"] == method
    for name in ("draws", "interval" if "p_upper" not in values else "p_upper_interval"):
        assert (values[name] is not None) == (method == "sampled")
    if method == "exact":
        assert result.proven
    else:
        assert f"method={method!r}" in repr(result)
    for copy in (result._replace(), type(result)(**values), pickle.loads(pickle.dumps(result))):
        assert repr(copy._asdict()) == repr(values)


def test_the_older_spellings_mean_the_same():
    assert package.compare(*PAIR, draws=99, seed=1) == package.compare(
        *PAIR, permutations=99, seed=1
    )
    assert package.compare(*PAIR, method="exact") == package.compare(
        *PAIR, exact=True, permutations=5
    )
    by_method = package.distance_distribution(TREES[0], method="approx")
    assert repr(by_method) == repr(package.distance_distribution(TREES[0], approx=True))


@pytest.mark.parametrize(
    "options",
    [
        {"method": "sampled", "exact": True},
        {"method": "exact", "permutations": 9},
        {"exact": True, "draws": 9},
        {"draws": 9, "permutations": 9999},
    ],
)
def test_conflicting_spellings_are_refused(options):
    with pytest.raises(ValueError, match=r"different methods|conflicts"):
        package.compare(*PAIR, **options)


def test_a_method_that_does_not_apply_is_refused():
    with pytest.raises(ValueError, match="chi-square needs"):
        package.goodness_of_fit(SAMPLE[:3], method="chi-square")
    with pytest.raises(LimitError):
        package.distance_significance(*Trees(401).samples(2, 1), method="exact")


def test_help_lists_the_statistics_and_models():
    assert all(name in package.significance.__doc__ for name in (*names(TESTED), *MODEL_NAMES))

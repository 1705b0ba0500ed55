"""The one test of goodness of fit that all samplers take."""

from collections import Counter

from scipy.stats import chisquare

# The seeds are fixed, so this only has to be small enough for a fair sampler to pass by design.
LEVEL = 1e-4


def fits(draws, weights):
    """Whether the draws could come from these weights: a mapping, or a set of equal ones."""
    weights = weights if isinstance(weights, dict) else dict.fromkeys(weights, 1)
    seen = Counter(draws)
    if not seen.keys() <= weights.keys():
        return False
    expected = [float(seen.total() * w / sum(weights.values())) for w in weights.values()]
    assert min(expected) >= 4, "too few draws for the test to mean anything"
    return len(weights) == 1 or chisquare([seen[key] for key in weights], expected).pvalue > LEVEL

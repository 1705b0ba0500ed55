"""The test of cophylogeny of Hommola et al. (2009), as scikit-bio documents it.

Two links have a distance in each tree, which is 0 if they end at the same leaf. The statistic is
the correlation of these two distances over all pairs of links. The null hypothesis permutes the
labels of both trees independently, those without a link included. Importing this loads NumPy.
"""

import math
from collections.abc import Sequence
from typing import Any

import numpy as np

from enumerate.exact.limits import Limit
from enumerate.formats.links import LinkSource, links_between
from enumerate.formats.sources import Note
from enumerate.probability.agreement import (
    AgreementStatistic,
    are_all_tied,
    distance_matrix_of,
    of_links,
)
from enumerate.probability.arrangements import PermutationTest, every_pair_of_orders
from enumerate.structures.tree import Tree, nodes_of

LINK_LIMIT = Limit("the test of cophylogeny", 5000, "links")
# This admits 7 and 6 leaves, 8 and 4, or 9 and 3.
EXACT_LIMIT = Limit("the exact test", 4_000_000, "permutations", advice="Use --draws K instead.")
_NAMES = "the first one", "the second one"


def check_options(statistic: AgreementStatistic, permute: str, shared: bool) -> None:
    """Refuse the options of `compare` that have no meaning with links."""
    if statistic == "fork":
        raise ValueError("--links correlates distances, so it has no --statistic fork")
    if permute == "additive":
        raise ValueError(
            "--links permutes the labels of both trees, so it has no --permute additive"
        )
    if shared:
        raise ValueError("--links says which leaves belong together, so it takes no --shared")


def cophylogeny_test(
    pair: Sequence[Any],
    source: LinkSource | None,
    statistic: AgreementStatistic,
    exact: bool,
    tolerance: float | None,
    note: Note,
) -> PermutationTest:
    """Set up the test of two trees or matrices whose leaves are joined by links."""
    links = links_between(pair[0], pair[1], source, note)
    if len(links) < 3:
        raise ValueError(f"the test of cophylogeny needs 3 links or more, but got {len(links)}")
    LINK_LIMIT.check(len(links))
    n, m = (len(side.labels) for side in pair)
    if exact:
        EXACT_LIMIT.check(math.factorial(n) * math.factorial(m))
    matrices, ends = [], []
    for side, name, labels in zip(pair, _NAMES, zip(*links)):
        if isinstance(side, Tree) and nodes_of(side).lengths is None:
            raise ValueError(f"{name} has no branch lengths, which --links needs")
        matrix = distance_matrix_of(side, name, tolerance)
        row_of = {label: row for row, label in enumerate(side.labels)}
        rows = np.array([row_of[label] for label in labels], dtype=np.intp)
        between_links = matrix[np.ix_(rows, rows)][np.triu_indices(len(rows), 1)]
        if not callable(statistic) and are_all_tied(between_links):
            raise ValueError(
                f"all links are equally far apart in {name}, so their correlation is undefined"
            )
        if unlinked := len(matrix) - len(set(labels)):
            note(
                f"leaves without a link are permuted too: {name} has {unlinked} among its"
                f" {len(matrix)}"
            )
        matrices.append(matrix)
        ends.append(rows)
    return PermutationTest(
        of_links(matrices[0], matrices[1], np.column_stack(ends), statistic),
        [range(n), range(m)],
        lambda: every_pair_of_orders(n, m),
        len(links),
        callable(statistic),
        is_work_limited=True,
    )

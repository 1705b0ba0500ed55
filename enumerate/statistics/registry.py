"""The statistics by name. Help texts and the conformance test derive from this list."""

from collections.abc import Iterable

from enumerate.exact.arguments import unknown_name_error
from enumerate.statistics.b1 import B1
from enumerate.statistics.b2 import B2
from enumerate.statistics.binary_nodes import BINARY_NODES
from enumerate.statistics.cherries import CHERRIES
from enumerate.statistics.colless import COLLESS
from enumerate.statistics.cophenetic import COPHENETIC
from enumerate.statistics.height import HEIGHT
from enumerate.statistics.internal_nodes import INTERNAL_NODES
from enumerate.statistics.j1 import J1
from enumerate.statistics.levels import LEVELS
from enumerate.statistics.pitchforks import PITCHFORKS
from enumerate.statistics.quadratic_colless import QUADRATIC_COLLESS
from enumerate.statistics.quartets import QUARTETS
from enumerate.statistics.rogers import ROGERS
from enumerate.statistics.root_arity import ROOT_ARITY
from enumerate.statistics.root_leaves import ROOT_LEAVES
from enumerate.statistics.s_shape import S_SHAPE
from enumerate.statistics.sackin import SACKIN
from enumerate.statistics.statistic import MemberStatistic, Statistic
from enumerate.statistics.symmetric_nodes import SYMMETRIC_NODES

# These two lists are frozen, as programs rely on the rows of `test` and the columns of `stats`.
OVERVIEW: tuple[Statistic, ...] = (CHERRIES, SACKIN, COLLESS, COPHENETIC, HEIGHT)
DEFAULT_COLUMNS = (*OVERVIEW, INTERNAL_NODES, LEVELS, ROOT_ARITY, ROOT_LEAVES, BINARY_NODES)

STATISTICS: tuple[Statistic, ...] = (
    *DEFAULT_COLUMNS,
    PITCHFORKS,
    ROGERS,
    QUADRATIC_COLLESS,
    QUARTETS,
    SYMMETRIC_NODES,
    S_SHAPE,
    B1,
    B2,
    J1,
)
TESTED = tuple(statistic for statistic in STATISTICS if statistic.is_tested)
# A tanglegram computes these from both of its trees.
OF_PAIRS = tuple(map(MemberStatistic, ("matched-cherries", "crossings", "rf", "symmetries")))


def names(statistics: Iterable[Statistic]) -> list[str]:
    """Return the name of each statistic."""
    return [statistic.name for statistic in statistics]


def statistic_named(
    name: str | Statistic, among: Iterable[Statistic] = STATISTICS, what: str = "statistic"
) -> Statistic:
    """Return the statistic that a user has named or made. An error calls the choice `what`."""
    if isinstance(name, Statistic):
        return name
    known = {statistic.name: statistic for statistic in among}
    if not isinstance(name, str) or name not in known:
        raise unknown_name_error(what, str(name), list(known))
    return known[name]

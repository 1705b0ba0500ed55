"""The public names as plain imports, for type checkers and editors. A test keeps it in step."""

from enumerate.drawing.pictures import draw
from enumerate.drawing.plots import plot
from enumerate.exact.cache import clear_caches
from enumerate.exact.distribution import Distribution
from enumerate.exact.limits import LimitError, raised_limits
from enumerate.exact.magnitude import Magnitude, logarithm
from enumerate.families.dendrograms import (
    all_double_permutations,
    double_permutations,
    random_dendrograms,
)
from enumerate.families.duplication import DuplicationTrees
from enumerate.families.family import Family
from enumerate.families.histories import DuplicationHistories
from enumerate.families.plane import PlaneTrees
from enumerate.families.ranked import RankedTrees
from enumerate.families.resolutions import Resolutions
from enumerate.families.schroeder import StrongSchroederTrees, WeakSchroederTrees
from enumerate.families.tanglegrams import TangledChains, Tanglegrams
from enumerate.families.tanglegrams.symmetry import (
    automorphism_count,
    cycle_type_counts,
    random_automorphism,
    random_fixed_tree,
    random_shape,
    tanglegrams_on,
)
from enumerate.families.trees import Trees
from enumerate.formats.adapters import to_biopython, to_dendropy, to_linkage
from enumerate.formats.sources import read
from enumerate.probability.comparison import compare
from enumerate.probability.events import approx_probability, event_probability
from enumerate.probability.limit_laws import limit_law
from enumerate.probability.models import (
    clade_probability,
    shape_probability,
    significance,
    topology_probability,
)
from enumerate.probability.repeats import repeats
from enumerate.probability.tally import tally
from enumerate.structures.dendrogram import Dendrogram
from enumerate.structures.duplication import DuplicationHistory, DuplicationTree, recognize
from enumerate.structures.masking import ParseError
from enumerate.structures.matrices import DistanceMatrix
from enumerate.structures.ranked import RankedTree, SchroederTree
from enumerate.structures.tanglegram import TangledChain, Tanglegram
from enumerate.structures.tree import PlaneTree, Tree

__all__ = [
    "Dendrogram",
    "DistanceMatrix",
    "Distribution",
    "DuplicationHistories",
    "DuplicationHistory",
    "DuplicationTree",
    "DuplicationTrees",
    "Family",
    "LimitError",
    "Magnitude",
    "ParseError",
    "PlaneTree",
    "PlaneTrees",
    "RankedTree",
    "RankedTrees",
    "Resolutions",
    "SchroederTree",
    "StrongSchroederTrees",
    "TangledChain",
    "TangledChains",
    "Tanglegram",
    "Tanglegrams",
    "Tree",
    "Trees",
    "WeakSchroederTrees",
    "all_double_permutations",
    "approx_probability",
    "automorphism_count",
    "clade_probability",
    "clear_caches",
    "compare",
    "cycle_type_counts",
    "double_permutations",
    "draw",
    "event_probability",
    "limit_law",
    "logarithm",
    "plot",
    "raised_limits",
    "random_automorphism",
    "random_dendrograms",
    "random_fixed_tree",
    "random_shape",
    "read",
    "recognize",
    "repeats",
    "shape_probability",
    "significance",
    "tally",
    "tanglegrams_on",
    "to_biopython",
    "to_dendropy",
    "to_linkage",
    "topology_probability",
]

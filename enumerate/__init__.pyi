# The public names. `__init__.py` reads them from here.

from . import oeis as oeis, recurrences as recurrences
from .drawing.pictures import draw as draw
from .drawing.plots import plot as plot
from .exact.arguments import ParseError as ParseError
from .exact.cache import clear_caches as clear_caches
from .exact.distribution import Distribution as Distribution
from .exact.limits import LimitError as LimitError, raised_limits as raised_limits
from .exact.magnitude import Magnitude as Magnitude, logarithm as logarithm
from .families.dendrograms import (
    all_double_permutations as all_double_permutations,
    double_permutations as double_permutations,
    random_dendrograms as random_dendrograms,
)
from .families.duplication import DuplicationTrees as DuplicationTrees
from .families.family import Family as Family
from .families.grammar import Grammar as Grammar
from .families.histories import DuplicationHistories as DuplicationHistories
from .families.plane import PlaneTrees as PlaneTrees
from .families.ranked import RankedTrees as RankedTrees
from .families.recurrence import Recurrence as Recurrence
from .families.resolutions import Resolutions as Resolutions
from .families.schroeder import (
    StrongSchroederTrees as StrongSchroederTrees,
    WeakSchroederTrees as WeakSchroederTrees,
)
from .families.tanglegrams import TangledChains as TangledChains, Tanglegrams as Tanglegrams
from .families.tanglegrams.symmetry import (
    automorphism_count as automorphism_count,
    cycle_type_counts as cycle_type_counts,
    random_automorphism as random_automorphism,
    random_fixed_tree as random_fixed_tree,
    random_shape as random_shape,
    tanglegrams_on as tanglegrams_on,
)
from .families.trees import Trees as Trees
from .formats.adapters import (
    to_biopython as to_biopython,
    to_dendropy as to_dendropy,
    to_linkage as to_linkage,
    to_tskit as to_tskit,
)
from .formats.links import untangle as untangle
from .formats.sources import read as read
from .probability.beta import BetaEstimate as BetaEstimate, estimate_beta as estimate_beta
from .probability.comparison import Comparison as Comparison, compare as compare
from .probability.distances import (
    Closeness as Closeness,
    distance_distribution as distance_distribution,
    distance_matrix as distance_matrix,
    distance_significance as distance_significance,
    robinson_foulds as robinson_foulds,
    tree_distance as tree_distance,
)
from .probability.events import (
    approx_probability as approx_probability,
    event_probability as event_probability,
)
from .probability.fit import Fit as Fit, Row as Row, goodness_of_fit as goodness_of_fit
from .probability.limit_laws import LimitLaw as LimitLaw, limit_law as limit_law
from .probability.repeats import Chance as Chance, Repeats as Repeats, repeats as repeats
from .probability.results import PValue as PValue
from .probability.shape_tests import Significance as Significance, significance as significance
from .probability.splits import consensus as consensus, split_frequencies as split_frequencies
from .probability.subtree_laws import SubtreeCloseness as SubtreeCloseness
from .probability.tally import tally as tally
from .probability.topologies import (
    clade_probability as clade_probability,
    shape_probability as shape_probability,
    topology_probability as topology_probability,
)
from .probability.traits import (
    parsimony_distribution as parsimony_distribution,
    trait_significance as trait_significance,
)
from .statistics.additive import AdditiveStatistic as AdditiveStatistic
from .structures.dendrogram import Dendrogram as Dendrogram
from .structures.derivation import Derivation as Derivation
from .structures.duplication import (
    DuplicationHistory as DuplicationHistory,
    DuplicationTree as DuplicationTree,
    recognize as recognize,
)
from .structures.layouts import Layout as Layout
from .structures.matrices import DistanceMatrix as DistanceMatrix
from .structures.ranked import RankedTree as RankedTree, SchroederTree as SchroederTree
from .structures.tanglegram import TangledChain as TangledChain, Tanglegram as Tanglegram
from .structures.tree import PlaneTree as PlaneTree, Tree as Tree

__version__: str

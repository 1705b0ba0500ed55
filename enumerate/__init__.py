"""Exact counts, ranks, uniform samples and probabilities for the trees of phylogenetics.

>>> from enumerate import Trees
>>> Trees(10).count()
mpz(34459425)

The public names are those in `__all__` here, in `enumerate.oeis`, and in the four subjects of
`enumerate.recurrences`. Each is imported when it is first used.
"""

import builtins
import sys
from importlib import import_module
from types import ModuleType
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from enumerate._public import *  # noqa: F403

__version__ = "0.1.0"

_NAMES = {
    "drawing.pictures": "draw",
    "drawing.plots": "plot",
    "exact.cache": "clear_caches",
    "exact.distribution": "Distribution",
    "exact.limits": "LimitError raised_limits",
    "exact.magnitude": "Magnitude logarithm",
    "families.dendrograms": "all_double_permutations double_permutations random_dendrograms",
    "families.duplication": "DuplicationTrees",
    "families.family": "Family",
    "families.histories": "DuplicationHistories",
    "families.plane": "PlaneTrees",
    "families.ranked": "RankedTrees",
    "families.resolutions": "Resolutions",
    "families.schroeder": "StrongSchroederTrees WeakSchroederTrees",
    "families.tanglegrams": "TangledChains Tanglegrams",
    "families.tanglegrams.symmetry": (
        "automorphism_count cycle_type_counts random_automorphism random_fixed_tree random_shape"
        " tanglegrams_on"
    ),
    "families.trees": "Trees",
    "formats.adapters": "to_biopython to_dendropy to_linkage",
    "formats.sources": "read",
    "probability.comparison": "compare",
    "probability.events": "approx_probability event_probability",
    "probability.limit_laws": "limit_law",
    "probability.models": "clade_probability shape_probability significance topology_probability",
    "probability.repeats": "repeats",
    "probability.tally": "tally",
    "structures.dendrogram": "Dendrogram",
    "structures.duplication": "DuplicationHistory DuplicationTree recognize",
    "structures.masking": "ParseError",
    "structures.matrices": "DistanceMatrix",
    "structures.ranked": "RankedTree SchroederTree",
    "structures.tanglegram": "TangledChain Tanglegram",
    "structures.tree": "PlaneTree Tree",
}
_MODULES = {name: module for module, names in _NAMES.items() for name in names.split()}

if not TYPE_CHECKING:
    __all__ = sorted(_MODULES)


class _Package(ModuleType):
    def __call__(self, *args: Any, **kwargs: Any) -> Any:
        """`import enumerate` hides the builtin of that name, so calls are handed on to it."""
        return builtins.enumerate(*args, **kwargs)

    def __getitem__(self, item: Any) -> Any:
        """And so is the annotation `enumerate[int]`."""
        return builtins.enumerate.__class_getitem__(item)

    def __getattr__(self, name: str) -> Any:
        if name in ("oeis", "recurrences"):
            return import_module(f"{__name__}.{name}")
        if name not in _MODULES:
            raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
        value = getattr(import_module(f"{__name__}.{_MODULES[name]}"), name)
        setattr(self, name, value)
        return value

    def __reduce__(self) -> tuple[Any, ...]:
        """cloudpickle knows plain modules only, and meets this one in any lambda that names it."""
        return import_module, (__name__,)

    def __dir__(self) -> list[str]:
        return [*_MODULES, "__version__", "oeis", "recurrences"]


sys.modules[__name__].__class__ = _Package

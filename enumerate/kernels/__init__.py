"""The inner loops over flat arrays, written as typed Python that the build compiles with Cython.

This package is internal. Reach a unit as `kernels.draws` instead of importing it: the attribute is
the compiled module if there is one, and the Python source otherwise. `words.py` describes the types
and the array layout that the kernels share.
"""

import os
import warnings
from collections.abc import Callable
from importlib import import_module
from importlib.util import find_spec
from types import ModuleType
from typing import TYPE_CHECKING


class _Kernels:
    """A namespace that loads each unit when it is first used."""

    if TYPE_CHECKING:
        from enumerate.kernels import (
            agreement,
            circuits,
            clades,
            clusters,
            derivations,
            draws,
            flips,
            growth,
            isomorphism,
            levels,
            measures,
            modular,
            newick_masking,
            newick_reading,
            newick_writing,
            node_ages,
            node_heights,
            orbits,
            parsimony,
            quadrature,
            real_indices,
            recognition,
            reshaping,
            rootings,
            shape_draws,
            subtrees,
            successors,
            taxon_sets,
            tilting,
            tolls,
            unranking,
            wide,
        )

    # Called when a unit has to run as Python.
    when_uncompiled: Callable[[], None] | None = None

    # Why a build that exists could not be loaded, if that has happened.
    load_failure: str | None = None

    def uncompiled(self) -> list[str]:
        """Return the units that run as Python. Only loading a build shows that it works."""
        from enumerate.kernels.units import UNITS

        return [unit for unit in UNITS if self._load_build(unit) is None]

    def _load(self, unit: str) -> ModuleType:
        """Load and remember a unit, falling back on its Python source if it has no usable build."""
        if unit.startswith("_"):
            raise AttributeError(unit)
        known_failure = self.load_failure
        module = self._load_build(unit)
        if module is None:
            module = import_module(f"{__name__}.{unit}")
            if self.load_failure and not known_failure:
                warnings.warn(self.why_uncompiled(), RuntimeWarning, stacklevel=2)
            elif self.when_uncompiled and not self.load_failure:
                self.when_uncompiled()
        setattr(self, unit, module)
        return module

    def _load_build(self, unit: str) -> ModuleType | None:
        """Import the build of a unit, or return None if it is missing or broken."""
        if (name := _build_of(unit)) is None:
            return None
        try:
            return import_module(name)
        # Cython reports a mismatch of builds as an ImportError, a TypeError or a ValueError.
        except Exception as error:
            self.load_failure = self.load_failure or f"{unit} cannot be loaded: {error}"
            return None

    def why_uncompiled(self) -> str:
        """Return the message for a user whose kernels run as Python, with the remedy."""
        cause = f"; the build of {self.load_failure}" if self.load_failure else ""
        return (
            f"the kernels run as Python, which is slow{cause}; install again with a C compiler at"
            " hand and without the installer's cache: pip's --force-reinstall --no-cache-dir"
        )

    if not TYPE_CHECKING:
        __getattr__ = _load


def _build_of(unit: str) -> str | None:
    """Return the module name of a unit's build, or None if there is none to use."""
    from enumerate.kernels.units import built_name

    if os.environ.get("ENUMERATE_KERNELS") == "python":
        return None
    try:
        name = built_name(unit)
    except OSError:
        # The package is in a zip file, from which Python cannot load compiled code.
        return None
    return name if find_spec(name) else None


kernels = _Kernels()

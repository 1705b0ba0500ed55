"""Loops over flat arrays of machine words, as typed Python that the build compiles. Internal.

Reach a unit as `kernels.draws`, and never import it: the attribute is its build, if there is one.
"""

import os
from collections.abc import Callable
from importlib import import_module
from importlib.util import find_spec
from types import ModuleType
from typing import TYPE_CHECKING


class _Kernels:
    """Each unit is loaded when it is first used."""

    if TYPE_CHECKING:
        from enumerate.kernels import (
            agreement,
            clusters,
            draws,
            flips,
            growth,
            isomorphism,
            levels,
            measures,
            modular,
            newick_reading,
            newick_writing,
            orbits,
            quadrature,
            recognition,
            reshaping,
            rootings,
            successors,
            tilting,
            wide,
        )

    # Called when a unit has to run as Python.
    when_uncompiled: Callable[[], None] | None = None

    def uncompiled(self) -> list[str]:
        from enumerate.kernels.units import UNITS

        return [unit for unit in UNITS if _build_of(unit) is None]

    def _load(self, unit: str) -> ModuleType:
        if unit.startswith("_"):
            raise AttributeError(unit)
        if (build := _build_of(unit)) is None and self.when_uncompiled:
            self.when_uncompiled()
        setattr(self, unit, module := import_module(build or f"{__name__}.{unit}"))
        return module

    if not TYPE_CHECKING:
        __getattr__ = _load


def _build_of(unit: str) -> str | None:
    from enumerate.kernels.units import built_name

    if os.environ.get("ENUMERATE_KERNELS") == "python":
        return None
    return name if find_spec(name := built_name(unit)) else None


kernels = _Kernels()

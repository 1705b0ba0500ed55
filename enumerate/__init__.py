"""Exact counts, ranks, uniform samples and probabilities for the trees of phylogenetics.

>>> from enumerate import Trees
>>> Trees(10).count()
mpz(34459425)

The public names are those in `__init__.pyi`, in `enumerate.oeis`, and in the four subjects of
`enumerate.recurrences`. Each is imported when it is first used.
"""

import ast
import builtins
import os
import sys
from importlib import import_module
from types import ModuleType

import lazy_loader

__version__ = "0.3.0"


def _read_stub() -> tuple[list[str], dict[str, list[str]]]:
    """Return the public submodules, and the public names of each module.

    `lazy_loader.attach_stub` does the same, but cannot read from a zip file.
    """
    path = os.path.join(os.path.dirname(__file__), "__init__.pyi")
    stub = __spec__.loader.get_data(path)  # type: ignore[union-attr]
    names: dict[str, list[str]] = {}
    for statement in ast.parse(stub).body:
        if isinstance(statement, ast.ImportFrom):
            imported = [alias.name for alias in statement.names]
            names.setdefault(statement.module or "", []).extend(imported)
    return names.pop(""), names


__getattr__, __dir__, _listed = lazy_loader.attach(__name__, *_read_stub())
__all__ = [name for name in _listed if name not in ("oeis", "recurrences")]


class _Package(ModuleType):
    """The package itself, which can also stand in for the builtin `enumerate` that it hides."""

    def __call__(self, *args: object, **kwargs: object) -> object:
        """Hand a call on to the builtin."""
        return builtins.enumerate(*args, **kwargs)

    def __getitem__(self, item: object) -> object:
        """Hand the annotation `enumerate[int]` on to the builtin."""
        return builtins.enumerate.__class_getitem__(item)

    def __reduce__(self) -> tuple[object, ...]:
        """Pickle by name, since cloudpickle meets the package in any lambda that names it."""
        return import_module, (__name__,)

    def _picture(self, member: object) -> str | None:
        """Return what a member shows in a notebook. Members know nothing of drawing."""
        return import_module(f"{__name__}.drawing.pictures").notebook_picture(member)


sys.modules[__name__].__class__ = _Package

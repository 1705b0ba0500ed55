"""Every public function, class and method has a NumPy-style docstring with an example."""

import importlib
import inspect

import pytest
from numpydoc.validate import validate

from tests.release.record import MODULES, public_members

# These ask for a summary, the right parameters with types and descriptions, the result, an example,
# and only known sections. numpydoc's manual lists the codes.
REQUIRED = {"GL06", "GL08", "SS01", "PR01", "PR02", "PR04", "PR07", "RT01", "RT03", "YD01", "EX01"}


def public_callables():
    """Yield the path of each public function, class and method, once."""
    seen = set()
    for module in map(importlib.import_module, MODULES):
        for name in module.__all__:
            value, path = getattr(module, name), f"{module.__name__}.{name}"
            found = {path: value}
            if inspect.isclass(value):
                found |= {f"{path}.{m}": getattr(value, m) for m in public_members(value)}
            for path, value in found.items():
                value = getattr(value, "__func__", value)
                is_ours = str(getattr(value, "__module__", "")).startswith("enumerate.")
                if callable(value) and is_ours and id(value) not in seen:
                    seen.add(id(value))
                    yield path


@pytest.mark.parametrize("path", list(public_callables()))
def test_a_public_docstring_is_complete(path):
    assert [error for error in validate(path)["errors"] if error[0] in REQUIRED] == []

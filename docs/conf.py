"""The manual as a site. Build it with `sphinx-build -W docs docs/_build`."""

import sys
from importlib import import_module
from pathlib import Path

from numpydoc.xref import DEFAULT_LINKS

# Document this checkout, even if another copy of the package is installed.
sys.path.insert(0, str(Path(__file__).resolve().parents[1]))

project = "enumerate"
package = import_module("enumerate")
release = package.__version__
public = {name: getattr(package, name) for name in package.__all__}

extensions = ["myst_parser", "sphinx.ext.autodoc", "sphinx.ext.autosummary", "numpydoc"]
exclude_patterns = ["_build"]
templates_path = ["_templates"]

# Headings get the anchors that GitHub gives them, so one link works in both places.
myst_heading_anchors = 4
# Smart quotes would turn the two hyphens of an option into a dash.
smartquotes = False
highlight_language = "none"

# In a docstring, single backticks mean code, which becomes a link if it is a public name.
default_role = "py:obj"
# The Parameters and Returns sections give the types, in words that are public.
autodoc_typehints = "none"
autodoc_member_order = "groupwise"
numpydoc_show_class_members = False
toc_object_entries_show_parents = "hide"

# In those sections, link the types that are our own classes.
numpydoc_xref_param_type = True
numpydoc_xref_ignore = "all"
numpydoc_xref_aliases = {name: f"enumerate.{name}" for name in public if name[0].isupper()}
# numpydoc's own links lead to other manuals, which a build without a network cannot resolve.
numpydoc_xref_aliases |= {name: name for name in DEFAULT_LINKS if name not in public}

# Where file names ignore case, `Repeats` and `repeats` would otherwise share one page.
autosummary_filename_map = {
    f"enumerate.{name}": f"enumerate.{name}-class"
    for name in public
    if name[0].isupper() and name.lower() in public
}

# The page of a class links to its public base class, instead of repeating the inherited methods.
autosummary_context = {
    "public_bases": {
        name: value.__base__.__name__
        for name, value in public.items()
        if isinstance(value, type) and value.__base__.__name__ in public
    }
}

html_theme = "furo"
html_title = f"enumerate {release}"
html_show_copyright = False
html_copy_source = False

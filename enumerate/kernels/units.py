"""The list of the kernels that are compiled, and their names. The build reads this file too.

A unit is compiled together with the files here that it imports, so their calls are inlined. Its
build is named by the checksum of that text, so an edited kernel never finds a stale one.
"""

import os
import re
from zlib import crc32

UNITS = (
    "agreement",
    "circuits",
    "clades",
    "clusters",
    "derivations",
    "draws",
    "flips",
    "growth",
    "isomorphism",
    "levels",
    "measures",
    "modular",
    "newick_masking",
    "newick_reading",
    "newick_writing",
    "node_ages",
    "node_heights",
    "orbits",
    "parsimony",
    "quadrature",
    "real_indices",
    "recognition",
    "reshaping",
    "rootings",
    "shape_draws",
    "subtrees",
    "successors",
    "taxon_sets",
    "tilting",
    "tolls",
    "unranking",
    "wide",
)

_IMPORT = re.compile(r"^from enumerate\.kernels\.(\w+) import (?:\([^)]*\)|.*)\n", re.MULTILINE)


def is_checked() -> bool:
    """Tell whether to build and use the kernels with bounds checks and AddressSanitizer."""
    return os.environ.get("ENUMERATE_KERNELS") == "checked"


def source_of(unit: str) -> str:
    """Return the text of a unit, with each kernel that it imports pasted in once."""
    included = set()

    def text_of(name: str) -> str:
        if name in included:
            return ""
        included.add(name)
        with open(os.path.join(os.path.dirname(__file__), f"{name}.py"), encoding="utf-8") as file:
            return _IMPORT.sub(lambda line: text_of(line[1]), file.read())

    return text_of(unit)


def built_name(unit: str) -> str:
    """Return the module name of the build that matches the present text of a unit."""
    checksum = crc32(source_of(unit).encode())
    suffix = "_checked" if is_checked() else ""
    return f"enumerate.kernels._{unit}_{checksum:08x}{suffix}"

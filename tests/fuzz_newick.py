"""Feed the parser damaged trees: `python -m tests.fuzz_newick SECONDS`.

Each must be refused with a ValueError, or be read as the same tree by the kernel's quick paths and
by the careful ones, in stretches of any length, and read back from its own text.
"""

import sys
import time
from random import Random
from unittest.mock import patch

from enumerate import Tree, Trees
from enumerate.structures.newick import parser
from enumerate.structures.tree import nodes_of

PIECES = [
    *"(),:;'\"[] \t\n#$\\{}_.-+eE0019xé한\u2003\xa0\x85\x1f\ud827\udc80",
    *(
        "''",
        "[&x,y]",
        "1e-5",
        "1e999",
        "1e99999999999999999999",
        "0" * 30,
        "9" * 19,
        "'a b'",
        ":.5",
    ),
]


def damaged(rng):
    n = rng.randint(1, 9)
    names = [f"{rng.choice(PIECES)}{i}" for i in range(n)] if rng.random() < 0.5 else None
    tree = Trees(n, binary=False).sample(rng, names)
    text = list((tree.with_branch_lengths(rng) if rng.random() < 0.5 else tree).newick())
    for _ in range(rng.randint(0, 4)):
        at = rng.randrange(len(text) + 1)
        text[at : at + rng.randint(0, 2)] = rng.choices(PIECES, k=rng.randint(0, 2))
    return "".join(text)


def reading(text):
    try:
        tree = Tree(text)
    except ValueError as error:
        return str(error)
    return list(nodes_of(tree).names), tree.newick(), nodes_of(tree).precision


def check(rng):
    text = damaged(rng)
    found = reading(text)
    with patch.object(parser, "_STRETCH", rng.randint(1, 9)):
        assert reading(text) == found, ascii(text)
    if not isinstance(found, str) and not any("\ud800" <= c <= "\udfff" for c in text):
        assert reading(found[1])[:2] == found[:2], ascii(text)
        if not set(text) & set("'\"[#"):
            # A form feed is a blank that only the careful path knows.
            padded = "".join(f"\f{c}" if c in "),;" else c for c in text.rstrip())
            assert reading(padded) == found, ascii(text)


if __name__ == "__main__":
    generator, end, done = Random(), time.monotonic() + float(sys.argv[1]), 0
    while time.monotonic() < end:
        check(generator)
        done += 1
    print(f"{done} texts, and no fault")

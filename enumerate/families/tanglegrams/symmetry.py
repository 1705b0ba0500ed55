"""The building blocks of Billey, Konvalinka and Matsen: the symmetries of rooted binary trees."""

from collections import Counter
from collections.abc import Mapping, Sequence
from math import prod
from typing import Any

from gmpy2 import fac, mpz

from enumerate.exact.arguments import checked_sequence, first_few
from enumerate.exact.limits import Limit
from enumerate.exact.randomness import Seed, bits_of, generator
from enumerate.families.tanglegrams import TangledChains
from enumerate.families.tanglegrams.fixed_trees import fixed_tree
from enumerate.recurrences.tanglegram import z
from enumerate.structures.blocks import NameTable
from enumerate.structures.canonical import rooted_at_centre, subtree_classes
from enumerate.structures.labels import are_distinct, check_distinct, numerals, renaming_of
from enumerate.structures.nodes import Children, Nodes, preorder
from enumerate.structures.tree import (
    Tree,
    TreeSource,
    as_tree,
    check_binary,
    nodes_of,
    tree_of,
)

_WORK_LIMIT = Limit("counting automorphisms by cycle type", 20_000_000, "pairs of types")
# A cycle type is one integer, with so many bits for the number of cycles of each length.
_FIELD = 32


def _shape_classes(tree: TreeSource) -> tuple[Tree, Children, list[int]]:
    tree = as_tree(tree, True)
    check_binary(tree)
    return tree, *subtree_classes(Nodes.unnamed(nodes_of(tree).arities))


def automorphism_count(tree: TreeSource) -> mpz:
    """The number of permutations of the leaves that keep the shape. Any tree will do.

    >>> automorphism_count("((a,b),(c,d));")
    mpz(8)
    """
    tree = as_tree(tree)
    nodes = nodes_of(tree) if tree.rooted or tree.n < 3 else rooted_at_centre(nodes_of(tree))
    children, classes = subtree_classes(Nodes.unnamed(nodes.arities))
    equal = Counter(
        times for below in children for times in Counter(classes[v] for v in below).values()
    )
    return prod((fac(times) ** often for times, often in equal.items()), start=mpz(1))


def cycle_type_counts(tree: TreeSource) -> dict[tuple[int, ...], mpz]:
    """How many automorphisms have each cycle type, written with its largest part first.

    >>> {cycles: int(count) for cycles, count in cycle_type_counts("((,),(,));").items()}
    {(1, 1, 1, 1): 1, (2, 1, 1): 2, (2, 2): 3, (4,): 2}
    """
    _, children, classes = _shape_classes(tree)
    shapes = {classes[node]: [classes[v] for v in below] for node, below in enumerate(children)}
    uses = Counter(side for sides in shapes.values() for side in sides)
    types: dict[int, dict[int, mpz]] = {0: {1: mpz(1)}}
    work = 0
    for shape in sorted(shapes)[1:]:
        first, second = (types[side] for side in shapes[shape])
        work += len(first) * len(second)
        _WORK_LIMIT.check(work)
        joined: dict[int, mpz] = {}
        for one, count in first.items():
            for other, ways in second.items():
                joined[one + other] = joined.get(one + other, 0) + count * ways
        if first is second:
            # Swapping the sides doubles each cycle of the product of their two automorphisms.
            order = sum(first.values())
            for one, count in first.items():
                joined[one << _FIELD] = joined.get(one << _FIELD, 0) + count * order
        types[shape] = joined
        for side in shapes[shape]:
            uses[side] -= 1
            if not uses[side]:
                del types[side]
    return dict(sorted((_parts(packed), count) for packed, count in types[classes[0]].items()))


def _parts(packed: int) -> tuple[int, ...]:
    levels = range(packed.bit_length() // _FIELD, -1, -1)
    return sum(((1 << h,) * (packed >> h * _FIELD & (1 << _FIELD) - 1) for h in levels), ())


def random_automorphism(tree: TreeSource, seed: Seed = None) -> dict[str, str]:
    """A uniform automorphism (Algorithm 1), as the image of each label.

    Leaves without labels of their own are numbered from left to right.

    >>> random_automorphism("((a,b),c);", seed=2)
    {'a': 'b', 'b': 'a', 'c': 'c'}
    """
    tree, children, classes = _shape_classes(tree)
    rng, labels = generator(seed), tree.labels if are_distinct(tree.labels) else numerals(tree.n)
    names = nodes_of(tree).with_leaf_names(labels).names
    flipped = [
        below[::-1]
        if below and classes[below[0]] == classes[below[1]] and rng.getrandbits(1)
        else below
        for below in children
    ]
    pairs = zip(preorder(children, 0), preorder(flipped, 0))
    images = {names[node]: names[image] for node, image in pairs if not children[node]}
    return {label: images[label] for label in labels}


def random_fixed_tree(
    permutation: Mapping[Any, Any] | Sequence[int], seed: Seed = None, rooted: bool = True
) -> Tree:
    """A uniform binary tree among those that a permutation fixes (the law of Algorithm 2).

    The permutation maps each label to its image, or lists the images of 1 to n.

    >>> random_fixed_tree([2, 3, 4, 1])
    Tree('((1,3),(2,4));')
    """
    targets = list(map(str, permutation))
    mapping = renaming_of(permutation, targets)
    if mapping is None:
        mapping = dict(zip(numerals(len(targets)), checked_sequence(permutation, "a permutation")))
    image = {label: str(target) for label, target in mapping.items()}
    if not image or set(image.values()) != set(image):
        missed = sorted(image.keys() - set(image.values()))
        raise ValueError(
            f"this is not a permutation: nothing is mapped to {first_few(missed) or 'a leaf'}"
        )
    check_distinct(list(image), "the permutation")
    cycles = []
    for start in list(image):
        cycle = [start] if start in image else []
        while cycle and (following := image.pop(cycle[-1])) != start:
            cycle.append(following)
        cycles += [cycle] if cycle else []
    lengths = sorted({len(cycle) for cycle in cycles})
    unit = 3 if lengths[0] % 3 == 0 and not rooted else 1
    if any(length != unit << (length // unit).bit_length() - 1 for length in lengths):
        allowed = "powers of two" if rooted else "all powers of two, or all three times those"
        raise ValueError(f"no binary tree is fixed: the cycle lengths {lengths} are not {allowed}")
    cycles.sort(key=len)
    block = fixed_tree([len(cycle) for cycle in cycles], bool(rooted), bits_of(seed))
    table = NameTable([label for cycle in cycles for label in cycle])
    return tree_of(Nodes.of_block(block.named(table)), bool(rooted))


def random_shape(n: int, seed: Seed = None) -> Tree:
    """A uniform binary shape, by way of a cycle type and a tree that it fixes (Algorithm 4).

    >>> random_shape(3)
    Tree('((,),);')
    """
    return TangledChains(n, 1).sample(seed).trees[0].shape()


def tanglegrams_on(*shapes: TreeSource) -> mpz:
    """The number of tanglegrams on two given shapes (equation 2), or of chains on k of them.

    >>> tanglegrams_on("(((,),),);", "(((,),),);")
    mpz(7)
    """
    if not shapes:
        raise ValueError("give at least one shape")
    shapes = tuple(map(as_tree, shapes))
    sizes = [shape.n for shape in shapes]
    if len(set(sizes)) > 1:
        raise ValueError(f"the shapes must have the same number of leaves, not {sizes}")
    types = [cycle_type_counts(shape) for shape in shapes]
    shared = set(types[0]).intersection(*types)
    total = sum(z(cycles) ** (len(types) - 1) * prod(t[cycles] for t in types) for cycles in shared)
    return total // prod(sum(counts.values()) for counts in types)

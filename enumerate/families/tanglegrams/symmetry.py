"""Automorphisms of trees, and the trees that a permutation fixes.

These are the building blocks of Billey, Konvalinka and Matsen (2017), "On the enumeration of
tanglegrams and tangled chains". The numbers of algorithms and equations refer to that paper.
"""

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
# A cycle type is packed in one integer. Its field h, of this many bits, counts the cycles of
# length 2^h. So adding two types joins them, and shifting by one field doubles every cycle.
_FIELD_BITS = 32


def _shape_classes(tree: TreeSource) -> tuple[Tree, Children, list[int]]:
    """Return a rooted binary tree, the children of its nodes, and their isomorphism classes."""
    tree = as_tree(tree, True)
    check_binary(tree)
    return tree, *subtree_classes(Nodes.unnamed(nodes_of(tree).arities))


def automorphism_count(tree: TreeSource) -> mpz:
    """Count the permutations of the leaves that preserve the shape of a tree.

    Parameters
    ----------
    tree : Tree or str
        Any tree, rooted or not, binary or not. Its labels are ignored.

    Returns
    -------
    mpz
        The order of the automorphism group.

    Examples
    --------
    >>> automorphism_count("((a,b),(c,d));")
    mpz(8)
    """
    tree = as_tree(tree)
    nodes = nodes_of(tree) if tree.rooted or tree.n < 3 else rooted_at_centre(nodes_of(tree))
    children, classes = subtree_classes(Nodes.unnamed(nodes.arities))
    multiplicities = Counter(
        times for below in children for times in Counter(classes[v] for v in below).values()
    )
    return prod(
        (fac(times) ** occurrences for times, occurrences in multiplicities.items()), start=mpz(1)
    )


def cycle_type_counts(tree: TreeSource) -> dict[tuple[int, ...], mpz]:
    """Count the automorphisms of a tree by their cycle type on the leaves.

    Parameters
    ----------
    tree : Tree or str
        A rooted binary tree. Its labels are ignored.

    Returns
    -------
    dict of tuple of int to mpz
        The number of automorphisms of each cycle type, which lists its largest part first.

    Raises
    ------
    ValueError
        If the tree is not binary.
    LimitError
        If the tree has too many cycle types.

    Examples
    --------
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
        for first_type, count in first.items():
            for second_type, ways in second.items():
                joined[first_type + second_type] = (
                    joined.get(first_type + second_type, 0) + count * ways
                )
        if first is second:
            # Swapping the sides doubles each cycle of the product of their two automorphisms.
            order = sum(first.values())
            for first_type, count in first.items():
                joined[first_type << _FIELD_BITS] = (
                    joined.get(first_type << _FIELD_BITS, 0) + count * order
                )
        types[shape] = joined
        for side in shapes[shape]:
            uses[side] -= 1
            if not uses[side]:
                del types[side]
    return dict(sorted((_unpacked(packed), count) for packed, count in types[classes[0]].items()))


def _unpacked(packed: int) -> tuple[int, ...]:
    """Unpack a cycle type into its cycle lengths, the largest first."""
    levels = range(packed.bit_length() // _FIELD_BITS, -1, -1)
    field_mask = (1 << _FIELD_BITS) - 1
    parts: list[int] = []
    for level in levels:
        parts += [1 << level] * ((packed >> level * _FIELD_BITS) & field_mask)
    return tuple(parts)


def random_automorphism(tree: TreeSource, seed: Seed = None) -> dict[str, str]:
    """Draw a uniform automorphism of a tree.

    Parameters
    ----------
    tree : Tree or str
        A rooted binary tree. Unless its labels are distinct, its leaves are numbered from left
        to right.
    seed : int or random generator, optional
        The source of randomness. The same integer gives the same result.

    Returns
    -------
    dict of str to str
        The image of each label.

    Raises
    ------
    ValueError
        If the tree is not binary.

    References
    ----------
    Billey, Konvalinka and Matsen (2017), Algorithm 1.

    Examples
    --------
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


def _cycles_of(permutation: Mapping[str, str]) -> list[list[str]]:
    """Return the cycles of a permutation, each starting at its first label."""
    unvisited, cycles = dict(permutation), []
    for start in permutation:
        if start in unvisited:
            cycle = [start]
            while (following := unvisited.pop(cycle[-1])) != start:
                cycle.append(following)
            cycles.append(cycle)
    return cycles


def random_fixed_tree(
    permutation: Mapping[Any, Any] | Sequence[int], seed: Seed = None, rooted: bool = True
) -> Tree:
    """Draw a uniform binary tree among those that a permutation of the leaves fixes.

    Parameters
    ----------
    permutation : mapping or sequence of int
        A map from each label to its image, or the images of 1 to n.
    seed : int or random generator, optional
        The source of randomness. The same integer gives the same result.
    rooted : bool, default True
        Whether the tree has a root.

    Returns
    -------
    Tree
        A tree on the labels of the permutation.

    Raises
    ------
    ValueError
        If `permutation` is not a permutation, or fixes no binary tree.

    References
    ----------
    Billey, Konvalinka and Matsen (2017), Algorithm 2, which has the same distribution.

    Examples
    --------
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
    cycles = _cycles_of(image)
    lengths = sorted({len(cycle) for cycle in cycles})
    unit = 3 if lengths[0] % 3 == 0 and not rooted else 1
    if any(length % unit or (length // unit).bit_count() != 1 for length in lengths):
        allowed = "powers of two" if rooted else "all powers of two, or all three times those"
        raise ValueError(f"no binary tree is fixed: the cycle lengths {lengths} are not {allowed}")
    cycles.sort(key=len)
    block = fixed_tree([len(cycle) for cycle in cycles], bool(rooted), bits_of(seed))
    table = NameTable([label for cycle in cycles for label in cycle])
    return tree_of(Nodes.of_block(block.named(table)), bool(rooted))


def random_shape(n: int, seed: Seed = None) -> Tree:
    """Draw a uniform rooted binary shape, by drawing a cycle type and then a tree that it fixes.

    Parameters
    ----------
    n : int
        The number of leaves.
    seed : int or random generator, optional
        The source of randomness. The same integer gives the same result.

    Returns
    -------
    Tree
        An unlabeled tree.

    Raises
    ------
    LimitError
        If n is too large for the table of cycle types.

    References
    ----------
    Billey, Konvalinka and Matsen (2017), Algorithm 4.

    Examples
    --------
    >>> random_shape(3)
    Tree('((,),);')
    """
    return TangledChains(n, 1).sample(seed).trees[0].shape()


def tanglegrams_on(*shapes: TreeSource) -> mpz:
    """Count the tanglegrams on two given shapes, or the tangled chains on any number of them.

    Parameters
    ----------
    *shapes : Tree or str
        Rooted binary trees with the same number of leaves. Their labels are ignored.

    Returns
    -------
    mpz
        The number of ways to match their leaves, up to the automorphisms of the shapes.

    Raises
    ------
    ValueError
        If there is no shape, if one is not binary, or if their sizes differ.

    References
    ----------
    Billey, Konvalinka and Matsen (2017), equation 2.

    Examples
    --------
    >>> tanglegrams_on("(((,),),);", "(((,),),);")
    mpz(7)
    """
    if not shapes:
        raise ValueError("at least one shape is needed")
    shapes = tuple(map(as_tree, shapes))
    sizes = [shape.n for shape in shapes]
    if len(set(sizes)) > 1:
        raise ValueError(f"the shapes must have the same number of leaves, not {sizes}")
    types = [cycle_type_counts(shape) for shape in shapes]
    shared = set(types[0]).intersection(*types)
    total = sum(z(cycles) ** (len(types) - 1) * prod(t[cycles] for t in types) for cycles in shared)
    return total // prod(sum(counts.values()) for counts in types)

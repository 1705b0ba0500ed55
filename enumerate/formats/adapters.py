"""Convert trees to and from DendroPy, Biopython and tskit, which are optional, and to SciPy."""

import math
import re
from collections.abc import Callable, Sequence
from contextlib import suppress
from importlib import import_module
from types import ModuleType
from typing import Any

from enumerate.structures.dendrogram import Dendrogram
from enumerate.structures.heights import complete_lengths, depths_of, edge_heights, heights_of
from enumerate.structures.labels import Labels, numerals_or_places
from enumerate.structures.newick.writer import number_text
from enumerate.structures.nodes import Nodes, parents_of
from enumerate.structures.tree import Tree, TreeSource, as_tree, nodes_of

# Leaves whose depths differ by less than this share of the longest edge are level.
_ROUNDING = 1e-12
_SUPPORT = re.compile(r"[0-9]++(?:\.[0-9]++)?")


def optional_module(name: str, package: str) -> ModuleType:
    """Import an optional dependency, or say which `package` to install."""
    try:
        return import_module(name)
    except ImportError:
        raise ImportError(f"this needs {name}, which is missing: pip install {package}") from None


def _build_foreign(
    tree: Tree, make: Callable[[int, str | None, float | None], Any], attach: Callable[..., Any]
) -> Any:
    """Build a foreign tree by calling `make` for each node and `attach` for each edge."""
    arities, names, lengths, *_ = nodes_of(tree)
    made: list[Any] = []
    for node, parent in enumerate(parents_of(arities)):
        length = lengths[node] if lengths and not math.isnan(lengths[node]) else None
        made.append(make(arities[node], names[node] or None, length))
        if node:
            attach(made[parent], made[node])
    return made[0]


def to_dendropy(tree: TreeSource, taxon_namespace: Any = None) -> Any:
    """Convert a tree to DendroPy.

    Parameters
    ----------
    tree : Tree, str or path
        One tree, in any form that `read` takes.
    taxon_namespace : dendropy.TaxonNamespace, optional
        A namespace to share. The taxa that it matches by its own rules are reused.

    Returns
    -------
    dendropy.Tree
        The tree, with its names, lengths and rooting.

    Raises
    ------
    ImportError
        If DendroPy is not installed.

    Examples
    --------
    >>> len(to_dendropy("((a,b),c);").leaf_nodes())
    3
    """
    dendropy, tree = optional_module("dendropy", "dendropy"), as_tree(tree)
    if taxon_namespace is None:
        taxon_namespace = dendropy.TaxonNamespace(is_case_sensitive=True)
    spelling = str if taxon_namespace.is_case_sensitive else str.lower
    # As in DendroPy's own look-up, the first match counts. No taxon serves two leaves.
    unused: dict[str, list[Any]] = {}
    for taxon in reversed(taxon_namespace):
        if taxon.label is not None:
            unused.setdefault(spelling(taxon.label), []).append(taxon)

    def taxon_named(name: str) -> Any:
        if not (matches := unused.get(spelling(name))):
            return taxon_namespace.new_taxon(name)
        exact = [taxon for taxon in matches if taxon.label == name]
        matches.remove(taxon := (exact or matches)[-1])
        return taxon

    def make(arity: int, name: str | None, length: float | None) -> Any:
        if arity or name is None:
            return dendropy.Node(label=name, edge_length=length)
        return dendropy.Node(taxon=taxon_named(name), edge_length=length)

    root = _build_foreign(tree, make, dendropy.Node.add_child)
    return dendropy.Tree(seed_node=root, taxon_namespace=taxon_namespace, is_rooted=tree.rooted)


def to_biopython(tree: TreeSource) -> Any:
    """Convert a tree to Biopython.

    Parameters
    ----------
    tree : Tree, str or path
        One tree, in any form that `read` takes.

    Returns
    -------
    Bio.Phylo.Newick.Tree
        The tree. A number that names an internal node becomes its `confidence`.

    Raises
    ------
    ImportError
        If Biopython is not installed.

    Examples
    --------
    >>> to_biopython("((a,b),c);").count_terminals()
    3
    """
    newick, tree = optional_module("Bio.Phylo.Newick", "biopython"), as_tree(tree)

    def make(arity: int, name: str | None, length: float | None) -> Any:
        if arity and name and _SUPPORT.fullmatch(name) and number_text(float(name)) == name:
            return newick.Clade(length, confidence=float(name) if "." in name else int(name))
        return newick.Clade(length, name)

    root = _build_foreign(tree, make, lambda parent, child: parent.clades.append(child))
    # Biopython's `rooted=False` also means "not known", so it is said again in the root's comment.
    root.comment = None if tree.rooted else "&U"
    return newick.Tree(root=root, rooted=tree.rooted)


def to_tskit(tree: TreeSource) -> Any:
    """Convert a tree to tskit.

    Parameters
    ----------
    tree : Tree, str or path
        One tree, in any form that `read` takes.

    Returns
    -------
    tskit.Tree
        The tree, numbered as by `Tree.parents`, with its names in the nodes' metadata. Times come
        from the branch lengths, or count edges if there are none.

    Raises
    ------
    ImportError
        If tskit is not installed.
    ValueError
        If a branch length is not positive.

    Examples
    --------
    >>> to_tskit("((1:1,3:1):2,2:3);").parent_array.tolist()
    [3, 4, 3, 4, -1, -1]
    """
    tskit, tree = optional_module("tskit", "tskit"), as_tree(tree)
    nodes, ids = nodes_of(tree), _node_ids(tree)
    times, parents = _times(nodes), parents_of(nodes.arities)
    tables = tskit.TableCollection(1)
    tables.nodes.metadata_schema = tskit.MetadataSchema.permissive_json()
    for node in sorted(range(len(ids)), key=ids.__getitem__):
        name = nodes.names[node]
        tables.nodes.add_row(not nodes.arities[node], times[node], metadata={"name": name})
        if node and not times[node] < times[parents[node]]:
            raise ValueError(f"tskit needs positive lengths, and {nodes.describe(node)} has none")
        if node:
            tables.edges.add_row(0, 1, ids[parents[node]], ids[node])
    tables.sort()
    return tables.tree_sequence().first()


def _node_ids(tree: Tree) -> list[int]:
    """Return the place in `Tree.parents` of each node in preorder."""
    arities, rows = nodes_of(tree).arities, tree.parents().tolist()
    leaves = [number - 1 for number in numerals_or_places(tree.labels)]
    ids, parents, later = [0] * len(arities), parents_of(arities), reversed(leaves)
    for node in reversed(range(len(arities))):
        ids[node] = ids[node] if arities[node] else next(later)
        if node:
            ids[parents[node]] = rows[ids[node]]
    return ids


def _times(nodes: Nodes) -> Sequence[float]:
    """Return how long before the deepest leaf each node lies."""
    if nodes.lengths is None:
        return edge_heights(nodes.arities)
    with suppress(ValueError):
        return heights_of(nodes, _ROUNDING * max(complete_lengths(nodes), default=0))
    depths = depths_of(parents_of(nodes.arities), complete_lengths(nodes))
    deepest = max(depths)
    return [deepest - depth for depth in depths]


def _tskit_nodes(tree: Any) -> Nodes:
    """Read a tskit tree. An unnamed leaf gets its id plus one, as our leaves count from 1."""
    if tree.num_roots != 1:
        raise ValueError(f"the tskit tree has {tree.num_roots} roots, and a tree has one")

    def name(node: int) -> Any:
        metadata = tree.tree_sequence.node(node).metadata
        if isinstance(metadata, dict) and "name" in metadata:
            return metadata["name"]
        return None if tree.num_children(node) else node + 1

    def length(node: int) -> float | None:
        return None if node == tree.root else tree.branch_length(node)

    nodes = _nodes_of_foreign(tree.root, tree.children, name, length)
    times = [tree.time(node) for node in tree.preorder()]
    is_level = not any(time for arity, time in zip(nodes.arities, times) if not arity)
    return nodes._replace(heights=times if is_level else None)


def to_linkage(tree: TreeSource, labels: Labels | None = None) -> Any:
    """Convert an ultrametric tree to a SciPy linkage.

    Parameters
    ----------
    tree : Tree, str or path
        One tree, in any form that `read` takes.
    labels : sequence of str, optional
        The leaves in the order of the observations. By default they are sorted.

    Returns
    -------
    numpy.ndarray
        A row for each merge, as `scipy.cluster.hierarchy` expects.

    Raises
    ------
    ValueError
        If the tree is not ultrametric, or `labels` are not its leaves.

    Examples
    --------
    >>> to_linkage("((1:1,3:1):1,2:2);").tolist()
    [[0.0, 2.0, 1.0, 2.0], [1.0, 3.0, 2.0, 3.0]]
    """
    return (tree if isinstance(tree, Dendrogram) else Dendrogram.from_tree(tree)).linkage(labels)


def _nodes_of_foreign(
    root: Any,
    children: Callable[[Any], Sequence[Any]],
    name: Callable[[Any], Any],
    length: Callable[[Any], float | None],
) -> Nodes:
    """List the nodes of a foreign tree in preorder, given how to ask a node about itself."""
    arities, names, lengths, pending = [], [], [], [root]
    while pending:
        node = pending.pop()
        below = children(node)
        arities.append(len(below))
        names.append("" if name(node) is None else str(name(node)))
        lengths.append(None if length(node) is None else float(length(node) or 0))
        pending += below[::-1]
    if not all(map(math.isfinite, filter(None, lengths))):
        raise ValueError("the tree has a branch length that is not a finite number")
    if lengths.count(None) == len(lengths):
        return Nodes(arities, names)
    return Nodes(arities, names, [math.nan if value is None else value for value in lengths])


def foreign_tree(tree: Any) -> tuple[Nodes, bool | None] | None:
    """Return the nodes and rooting of a DendroPy, Biopython or tskit tree, or else None."""
    if hasattr(tree, "parent_array") and hasattr(tree, "tree_sequence"):
        return _tskit_nodes(tree), True
    if hasattr(tree, "seed_node"):
        nodes = _nodes_of_foreign(
            tree.seed_node,
            lambda node: node.child_nodes(),
            lambda node: node.taxon.label if node.taxon else node.label,
            lambda node: node.edge.length,
        )
        return nodes, tree.is_rooted
    if hasattr(getattr(tree, "root", None), "clades"):
        nodes = _nodes_of_foreign(
            tree.root, lambda clade: clade.clades, _clade_name, lambda clade: clade.branch_length
        )
        if getattr(tree, "rooted", None):
            return nodes, True
        # Biopython calls any tree from Newick unrooted, so that alone is not believed of a fork.
        is_stated = hasattr(tree, "rerootable") or getattr(tree.root, "comment", None) == "&U"
        return nodes, False if hasattr(tree, "rooted") and (
            is_stated or nodes.arities[0] > 2
        ) else None
    return None


def _clade_name(clade: Any) -> Any:
    """Return a Biopython clade's name, or else its taxon or its support values."""
    if clade.name:
        return clade.name
    if not clade.clades:
        taxa = getattr(clade, "taxonomies", ())
        return next((taxon.scientific_name or taxon.code for taxon in taxa), None)
    supports = clade.confidences if hasattr(clade, "confidences") else [clade.confidence]
    return "/".join(number_text(float(value)) for value in supports if value is not None)

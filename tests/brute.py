"""Every family by brute force, from its definition. Nothing here uses the package.

A leaf is its name, and a node is (mark, children): the mark is a level or step, or else 0.
"""

import re
from functools import cache
from itertools import combinations, permutations, product


def parse(text):
    tokens = iter(re.findall(r"[(),;]|[^(),;]+", text))

    def node(token):
        """The subtree, its height with the edge above, and the token after it."""
        children, height = [], 0
        if token == "(":
            while token != ")":
                child, height, token = node(next(tokens))
                children.append(child)
            token = next(tokens)
        name, length = "", ""
        if token not in "(),;":
            (name, _, length), token = token.partition(":"), next(tokens)
        tree = (int(name or height), tuple(children)) if children else name
        return tree, height + int(length or 0), token

    return node(next(tokens))[0]


def is_leaf(tree):
    return isinstance(tree, str)


def leaves(tree):
    return [tree] if is_leaf(tree) else [leaf for child in tree[1] for leaf in leaves(child)]


def renamed(tree, name):
    return name(tree) if is_leaf(tree) else (tree[0], tuple(renamed(c, name) for c in tree[1]))


def newick(tree):
    def text(tree):
        return tree if is_leaf(tree) else f"({','.join(map(text, tree[1]))})"

    return text(tree) + ";"


def rooted_key(tree):
    return tree if is_leaf(tree) else f"({','.join(sorted(map(rooted_key, tree[1])))}){tree[0]}"


def rootings(tree):
    """The unrooted tree with a root on each of its edges in turn."""

    def joined(parts):
        return parts[0] if len(parts) == 1 else (0, tuple(parts))

    def below(node, above):
        for i, child in enumerate(() if is_leaf(node) else node[1]):
            rest = joined([*above, *node[1][:i], *node[1][i + 1 :]])
            yield 0, (child, rest)
            yield from below(child, [rest])

    return list(below(tree, [])) or [tree]


def unrooted_key(tree):
    return min(map(rooted_key, rootings(tree)))


def numbers(n):
    return tuple(str(i) for i in range(1, n + 1))


def set_partitions(items):
    if not items:
        yield []
        return
    for partition in set_partitions(items[1:]):
        yield [items[:1], *partition]
        for i, block in enumerate(partition):
            yield [*partition[:i], items[:1] + block, *partition[i + 1 :]]


@cache
def labeled_trees(labels, binary=True):
    if len(labels) == 1:
        return list(labels)
    return [
        (0, children)
        for blocks in set_partitions(labels)
        if len(blocks) == 2 or (len(blocks) > 2 and not binary)
        for children in product(*(labeled_trees(block, binary) for block in blocks))
    ]


@cache
def plane_trees(n, binary=True):
    if n == 1:
        return [""]
    return [
        (0, children)
        for arity in range(2, 3 if binary else n + 1)
        for cuts in combinations(range(1, n), arity - 1)
        for children in product(
            *(plane_trees(b - a, binary) for a, b in zip((0, *cuts), (*cuts, n)))
        )
    ]


def ranked_trees(lineages, ties, level=1):
    if len(lineages) == 1:
        yield lineages[0]
    for blocks in set_partitions(lineages):
        if len(blocks) == len(lineages) - 1 or (ties and len(blocks) < len(lineages)):
            merged = tuple((level, block) if block[1:] else block[0] for block in blocks)
            yield from ranked_trees(merged, ties, level + 1)


def histories(n):
    if n == 1:
        return [()]
    return [
        (*history, (k, r))
        for r in range(1, n // 2 + 1)
        for history in histories(n - r)
        for k in range(n - 2 * r + 1)
    ]


def tree_of_history(history):
    segments = [""]
    for k, r in history:
        start, stop = len(segments) - k - r, len(segments) - k
        segments[start:stop] = [path + side for side in "LR" for path in segments[start:stop]]

    def subtree(path):
        if path in segments:
            return str(segments.index(path) + 1)
        return 0, (subtree(path + "L"), subtree(path + "R"))

    return subtree("")


def schroeder_trees(n, strong):
    """Every way to give the nodes of a plane tree steps that rise, and skip none."""

    def stepped(tree, least):
        if is_leaf(tree):
            return [tree]
        return [
            (step, children)
            for step in range(least, n)
            for children in product(*(stepped(child, step + 1) for child in tree[1]))
        ]

    def steps(tree):
        return [] if is_leaf(tree) else [tree[0], *(s for child in tree[1] for s in steps(child))]

    for shape in plane_trees(n, False):
        for tree in stepped(shape, 1):
            used = steps(tree)
            if max(used, default=0) == (len(used) if strong else len(set(used))) == len(set(used)):
                yield tree


@cache
def tangled_classes(n, length, rooted, ordered):
    """The number of the class of each row of trees, found by trying every relabeling."""
    key, labels = rooted_key if rooted else unrooted_key, numbers(n)
    trees = {key(tree): tree for tree in labeled_trees(labels)}
    images = [
        {name: key(renamed(tree, dict(zip(labels, order)).get)) for name, tree in trees.items()}
        for order in permutations(labels)
    ]
    classes = {}
    for number, row in enumerate(product(trees, repeat=length)):
        for image in images if row not in classes else ():
            moved = tuple(image[name] for name in row)
            classes[moved] = classes[moved if ordered else moved[::-1]] = number
    return classes


def numbered(tree):
    names = iter(numbers(len(leaves(tree))))
    return renamed(tree, lambda _: next(names))


def _only(classes, rows):
    kept = {classes[row] for row in rows}
    return {row: number for row, number in classes.items() if number in kept}


def _of_arities(name, n, switches, arities):
    """`arities` is a set. A ranked tree without ties has as many levels as nodes."""

    def is_allowed(tree):
        nodes = [node for node, _ in subtrees(tree) if not is_leaf(node)]
        if "unrooted" in switches and nodes and len(tree[1]) == 2:
            return all(len(node[1]) in arities for node in nodes[1:])
        is_untied = (
            name != "ranked-trees"
            or "ties" in switches
            or len({node[0] for node in nodes}) == len(nodes)
        )
        degrees = [len(node[1]) - (node is tree and "unrooted" in switches) for node in nodes]
        return is_untied and set(degrees) <= arities

    if name == "plane-trees":
        return set(filter(is_allowed, plane_trees(n, False))), parse
    trees = (
        ranked_trees(numbers(n), True)
        if name == "ranked-trees"
        else labeled_trees(numbers(n), False)
    )
    if "unlabeled" in switches:
        trees = plane_trees(n, False)
    key = unrooted_key if "unrooted" in switches else rooted_key
    return set(map(key, filter(is_allowed, trees))), lambda text: key(parse(text))


def family(name, n, switches=(), length=None, arities=None, colors=None):
    """The set of the keys of all members, and the function from a member's text to its key."""
    key = unrooted_key if "unrooted" in switches else rooted_key
    binary = "multifurcating" not in switches and not arities
    if arities:
        return _of_arities(name, n, switches, arities)
    if colors:
        trees = (numbered(tree) for tree in plane_trees(n, binary))
        painted = (
            renamed(tree, dict(zip(numbers(n), own)).get)
            for tree in trees
            for own in product(numbers(colors), repeat=n)
        )
        return set(map(key, painted)), lambda text: key(parse(text))
    if name.startswith("tangle"):
        classes = tangled_classes(n, length or 2, key is rooted_key, "unordered" not in switches)
        if "planar" in switches:
            facing = {key(numbered(tree)) for tree in plane_trees(n)}
            classes = _only(classes, product(facing, repeat=2))
        return set(classes.values()), lambda text: classes[
            tuple(key(parse(tree)) for tree in text.split())
        ]
    if name == "duplication-histories":
        texts = {" ".join(f"({k},{r})" for k, r in history) for history in histories(n)}
        return texts, str
    if name == "plane-trees":
        return set(plane_trees(n, binary)), parse
    if name.endswith("schroeder"):
        return set(schroeder_trees(n, name.startswith("strong"))), parse
    trees = {
        "trees": lambda: labeled_trees(numbers(n), binary),
        "ranked-trees": lambda: ranked_trees(numbers(n), "ties" in switches),
        "duplication-trees": lambda: map(tree_of_history, histories(n)),
    }[name]()
    if "unlabeled" in switches:
        trees = {rooted_key(shape := renamed(t, lambda _: "")): shape for t in trees}.values()
    return set(map(key, trees)), lambda text: key(parse(text))


def subtrees(tree, depth=0):
    yield tree, depth
    for child in () if is_leaf(tree) else tree[1]:
        yield from subtrees(child, depth + 1)


def statistics(tree):
    """Of a rooted tree, each from its definition."""
    nodes = [(node[1], depth) for node, depth in subtrees(tree) if not is_leaf(node)]
    depths = [depth for node, depth in subtrees(tree) if is_leaf(node)]
    sizes = [([len(leaves(child)) for child in children], depth) for children, depth in nodes]
    root = sizes[0][0] if sizes else []
    return {
        "cherries": sum(below == [1, 1] for below, _ in sizes),
        "sackin": sum(depths),
        "colless": sum(abs(below[0] - below[-1]) for below, _ in sizes),
        "cophenetic": sum(d * a * b for below, d in sizes for a, b in combinations(below, 2)),
        "height": max(depths),
        "internal-nodes": len(nodes),
        "levels": len({node[0] for node, _ in subtrees(tree) if not is_leaf(node)}),
        "root-arity": len(root),
        "root-leaves": root.count(1),
        "binary-nodes": sum(len(below) == 2 for below, _ in sizes),
    }

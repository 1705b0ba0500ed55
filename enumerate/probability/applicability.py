"""Whether a null model applies to a user's tree, and what to do if it does not."""

from enumerate.null_models.model import NullModel
from enumerate.structures.tree import (
    Tree,
    TreeSource,
    as_tree,
    counts_as_rooted,
    polytomy_of,
    with_rooting,
)

HOW_TO_ROOT = "Root it first, with --outgroup NAMES or --midpoint (rooted_on, midpoint_rooted)"


def as_modelled(given: TreeSource, model: NullModel) -> Tree:
    """Return the tree. To a binary model, three children at the root mean that it is unrooted."""
    tree = as_tree(given)
    return tree if not model.is_binary or counts_as_rooted(tree) else with_rooting(tree, False)


def check_modelled(
    tree: Tree, question: str, needs_binary: bool, needs_root: bool, in_a_test: bool = False
) -> None:
    """Refuse a tree that lacks what the question needs, naming each option that would help."""
    faults = []
    if needs_binary and (polytomy := polytomy_of(tree)):
        option = "test K of them with --resolve K, or " if in_a_test else ""
        faults.append(
            f"{question} does not apply to this multifurcating tree ({polytomy}): the model is of"
            f" binary trees. Use its resolutions ({option}get them by `resolve --draws K`), or"
            " --null multifurcating"
        )
    if needs_root and not tree.rooted:
        option = "; or use --every-root" if in_a_test else ""
        faults.append(
            f"{question} depends on the root, and the tree is unrooted (--rooted takes the root"
            f" where it is written). {HOW_TO_ROOT}{option}"
        )
    if faults:
        raise ValueError(". Also, ".join(faults))

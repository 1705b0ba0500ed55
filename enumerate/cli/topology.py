"""The command `topology`."""

from argparse import Namespace

from enumerate.cli.command import command, switch
from enumerate.cli.console import Console
from enumerate.cli.inputs import ROOTING, SHAPE, TREE_OPTIONS, modelled_trees_of
from enumerate.cli.options import DIGITS, FILE, null_option
from enumerate.cli.results import PROBABILITY, print_probability
from enumerate.formats.decoding import errors_about
from enumerate.null_models.registry import model_named
from enumerate.probability.topologies import ranked_model, shape_probability, topology_probability


@command(
    "trees.nwk --shape --null yule",
    FILE,
    SHAPE,
    switch("--ranked", "Also take the order of the nodes in time into account."),
    null_option("The default is uniform. --ranked takes only uniform or yule, which then agree."),
    ROOTING,
    *TREE_OPTIONS,
    DIGITS,
    prints=[PROBABILITY],
)
def topology_command(args: Namespace, console: Console) -> None:
    """Compute the probability of each tree's topology under a null model."""
    null = args.null or "uniform"
    if args.ranked:
        null = str(ranked_model(null))
    if not model_named(null).has_labels and not args.shape:
        raise ValueError("the shapes model has no labels, so it needs --shape")
    probability_of = shape_probability if args.shape else topology_probability
    for item, tree in modelled_trees_of(args, console, null):
        with errors_about(args.file, item):
            probability = probability_of(tree, null, ranked=args.ranked)
        print_probability(console, probability, args.digits)

"""The arguments that several commands share, apart from those of families and of input trees."""

from argparse import Namespace

from enumerate.cli.command import Argument, PositionalOrOption, number, switch
from enumerate.cli.console import Console
from enumerate.exact.magnitude import DEFAULT_DIGITS
from enumerate.statistics.statistic import statistic_name


def _statistic_help() -> str:
    from enumerate.statistics.registry import OF_PAIRS, STATISTICS, names
    from enumerate.structures.duplication import ROOT_POSITIONS

    return (
        f"One of: {', '.join(names(STATISTICS))}. Tanglegrams have {', '.join(names(OF_PAIRS))},"
        f" and unrooted duplication trees have {ROOT_POSITIONS}."
    )


def null_option(remark: str = "The default is uniform.", needs_labels: bool = False) -> Argument:
    """Declare --null, with a last sentence of help. `needs_labels` omits models without labels."""

    def help() -> str:
        from enumerate.null_models.registry import MODELS

        spellings, aliases = [], []
        for model_class in MODELS:
            if model_class.has_labels or not needs_labels:
                spellings.append(model_class.spelling())
            for alias in model_class.aliases:
                parameter = getattr(model_class.parse(alias), "parameter", None)
                suffix = "" if parameter is None else f":{parameter}"
                aliases.append(f"{alias} for {model_class.name}{suffix}")
        return (
            f"The null model: {', '.join(spellings)}. You may write {', '.join(aliases)}. {remark}"
        )

    return Argument("--null", help, metavar="MODEL")


FILE = Argument(
    "file",
    "A file of trees (Newick, NEXUS, XML) or a matrix, or - for standard input.",
    metavar="FILE",
)
STATISTIC = PositionalOrOption(
    "statistic", _statistic_help, metavar="STATISTIC", type=statistic_name
)
EXACT_STATISTIC = PositionalOrOption(
    "statistic",
    "A statistic with an exact distribution, such as cherries, sackin or colless. `enumerate"
    " families` lists those of each family.",
    metavar="STATISTIC",
    type=statistic_name,
)
FAMILY_NULL = null_option(
    "This is for the family trees. By default, all members are equally likely."
)
LABELED_NULL = null_option(needs_labels=True)
SEED = number("--seed", "Seed the draws, so that a run can be repeated.", "S", least=None)
DIGITS = number("--digits", "Print D significant digits.", "D", 1, default=DEFAULT_DIGITS)
JOBS = number("--jobs", "Use at most J processes or threads.", "J", least=1)
PLOT = Argument("--plot", "Also plot the distribution, as .png, .svg or .pdf.", metavar="FILE")
LABELS = Argument("--labels", "Read the names of the leaves from this file.", metavar="FILE")
ORDER = Argument(
    "--order", "Read the order of the labels along the locus from this file.", metavar="FILE"
)
# For the commands that take --labels.
OPTIONAL_SIZE = number("n", "The number of leaves, unless --labels gives it.", "N", 1, nargs="?")
APPROXIMATE_COUNT = (
    switch("--approx", "Print the count as a mantissa and an exponent, which works at any size."),
    number("--digits", f"With --approx, print D digits (default {DEFAULT_DIGITS}).", "D", 1),
)


def labels_of(
    file: str | None, args: Namespace, console: Console, n: int | None = None
) -> list[str] | None:
    """Return the labels in the file of --labels or --order, or None if there is no such file."""
    if file is None:
        return None
    from enumerate.formats.label_file import read_labels

    return read_labels(file, n, next(iter(args.table_columns), None), console.note)


def sized_labels(args: Namespace, console: Console) -> list[str] | None:
    """Return the labels of --labels, and set N to their number if it was left out."""
    labels = labels_of(args.labels, args, console, args.n)
    if args.n is None and not labels:
        raise ValueError("give N, the number of leaves, or a file of them with --labels")
    args.n = args.n or len(labels or ())
    return labels

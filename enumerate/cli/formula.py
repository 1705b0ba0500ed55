"""The command `formula`."""

from argparse import Namespace

from enumerate.cli.columns import TEXT, Column, Table, json_only
from enumerate.cli.command import Argument, command
from enumerate.cli.console import Console
from enumerate.cli.family_options import FAMILY_OPTIONS
from enumerate.cli.tables import entry_of

_LINES = Table(
    Column("status", "proven, numerical (fitted to the terms) or unknown", TEXT),
    Column("formula", "a line in the notation of the OEIS", TEXT),
)
_FORMULAS = Table(
    json_only("generating_function", "its line, or null"),
    json_only("closed_form", "its line, or null"),
    json_only("recurrence_text", "the line of the recurrence, or null"),
    json_only("recurrence", "polynomials p_k as SymPy text, with Sum p_k(n)*a(n-k) = 0, or null"),
    json_only("recurrence_from", "the first n for which that sum is 0"),
    json_only("initial_terms", "the terms before that n"),
    json_only("offset", "the index of the first term"),
    json_only("asymptotic", "its lines, one for each residue class of n, or null"),
    json_only("asymptotic_status", "proven, numerical or unknown"),
    when="output",
)


@command(
    "plane-trees --arities 2-3",
    Argument("sequence", "A family or an A-number.", metavar="FAMILY"),
    *(option for option in FAMILY_OPTIONS if option.name != "--where"),
    Argument(
        "--where",
        "No formulas are derived for the members with a property, so every line is then unknown.",
        metavar="EVENT",
    ),
    prints=[_LINES, _FORMULAS],
)
def formula_command(args: Namespace, console: Console) -> None:
    """Print the generating function, the recurrence and the asymptotic form of the counts.

    For a family, a(n) is the number of members with n leaves. An A-number keeps its own index.
    """
    from enumerate.oeis.formulas import NUMERICAL, PROVEN, UNKNOWN, Formulas, unknown

    entry = entry_of(args.sequence, args)
    function = closed_form = recurrence = linear = None
    asymptotics = []
    if entry.indexing is None:
        console.note(
            f"formulas are given only for the counts of a family, and {args.sequence} is another"
            f" kind of sequence ({entry.title}); `table {args.sequence}` prints its terms"
        )
    elif args.where is not None:
        console.note("no formulas are derived with --where; `table` prints the counts")
    else:
        formulas = Formulas(entry)
        function, closed_form = formulas.generating_function(), formulas.closed_form()
        recurrence, linear = formulas.recurrence(), formulas.linear_recurrence
        asymptotics = formulas.asymptotics()
    is_numerical = any(statement.status == NUMERICAL for statement in asymptotics)
    if console.json:
        known_status = NUMERICAL if is_numerical else PROVEN
        console.start(_FORMULAS)
        console.row(
            generating_function=function and function.text,
            closed_form=closed_form and closed_form.text,
            recurrence_text=recurrence and recurrence.text,
            recurrence=linear and list(map(str, linear.polynomials)),
            recurrence_from=linear and linear.start,
            initial_terms=linear and list(map(str, linear.initial_terms.values())),
            offset=entry.offset,
            asymptotic=[statement.text for statement in asymptotics] or None,
            asymptotic_status=known_status if asymptotics else UNKNOWN,
        )
        return
    lines = [
        function or unknown("generating function"),
        *filter(None, [closed_form]),
        recurrence or unknown("recurrence"),
        *(asymptotics or [unknown("asymptotic form")]),
    ]
    console.start(_LINES)
    console.rows({"status": status, "formula": text} for status, text in lines)
    if is_numerical:
        console.note("a numerical form is fitted to the terms, so its digits are not proven")

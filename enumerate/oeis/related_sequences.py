"""More sequences of phylogenetics, each given by a family, a grammar or an extreme value."""

from collections.abc import Callable, Iterator, Sequence
from functools import partial
from itertools import pairwise
from typing import Any

from gmpy2 import mpz

from enumerate.exact.limits import Limit
from enumerate.families.registry import Variant
from enumerate.laws import least
from enumerate.oeis import by_statistic
from enumerate.oeis.entries import Entry, Indexing, Rows, of_family, trees, triangle
from enumerate.recurrences import planar, plane
from enumerate.statistics.additive import Additive
from enumerate.statistics.colless import COLLESS
from enumerate.statistics.cophenetic import COPHENETIC
from enumerate.statistics.sackin import SACKIN

# (k, the last n) → the terms from n = 0
Column = Callable[[int, int], Sequence[mpz]]


def _tables(rules: str, last: int, marked: bool = False) -> Any:
    """Return a grammar's counts up to `last`, by its mark if `marked`. The engine loads now."""
    from enumerate.families.by_rules import compiled
    from enumerate.grammars import counting

    program = compiled(rules, None)
    return counting.marked(program, last, 0) if marked else counting.table(last, program)


def _grammar(title: str, rules: str, offset: int = 1, stored: int = 0) -> Entry:
    """Return the sequence that counts the members of a grammar."""
    variant = Variant("grammar", rules=rules)

    def values(last: int) -> Sequence[mpz]:
        return (_tables(rules, 0)[0], *variant(max(last, 1)).counts())[offset:]

    return Entry(f"{title}: {rules}", offset, values, stored, variant, Indexing(1, 0))


def _by_mark(title: str, rules: str, first: int, columns: Callable[[int], range]) -> Entry:
    """Return the triangle whose row n, from `first`, counts by a mark's values `columns(n)`."""

    def rows(m: int) -> Iterator[Sequence[mpz]]:
        tables = _tables(rules, first + m - 1, marked=True)
        for n in range(first, first + m):
            counts = dict(enumerate(tables.of_family(n)))
            yield [counts.get(value, mpz(0)) for value in columns(n)]

    return triangle(
        f"{title}: {rules}", first, None, rows, lambda row: len(columns(first + row - 1)), 200, 50
    )


def _array(title: str, column: Column, first: int = 1, most: int = 200) -> Entry:
    """Return a square array by antidiagonals, with n rising and k falling, both from `first`."""

    def rows(m: int) -> Iterator[Sequence[mpz]]:
        columns = [column(first + i, first + m - 1 - i) for i in range(m)]
        return ([columns[row - i][first + i] for i in range(row + 1)] for row in range(m))

    return triangle(f"{title}, by antidiagonals", first, None, rows, most_rows=most, stored_rows=0)


def _using_all(column: Column, n: int) -> Iterator[list[mpz]]:
    """Count, for 0 to n leaves, the members that use all of k things, by finite differences."""
    columns = [column(k, n) for k in range(n + 1)]
    for leaves in range(n + 1):
        values, row = [counts[leaves] for counts in columns[: leaves + 1]], []
        while values:
            row.append(values[0])
            values = [b - a for a, b in pairwise(values)]
        yield row


def _all_colors(title: str, column: Column, first: int = 1) -> Entry:
    """Return the triangle of the members that use all of k colors."""

    def rows(m: int) -> list[list[mpz]]:
        return [row[first:] for row in _using_all(column, first + m - 1)][first:]

    return triangle(
        f"{title} that use all of k colors", first, None, rows, most_rows=250, stored_rows=0
    )


def _row_sums(title: str, column: Column) -> Entry:
    """Return the sequence of the members that use all of any number of colors."""

    def values(last: int) -> list[mpz]:
        Limit("this sequence", 250).check(last)
        return list(map(sum, _using_all(column, last)))[1:]

    return Entry(title, 1, values)


def _colored(*switches: str) -> Column:
    """Return the columns that count shapes in k colors."""

    def column(k: int, last: int) -> Sequence[mpz]:
        shapes = Variant("trees", ("unlabeled", *switches), colors=k)
        return (
            mpz("unrooted" in switches),
            *(shapes(max(last, 1)).counts() if k else [mpz(0)] * last),
        )

    return column


def _both_colors(title: str, column: Column) -> Entry:
    """Return the sequence of the members that use both of two colors."""

    def values(last: int) -> list[mpz]:
        return [two - 2 * one for two, one in zip(column(2, last), column(1, last))][1:]

    return Entry(f"{title} that use both of 2 colors", 1, values)


def _up_to_arity(k: int, last: int) -> Sequence[mpz]:
    """Count the shapes whose nodes have at most k children."""
    if k < 2:
        return [mpz(n == k == 1) for n in range(last + 1)]
    return (mpz(0), *trees("unlabeled", arities=f"2-{k}" if k < last else "2-")(last).counts())


def _greatest_arity(m: int) -> Iterator[Sequence[mpz]]:
    """Return m rows of shapes by the most children of a node."""
    columns = [_up_to_arity(k, m) for k in range(m + 1)]
    return ([b[n] - a[n] for a, b in pairwise(columns[: n + 1])] for n in range(1, m + 1))


def _nested(k: int, last: int) -> Sequence[mpz]:
    """Count multisets nested k deep: ranked shapes with ties, whose levels may be empty."""
    from enumerate.grammars.counting import nested_multisets

    return nested_multisets(last)[k]


def _tied_shapes(m: int) -> list[list[mpz]]:
    """Return m rows of ranked shapes with ties by their levels."""
    return [row[1:-1] for row in _using_all(_nested, m + 1)][2:]


def _least(statistic: Additive, offset: int) -> Entry:
    """Return the sequence of the least values of a balance index."""

    def values(last: int) -> Iterator[mpz]:
        return map(mpz, least.values(last + 1 - offset, statistic)[1:])

    return Entry(
        f"the least {statistic} index of a binary tree with {'n' if offset else 'n + 1'} leaves",
        offset,
        values,
    )


def _with_least(kind: str, statistic: Additive, offset: int = 1) -> Entry:
    """Return the sequence of the trees that have the least value of a balance index."""
    counted = kind if kind == "shapes" else f"{kind} trees"
    title = f"binary {counted} with the least {statistic} index"
    return Entry(title, offset, lambda last: least.counts(last, statistic, kind)[offset:])


def _by_height(title: str, ranked: bool, heights: Callable[[int], range]) -> Entry:
    """Return the triangle that counts the plane binary trees of n leaves by `heights(n)`."""

    def rows(m: int) -> Iterator[Sequence[mpz]]:
        return (row[heights(len(row)).start :] for row in by_statistic.height_rows(m, ranked))

    return triangle(
        f"{title} by height", 0, None, rows, lambda n: len(heights(n)), most_rows=400, stored_rows=0
    )


def _ranked(arities: str, *switches: str, stored: int = 0) -> Entry:
    """Return a sequence of ranked trees. With one arity d > 2, a(n) has (d − 1)·n + 1 leaves."""
    variant = Variant("ranked-trees", switches, arities=arities)
    if arities.isdigit() and arities != "2":
        return of_family(variant, 0, stored, extra_leaves=1, step=int(arities) - 1)
    return of_family(variant, 1, stored)


def _planar(title: str, rows: Rows, stored_rows: int = 0) -> Entry:
    """Return a triangle of planar tanglegrams."""
    return triangle(
        f"planar tanglegrams by {title}", 1, _PLANAR, rows, most_rows=150, stored_rows=stored_rows
    )


_PLANAR, _SHAPES = Variant("tanglegrams", ("planar",)), partial(trees, "unlabeled")
_X, _GREG = "T = SET(Z,1)*SET(T) + SET(T,2)", "T = Z*SET(T) + SET(T,2)"
_NORMAL, _LABELED_NORMAL = "T*MSET(SEQ(T,1),2,2)", "T*SET(SEQ(T,1),2,2)"
_GALL, _LABELED_GALL = "T*(MSET(SEQ(T,1),2,2) + SEQ(T,1))", "T*(SET(SEQ(T,1),2,2) + SEQ(T,1))"
# In a simplex network, each hybrid has a single leaf below it.
_SIMPLEX, _LABELED_SIMPLEX = "Z*MSET(SEQ(T,1),2,2)", "Z*SET(SEQ(T,1),2,2)"
_LEVEL_2_PARTS = "S = SEQ(T,1); A = SET(S,2,2); C = SET(T,2,2)"
_TREE, _LABELED_TREE = "T = Z + MSET(T,2,2)", "T = Z + SET(T,2,2)"


def _unrooted(leaf: str, node: str) -> str:
    """Return the rules, by Otter's formula, of unrooted binary trees with these kinds of labels."""
    rooted = f"T = {leaf} + I; I = {node}*SET(T,2,2)"
    return f"{rooted}; A = SET({leaf},2,2) + {node}*SET(T,3,3) - SET(I,2,2)"


def _by_galls(n: int) -> range:
    return range((n + 1) // 2)


SEQUENCES: dict[str, Entry] = {
    "A268163": of_family(trees(arities="2-3"), 0),
    "A025035": of_family(trees(arities="3"), 0, extra_leaves=1, step=2),
    "A268172": of_family(_SHAPES(arities="2-3"), 0),
    "A292210": of_family(_SHAPES(arities="2-4"), 0),
    "A292085": _array("shapes of arities 2 to k", _up_to_arity, most=60),
    "A292086": triangle(
        "shapes by their greatest arity", 1, None, _greatest_arity, most_rows=40, stored_rows=0
    ),
    "A083563": of_family(_SHAPES(colors=2), 0),
    "A220816": of_family(_SHAPES(colors=3)),
    "A220817": of_family(_SHAPES(colors=4)),
    "A220818": of_family(_SHAPES(colors=5)),
    "A220819": _both_colors("binary shapes", _colored()),
    "A050381": of_family(_SHAPES("multifurcating", colors=2)),
    "A220823": of_family(_SHAPES("multifurcating", colors=3)),
    "A220824": of_family(_SHAPES("multifurcating", colors=4)),
    "A220825": of_family(_SHAPES("multifurcating", colors=5)),
    "A220826": of_family(_SHAPES("unrooted", colors=2)),
    "A220827": of_family(_SHAPES("unrooted", colors=3)),
    "A220828": of_family(_SHAPES("unrooted", colors=4)),
    "A220829": _both_colors("unrooted binary shapes", _colored("unrooted")),
    "A319539": _array("binary shapes in k colors", _colored()),
    "A319541": _all_colors("binary shapes", _colored()),
    "A319590": _row_sums("binary shapes that use all of the first colors", _colored()),
    "A319254": _array("multifurcating shapes in k colors", _colored("multifurcating")),
    "A319376": _all_colors("multifurcating shapes", _colored("multifurcating")),
    "A316651": _row_sums(
        "multifurcating shapes that use all of the first colors", _colored("multifurcating")
    ),
    "A339649": _array("unrooted binary shapes in k colors", _colored("unrooted"), 0),
    "A339650": _all_colors("unrooted binary shapes", _colored("unrooted"), 0),
    "A339779": _array(
        "unrooted multifurcating shapes in k colors", _colored("unrooted", "multifurcating"), 0
    ),
    "A339780": _all_colors(
        "unrooted multifurcating shapes", _colored("unrooted", "multifurcating"), 0
    ),
    "A271205": _by_mark(
        "unrooted multifurcating shapes by internal nodes",
        "T = Z + I; I = MARK(y)*MSET(T,2); A = MARK(y)*MSET(T,3) + MSET(I,2,2) - I*I",
        3,
        lambda n: range(1, n - 1),
    ),
    "A000081": _grammar("rooted trees with n unlabeled nodes", "T = Z*MSET(T)", 0),
    "A000055": _grammar(
        "free trees with n unlabeled nodes", "T = Z*MSET(T); A = 1 + T + MSET(T,2,2) - T^2", 0
    ),
    "A085748": _grammar("binary shapes with n leaves and a marked one", f"{_TREE}; A = SEQ(T)", 0),
    "A005172": _grammar("rooted X-trees", _X),
    "A005640": _grammar("unrooted X-trees", f"{_X}; A = 1 + T - T^2", 0),
    "A005264": _grammar("Greg trees", _GREG),
    "A005263": _grammar("unrooted Greg trees", f"{_GREG}; A = 1 + T - T^2", 0),
    "A052300": _grammar("the shapes of Greg trees", "T = Z*MSET(T) + MSET(T,2)"),
    "A005804": _grammar("trees on the blocks of a partition", "T = SET(Z,1) + SET(T,2)"),
    "A005805": _grammar(
        "unrooted trees on the blocks of a partition",
        "T = SET(Z,1) + SET(T,2); A = T + SET(Z,1)*T - T^2",
    ),
    "A319122": _grammar(
        "plane trees on the blocks of a partition", "T = SET(Z,1) + SEQ(T,2)", 1, 200
    ),
    "A006677": _grammar("binary trees on the blocks of a partition", "T = SET(Z,1) + SET(T,2,2)"),
    "A006681": _grammar("the same without a root", _unrooted("SET(Z,1)", "1"), 2),
    "A006678": _grammar(
        "binary trees whose nodes may have a label", "T = Z + (1 + Z)*SET(T,2,2)", 0, 199
    ),
    "A006679": _grammar("binary trees with sets of labels", "T = SET(Z,1) + SET(Z)*SET(T,2,2)", 0),
    "A006680": _grammar(
        "unrooted binary trees whose nodes may have a label", _unrooted("Z", "(1 + Z)"), 2, 201
    ),
    "A006682": _grammar(
        "unrooted binary trees with sets of labels", _unrooted("SET(Z,1)", "SET(Z)"), 2, 201
    ),
    "A007151": _grammar(
        "trees with labels on the nodes of at most one child", "T = Z + Z*T + SET(T,2)"
    ),
    "A007152": _grammar(
        "unrooted trees with labels on the nodes of degree at most 2",
        "T = Z + Z*T + SET(T,2); A = Z*SET(T,0,2) + SET(T,3) - SET(T,2,2)",
        stored=200,
    ),
    "A063895": _grammar(
        "binary shapes whose only symmetric nodes are cherries", "T = Z + Z*Z + PSET(T,2,2)"
    ),
    "A344613": _grammar(
        "binary shapes with the most cherries", "T = Z*Z + MSET(T,2,2); A = T + Z*SEQ(T)"
    ),
    "A113822": _grammar("perfect phylogenies", "T = SEQ(Z,1) + MSET(T,2,2); A = 1 + T", 0),
    "A390932": _by_mark(
        "perfect phylogenies by leaves",
        "T = MARK(y)*SEQ(Z,1) + MSET(T,2,2)",
        1,
        lambda n: range(1, n + 1),
    ),
    "A141268": _grammar("multifurcating perfect phylogenies", "T = SEQ(Z,1) + MSET(T,2)"),
    "A300660": _grammar(
        "multifurcating perfect phylogenies without equal siblings", "T = SEQ(Z,1) + PSET(T,2)", 0
    ),
    "A389571": _grammar(
        "perfect phylogenies of 4 leaves",
        "L = SEQ(Z,1); C = MSET(L,2,2); A = L*L*C + MSET(C,2,2)",
        4,
    ),
    "A396352": _grammar("galled shapes", f"{_TREE} + {_GALL}", 0),
    "A395661": _grammar("galled shapes with one gall", f"{_TREE}; A = SEQ(T)*{_GALL}", 0, 199),
    "A380211": _grammar("normal galled shapes", f"{_TREE} + {_NORMAL}", 0),
    "A380256": _grammar(
        "normal galled shapes with one gall", f"{_TREE}; A = SEQ(T)*{_NORMAL}", 0, 199
    ),
    "A380306": _by_mark(
        "normal galled shapes by galls", f"{_TREE} + MARK(y)*{_NORMAL}", 1, _by_galls
    ),
    "A328122": _grammar("galled trees", f"{_LABELED_TREE} + {_LABELED_GALL}"),
    "A397580": _grammar(
        "galled trees with one gall", f"{_LABELED_TREE}; A = SEQ(T)*{_LABELED_GALL}", 1, 200
    ),
    "A394516": _grammar("normal galled trees", f"{_LABELED_TREE} + {_LABELED_NORMAL}", 0, 199),
    "A396954": _grammar(
        "normal galled trees with one gall",
        f"{_LABELED_TREE}; A = SEQ(T)*{_LABELED_NORMAL}",
        1,
        200,
    ),
    "A394614": _by_mark(
        "normal galled trees by galls", f"{_LABELED_TREE} + MARK(y)*{_LABELED_NORMAL}", 1, _by_galls
    ),
    "A397952": _grammar("simplex time-consistent galled shapes", f"{_TREE} + {_SIMPLEX}", 0),
    "A397961": _grammar(
        "simplex time-consistent galled shapes with one gall", f"{_TREE}; A = SEQ(T)*{_SIMPLEX}", 0
    ),
    "A399421": _by_mark(
        "simplex time-consistent galled shapes by galls",
        f"{_TREE} + MARK(y)*{_SIMPLEX}",
        1,
        _by_galls,
    ),
    "A398145": _grammar(
        "simplex time-consistent galled trees", f"{_LABELED_TREE} + {_LABELED_SIMPLEX}", 0
    ),
    "A397264": _grammar(
        "simplex time-consistent galled trees with one gall",
        f"{_LABELED_TREE}; A = SEQ(T)*{_LABELED_SIMPLEX}",
        0,
        199,
    ),
    "A398497": _by_mark(
        "simplex time-consistent galled trees by galls",
        f"{_LABELED_TREE} + MARK(y)*{_LABELED_SIMPLEX}",
        1,
        _by_galls,
    ),
    "A328121": _grammar(
        "unrooted level-1 networks with n + 1 leaves",
        f"{_LABELED_TREE} + SET(T,2,2)*SEQ(T)",
        1,
        200,
    ),
    "A333005": _grammar(
        "unrooted level-2 networks with n + 1 leaves",
        f"{_LEVEL_2_PARTS}; T = Z + A*A + S^3 + S^2 + T^2 + C*S + C*A + T*S",
        stored=200,
    ),
    "A333006": _grammar(
        "rooted level-2 networks",
        f"{_LEVEL_2_PARTS}; T = Z + 5*A*A*S^2 + 13*A*S^3 + 27*A*S^2 + 27*A*S + 6*S^2 + 3*T^2"
        " + 3*T^2*S + 3*C*A",
        stored=200,
    ),
    "A003314": _least(SACKIN, 1),
    "A174605": _least(COPHENETIC, 0),
    "A296062": _least(COLLESS, 0),
    "A299037": _with_least("shapes", SACKIN),
    "A307689": _with_least("shapes", COLLESS),
    "A344934": _with_least("labeled", SACKIN),
    "A345135": _with_least("plane", SACKIN, 0),
    "A300445": Entry(
        "the greatest quartet index of a binary tree with n leaves",
        1,
        by_statistic.most_quartets,
        1000,
    ),
    "A344852": Entry(
        "binary shapes with the most symmetric nodes", 1, by_statistic.most_symmetric_shapes
    ),
    "A003609": Entry("the automorphisms of all binary shapes", 1, by_statistic.automorphisms, 200),
    "A195581": _by_height("ranked plane binary trees", True, range),
    "A335919": _by_height("plane binary trees", False, lambda n: range((n - 1).bit_length(), n)),
    "A377461": Entry(
        "labeled histories whose root separates two given halves",
        2,
        by_statistic.halved_histories,
        200,
    ),
    "A306266": Entry(
        "labeled histories whose root separates two given groups of n",
        1,
        lambda last: by_statistic.halved_histories(2 * last, step=2),
        100,
    ),
    "A256006": of_family(Variant("ranked-trees", arities="2-"), 0, extra_leaves=1),
    "A358072": _ranked("2-3"),
    "A396065": _ranked("2-4", stored=200),
    "A393749": _ranked("2-5", stored=200),
    "A393759": of_family(Variant("ranked-trees", arities="2-6"), 0, 200),
    "A339411": _ranked("3", stored=199),
    "A381536": _ranked("4", stored=199),
    "A381866": _ranked("5", stored=199),
    "A317059": _ranked("2", "ties"),
    "A396088": _ranked("2-3", "ties", stored=200),
    "A396488": _ranked("2-4", "ties"),
    "A396512": _ranked("2-5", "ties"),
    "A381486": _ranked("3", "ties", stored=199),
    "A381523": _ranked("4", "ties", stored=199),
    "A381533": _ranked("5", "ties", stored=170),
    "A171792": Entry(
        "ranked plane binary trees with ties", 1, lambda last: plane.tied_binary_table(last)[1:]
    ),
    "A330784": triangle(
        "ranked shapes with ties by levels", 2, None, _tied_shapes, most_rows=250, stored_rows=50
    ),
    "A318813": _row_sums("ranked shapes with ties", _nested),
    "A349408": of_family(_PLANAR),
    "A257887": Entry(
        "irreducible planar tanglegrams with n + 2 leaves",
        1,
        lambda last: (layouts // 2 for layouts in planar.layout_table(last + 2)[3:]),
    ),
    "A349409": _planar("matched clades", planar.rows_by_matches),
    "A371659": _planar("the size of their core", planar.rows_by_core, 50),
}

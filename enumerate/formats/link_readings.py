"""How rows of cells can stand for links: as pairs of labels, or as a table of 0 and 1.

Each function lists the readings that are worth trying, and `table.only_reading` compares them.
"""

from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from functools import partial
from itertools import combinations

from enumerate.exact.arguments import ParseError, first_few, quoted
from enumerate.formats.cells import BLANKS, Row, is_number
from enumerate.formats.leaf_names import Leaves
from enumerate.formats.table import Reading, Table
from enumerate.structures.layouts import Link

Sides = tuple[Leaves, Leaves]
Attempt = Callable[[], Reading[list[Link]] | None]

_TRUTHS = {"true": True, "false": False, "yes": True, "no": False, "x": True, "+": True}
# A heading is looked for in this many rows.
_MOST_TITLES = 20
# Any three columns of leaves already disagree, so a few are enough to show.
_MOST_LEAF_COLUMNS = 6


def _truth(cell: str) -> bool | None:
    """Return whether an entry says that there is a link, or None if it is no entry."""
    if is_number(cell):
        return float(cell.replace(",", ".")) != 0
    return False if cell in BLANKS else _TRUTHS.get(cell.lower())


def _is_set(cell: str, row: Row) -> bool:
    if (truth := _truth(cell)) is None:
        raise row.error(f"{quoted(cell)} is neither 0 nor 1", cell)
    return truth


def _title_notes(titles: Sequence[Row]) -> list[str]:
    return [
        f"line {row.line} of the links is taken as a heading"
        for row in titles
        if not row.is_comment
    ]


def table_attempts(rows: list[Row], sides: Sides) -> Iterator[Attempt]:
    """Yield the readings as a table with a row for each leaf of one tree."""
    yield partial(_table_either_way, rows, sides)
    if rows[0].is_comment:
        yield partial(_table_either_way, rows[1:], sides)


def _table_either_way(rows: list[Row], sides: Sides) -> Reading[list[Link]] | None:
    """Take the rows to be of the left tree, unless only the right tree fits them."""
    errors = []
    for is_swapped in (False, True):
        try:
            if reading := _table_reading(rows, sides, is_swapped):
                return reading
        except ParseError as error:
            errors.append(error)
    if errors:
        raise max(errors, key=lambda error: error.line)
    return None


def _table_reading(rows: list[Row], sides: Sides, is_swapped: bool) -> Reading[list[Link]] | None:
    of_rows, of_columns = sides[::-1] if is_swapped else sides
    naming = (
        i
        for i, row in enumerate(rows[: min(_MOST_TITLES, len(rows) - 1)])
        if any(of_columns.find(cell, True) for cell in row.cells)
    )
    if (start := next(naming, None)) is None:
        return None
    heading, body = Table.with_heading(rows[start:])
    assert heading is not None
    corner, *headings = heading.cells
    if of_rows.find(corner) or not any(of_rows.find(row.cells[0]) for row in body):
        return None
    if any(of_rows.find(row.cells[0]) for row in rows[:start] if not row.is_comment):
        return None
    if start and is_number(corner) and len(rows[start - 1].cells) >= len(headings):
        # This is a numbered row under a heading of its own, and not a heading under a title.
        return None
    if of_columns.find(corner, True):
        # The heading has no corner, which did not show because every row ends in blanks.
        headings = heading.cells
    links = []
    for row in body:
        if len(row.cells) > len(headings) + 1:
            raise row.error(
                f"this row has {len(row.cells) - 1} entries for {len(headings)} columns"
            )
        for cell, name in zip(row.cells[1:], headings):
            if cell != "0" and _is_set(cell, row):
                ends = of_rows.named(row.cells[0], row), of_columns.named(name, heading, True)
                links.append(ends[::-1] if is_swapped else ends)
    notes = _title_notes(rows[:start])
    unknown = [row.cells[0] for row in body if not of_rows.find(row.cells[0])]
    unknown += [name for name in headings if not of_columns.find(name, True)]
    if unknown:
        notes.append(f"rows or columns with no leaf and no link are left out: {first_few(unknown)}")
    return Reading(links, "as a table of 0 and 1 (--links-format table)", notes)


def pair_attempts(
    rows: list[Row], sides: Sides, columns: Sequence[str | int], is_file: bool
) -> Iterator[Attempt]:
    """Yield the readings with a link on each row, in the chosen `columns` or any two that fit."""
    for table, titles in _headed(rows, sides, columns, is_file):
        if not table.rows:
            continue
        notes = _title_notes(titles)
        if columns:
            yield partial(_chosen_reading, table, sides, columns, notes)
            continue
        pairs = _leaf_columns(table, sides)
        for ends in pairs:
            for counts in _count_columns(table, ends):
                yield partial(_pair_reading, table, sides, ends, notes, counts)
            # A misspelled label must not hand its role to a later column of counts.
            if len(pairs) > 1 and ends == pairs[0] and not _are_leaves(table, sides, ends):
                break


def _are_leaves(table: Table, sides: Sides, ends: tuple[int, int]) -> bool:
    return all(all(map(side.find, table.cells(end))) for side, end in zip(sides, ends))


def _headed(
    rows: list[Row], sides: Sides, columns: Sequence[str | int], is_file: bool
) -> Iterator[tuple[Table, list[Row]]]:
    """Yield each way to separate the links from the titles and the heading above them."""
    naming = (
        i
        for i, row in enumerate(rows[:_MOST_TITLES])
        if not row.is_comment and any(side.find(cell) for side in sides for cell in row.cells)
    )
    if (start := next(naming, None)) is None:
        return
    first, numbered = rows[start], Table.with_heading(rows[start:])
    # A heading can look like leaves: pandas numbers columns from 0 if they have no names.
    is_numbers = is_file and first.cells == [str(i) for i in range(max(len(first.cells), 2))]
    is_named = any(name in first.cells and not _is_column_number(name) for name in columns)
    has_row_names = numbered.has_row_names and all(row.cells[0] for row in numbered.rows)
    is_short = has_row_names and bool(first.cells[0])
    if is_short and not numbered.has_row_numbers:
        # The first link just lacks its last cell.
        has_row_names = False
    if is_named or has_row_names or (is_numbers and not columns):
        yield numbered, rows[: start + 1]
        if is_named or not (is_numbers or is_short) or columns:
            return
    if start and len(rows[start - 1].cells) > 1:
        yield Table.with_heading(rows[start - 1 :]), rows[:start]
    else:
        yield Table(None, rows[start:]), rows[:start]


def _is_column_number(choice: str | int) -> bool:
    return str(choice).isdecimal() and int(choice) > 0


def _leaf_columns(table: Table, sides: Sides) -> list[tuple[int, int]]:
    """Return the pairs of columns that mostly name leaves, the left tree's column first."""
    matches: list[Counter[int]] = [Counter(), Counter()]
    cells = Counter(cell for row in table.rows for cell in enumerate(row.cells))
    for (column, cell), count in cells.items():
        for side, found in zip(sides, matches):
            if side.find(cell):
                found[column] += count
    left, right = matches
    mostly = [i for i in sorted(left | right) if 2 * max(left[i], right[i]) >= len(table.rows)]
    if table.has_row_numbers and table.width > 2:
        mostly = [column for column in mostly if column > 0]
    if len(mostly) < 2:
        # These will not fit, and their error shows the user where.
        start = int(table.has_row_numbers and table.width > 2)
        likeliest = [*mostly, *(i for i in sorted(left | right) if i >= start), start, start + 1]
        mostly = sorted(list(dict.fromkeys(likeliest))[:2])
    pairs = [
        (i, j) if left[i] + right[j] >= left[j] + right[i] else (j, i)
        for i, j in combinations(mostly[:_MOST_LEAF_COLUMNS], 2)
    ]
    return [(i, j) for i, j in pairs if left[i] and right[j]] or pairs[:1]


def _other_columns(table: Table, used: Sequence[int | None]) -> list[int]:
    return [column for column in range(table.width) if column not in used]


def _count_columns(table: Table, ends: tuple[int, int]) -> list[int | None]:
    """Return the columns that may say which rows are links. None stands for taking every row."""
    others = _other_columns(table, [*ends, 0] if table.has_row_names else ends)
    denying: list[int | None] = []
    for column in [i for i in others if i > min(ends)]:
        entries = set(table.cells(column))
        truths = {_truth(cell) for cell in entries - BLANKS}
        if {"+", "-"} == entries or (False in truths and None not in truths):
            # A third and last column of counts is a documented form. Another may mean anything.
            is_counts = table.heading is None or all(map(is_number, entries))
            if others == [column] and is_counts and entries.isdisjoint(BLANKS - {"-"}):
                return [column]
            denying.append(column)
    return [None, *denying]


def _chosen_reading(
    table: Table, sides: Sides, columns: Sequence[str | int], notes: list[str]
) -> Reading[list[Link]]:
    # Under a heading of numbers, the choices are either all headings or all positions.
    by_number = all(map(_is_column_number, columns))
    try:
        first, second, *counts = (table.column(int(c) if by_number else str(c)) for c in columns)
    except ValueError as error:
        raise (table.heading or table.rows[0]).error(str(error)) from None
    errors = []
    for ends in ((first, second), (second, first)):
        try:
            return _pair_reading(table, sides, ends, notes, counts[0] if counts else None)
        except ParseError as error:
            errors.append(error)
    raise max(errors, key=lambda error: error.line)


def _pair_reading(
    table: Table, sides: Sides, ends: tuple[int, int], notes: list[str], counts: int | None
) -> Reading[list[Link]]:
    links, strangers = [], 0
    entries = ["1"] * len(table.rows) if counts is None else table.cells(counts)
    for row, left, right, entry in zip(table.rows, *map(table.cells, ends), entries):
        if not (left and right):
            raise row.error("a link needs two labels")
        for cell in row.cells[max(ends) + 1 :] if table.heading is None else ():
            if _truth(cell) is None and any(side.find(cell) for side in sides):
                raise row.error("this line has more than two leaves; give each link its own line")
        if _is_set(entry, row):
            links.append((sides[0].named(left, row), sides[1].named(right, row)))
        elif not (sides[0].find(left) and sides[1].find(right)):
            # A row that is no link may name taxa that the trees lack, but most rows may not.
            strangers += 1
            if 2 * strangers >= len(table.rows):
                raise table.rows[0].error("half of the rows or more name no leaves")
    used = [*ends] if counts is None else [*ends, counts]
    notes = notes.copy()
    if others := _other_columns(table, used):
        notes.append(f"columns of the links that are left out: {table.titles(others)}")
    if counts is not None and len(links) < len(table.rows):
        notes.append(
            f"column {table.title(counts)} says that {len(table.rows) - len(links)} of the rows are"
            " no links, so they are left out"
        )
    options = " ".join(f"--column {table.title(column)}" for column in used)
    return Reading(links, f"as pairs ({options})", notes)

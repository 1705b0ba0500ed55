"""Read the trees of a NEXUS file (Maddison, Swofford and Maddison 1997), or else its distances."""

import re
from collections.abc import Iterator
from functools import cached_property
from itertools import repeat
from typing import TYPE_CHECKING

from enumerate.exact.arguments import quoted
from enumerate.exact.limits import Limit
from enumerate.formats.cells import Row, matrix_of
from enumerate.formats.newick_file import CUT_SHORT, Found, parse_statement
from enumerate.structures.labels import numerals
from enumerate.structures.newick.lexer import BLANK, COMMENT, Masked
from enumerate.structures.newick.weights import stated_weight
from enumerate.structures.nodes import Nodes

if TYPE_CHECKING:
    from enumerate.structures.matrices import DistanceMatrix

_START = re.compile(rf"{BLANK}*+(#nexus\b|(?=begin{BLANK}++\w++{BLANK}*+;))", re.IGNORECASE)
_COMMAND = re.compile(rf"{BLANK}*+(?:#nexus\b{BLANK}*+)?(\w*+)", re.IGNORECASE)
_SETTING = re.compile(r"(\w++)(?:\s*+=\s*+(\S++))?")
_STATE_SET = re.compile(r"\([^()]*+\)|\{[^{}]*+\}")
_MATRIX_BLOCKS = ("data", "characters", "unaligned")

_LINE = re.compile(r"[^\n]++")

TAXON_LIMIT = Limit("reading a NEXUS list of taxa", 5_000_000, "taxa")
WORD_LIMIT = Limit("reading a NEXUS command", 2 * TAXON_LIMIT.size, "words")
# A square matrix of 5,000 taxa has 25,000,000 cells, and its labels come on top.
CELL_LIMIT = Limit("reading a NEXUS matrix", 30_000_000, "words")
LINE_LIMIT = Limit("reading a NEXUS matrix", 5_000_000, "lines")
# Words are counted in stretches of this many characters.
_STRETCH = 1 << 20

Span = tuple[int, int]


def is_nexus(masked: Masked) -> bool:
    """Tell whether the text starts with #NEXUS or with a block."""
    return _START.match(masked.text) is not None


def _key(name: str) -> str:
    """Return a name as NEXUS compares it: in any case, and with a blank for an underscore."""
    return name.casefold().replace("_", " ")


def _check_words(masked: Masked, start: int, end: int, limit: Limit) -> None:
    """Refuse a command with too many words before they are all in memory."""
    if limit.allows(end - start):
        return
    count, text = 0, masked.text
    for at in range(start, end, _STRETCH):
        count += len(text[at : min(at + _STRETCH, end)].split())
        if at > start and not (text[at - 1].isspace() or text[at].isspace()):
            count -= 1
        limit.check(count)


class _Block:
    """The places of a block's commands, which are read only when a tree or matrix needs them."""

    def __init__(self, masked: Masked, kind: str, earlier: list["_Block"]) -> None:
        self.masked, self.kind = masked, kind
        # All blocks share one growing list, as a copy for each would take quadratic memory.
        self._blocks, self._place = earlier, len(earlier)
        self.commands: dict[str, Span] = {}

    def _earlier(self) -> Iterator["_Block"]:
        """Yield the blocks before this one, the latest first."""
        return (self._blocks[place] for place in reversed(range(self._place)))

    def words(self, command: str, limit: Limit = WORD_LIMIT) -> list[str]:
        """Return the words of a command, or [] if the block lacks it."""
        start, end = self.commands.get(command, (0, 0))
        _check_words(self.masked, start, end, limit)
        return self.masked.words(start, end)

    @cached_property
    def settings(self) -> dict[str, str]:
        """The settings of DIMENSIONS and FORMAT. A bare word stands for yes."""
        text = " ".join(self.words("dimensions") + self.words("format")).lower()
        return {name: value or "yes" for name, value in _SETTING.findall(text)}

    def says(self, setting: str) -> bool:
        """Tell whether a setting is switched on."""
        return self.settings.get(setting, "no") != "no"

    def lacks(self, setting: str) -> bool:
        """Tell whether a setting is switched off, as in NOLABELS or LABELS=NO."""
        return self.says(f"no{setting}") or self.settings.get(setting) == "no"

    def number(self, setting: str) -> int:
        """Return a numeric setting, or 0 if it is not given."""
        value = self.settings.get(setting, "")
        return int(value) if value.isdecimal() and len(value) < 10 else 0

    def matrix_lines(self) -> Iterator[tuple[int, list[str]]]:
        """Yield the offset and the words of each line of MATRIX."""
        start, end = self.commands.get("matrix", (0, 0))
        LINE_LIMIT.check(self.masked.text.count("\n", start, end))
        _check_words(self.masked, start, end, CELL_LIMIT)
        for line in _LINE.finditer(self.masked.text, start, end):
            if words := self.masked.words(*line.span()):
                yield line.start(), words

    def _names_in_matrix(self) -> list[str]:
        """Return the taxa of a matrix of characters, by counting off each row's states."""
        if self.says("transpose") or self.lacks("labels"):
            return []
        lines = (words for _, words in self.matrix_lines())
        if self.says("interleave") or not self.number("nchar"):
            return list(dict.fromkeys(words[0] for words in lines))
        by_words = self.says("tokens") or self.settings.get("datatype") == "continuous"
        names, missing, depth = [], 0, 0
        for word in (word for words in lines for word in words):
            if missing <= 0 and not depth:
                names.append(word)
                missing = self.number("nchar")
                continue
            states = _STATE_SET.sub("?", word)
            inside = depth
            depth += sum(map(states.count, "({")) - sum(map(states.count, ")}"))
            outside = re.sub(r"^[^({]*[)}]|(?<=[({]).*", "", states) if inside != depth else states
            if not (inside and depth):
                missing -= min(len(outside), 1) if by_words else len(outside)
        return names

    @cached_property
    def taxa(self) -> list[str]:
        """The taxa that the block lists or that LINK names, or else the latest ones before it."""
        if "taxlabels" in self.commands:
            return self.words("taxlabels", TAXON_LIMIT)
        link = " ".join(self.words("link"))
        if linked := re.search(r"\btaxa\s*+=\s*+(.*?)(?:\s++\w++\s*+=.*)?$", link, re.IGNORECASE):
            for block in self._earlier():
                if block.kind == "taxa" and _key(" ".join(block.words("title"))) == _key(linked[1]):
                    return block.taxa
            if sum(block.kind == "taxa" for block in self._earlier()) > 1:
                cause = f"LINK names the TAXA block {quoted(linked[1])}, and none has that TITLE"
                raise self.masked.error(self.commands["link"][0], cause)
        if self.says("newtaxa") and self.kind in _MATRIX_BLOCKS:
            return self._names_in_matrix()
        first_matrix = None
        for block in self._earlier():
            if "taxlabels" in block.commands or block.says("newtaxa"):
                return block.taxa
            if block.kind in _MATRIX_BLOCKS:
                first_matrix = block
        if first_matrix:
            return first_matrix.taxa
        return self._names_in_matrix() if self.kind in _MATRIX_BLOCKS else []

    @cached_property
    def _spellings(self) -> dict[str, str]:
        """Each taxon by its name in any case, and by its number unless taxa have such names."""
        numbered = dict(zip(numerals(len(self.taxa)), self.taxa))
        by_case = {name.casefold(): name for name in self.taxa}
        if len(by_case) < len(self.taxa):
            by_case = {}
        return (numbered if numbered.keys().isdisjoint(self.taxa) else {}) | by_case

    def named(self, nodes: Nodes, translation: dict[str, str]) -> Nodes:
        """Name a tree's leaves by the TRANSLATE table, or else as the taxa are spelled."""
        labels, spellings = nodes.leaf_names(), self._spellings
        if not translation and not spellings:
            return nodes
        if all(names := list(map(translation.get, labels, repeat("")))):
            return nodes.with_leaf_names(names)
        return nodes.with_leaf_names(
            [
                translation.get(label)
                or translation.get(_key(label))
                or spellings.get(label.casefold(), label)
                for label in labels
            ]
        )


def nexus_contents(masked: Masked) -> Iterator["Found | DistanceMatrix"]:
    """Yield each tree of the file, or each distance matrix if it has no tree."""
    text, any_tree = masked.text, False
    blocks: list[_Block] = []
    blocks.append(_Block(masked, "", blocks))
    translation: dict[str, str] = {}
    for start, end in masked.statements():
        command = _COMMAND.match(text, start, end)
        assert command is not None
        word, block = command[1].lower(), blocks[-1]
        if word in ("begin", "end", "endblock"):
            _check_words(masked, command.end(), end, WORD_LIMIT)
            kind = "".join(masked.words(command.end(), end)).lower()
            # A file may hold thousands of TREES blocks, and none of them declares taxa.
            if block.kind == "trees" or not block.commands:
                blocks.pop()
            blocks.append(_Block(masked, kind, blocks))
            translation = {}
        elif block.kind == "trees" and word == "translate":
            translation = _translation(masked, command.end(), end)
        elif block.kind == "trees" and word in ("tree", "utree"):
            equals = text.find("=", start, end)
            if end == len(text) and text.find("(", max(equals, start)) < 0:
                raise masked.error(len(text.rstrip()), CUT_SHORT)
            if equals < 0:
                raise masked.error(command.start(1), "this TREE command has no '='")
            nodes, rooted = parse_statement(masked, equals + 1, end)
            # The weight may also stand before the equals sign.
            if nodes.weight is None:
                nodes = nodes._replace(weight=stated_weight(masked, command.end(), equals))
            any_tree = True
            yield block.named(nodes, translation), rooted if word == "tree" else bool(rooted)
        elif word:
            block.commands[word] = command.end(), end
    if any_tree:
        return
    distances = [b for b in blocks if b.kind == "distances" and "matrix" in b.commands]
    if not distances:
        networks = any(block.kind in ("network", "networks") for block in blocks)
        cause = "this NEXUS file has no TREE command in a TREES block, and no DISTANCES"
        if networks:
            cause += "; a network is not a tree"
        raise masked.error(len(text), cause)
    yield from map(_distances, distances)


def _translation(masked: Masked, start: int, end: int) -> dict[str, str]:
    """Read TRANSLATE, and return each name by its key as written and as NEXUS compares it."""
    TAXON_LIMIT.check(masked.text.count(",", start, end) + 1)
    _check_words(masked, start, end, WORD_LIMIT)
    table = {}
    for entry in masked.text[start:end].split(","):
        words = masked.words(start, start + len(entry))
        at = start + len(entry) - len(entry.lstrip("\0 \t\n"))
        # An unquoted name may hold blanks, but not run on to the next line.
        runs_on = len(words) > 2 and "\n" in entry.replace(COMMENT, "").strip()
        if len(words) == 1 or runs_on:
            raise masked.error(at, "a TRANSLATE entry is a key and a name, followed by a comma")
        if words and words[0] in table:
            raise masked.error(at, f"TRANSLATE has the key {quoted(words[0])} twice")
        if words:
            table[words[0]] = " ".join(words[1:])
        start += len(entry) + 1
    return {_key(key): name for key, name in table.items()} | table


def _distances(block: _Block) -> "DistanceMatrix":
    """Read the matrix of a DISTANCES block."""
    from enumerate.structures.matrices import MATRIX_LIMIT

    MATRIX_LIMIT.check(block.number("ntax") or len(block.taxa))
    masked, lines = block.masked, list(block.matrix_lines())
    labeled, no_diagonal = not block.lacks("labels"), block.lacks("diagonal")
    n = block.number("ntax") or len(block.taxa) or len(lines)
    triangle, missing = block.settings.get("triangle", "lower"), block.settings.get("missing", "?")
    first = masked.error(block.commands["matrix"][0], "").line
    if n > 1 + sum(len(words) for _, words in lines):
        raise masked.error(block.commands["matrix"][0], f"the matrix has fewer than {n} rows")

    def columns(i: int) -> range:
        spans = {"lower": range(i + 1 - no_diagonal), "upper": range(i + no_diagonal, n)}
        return spans.get(triangle, range(n - no_diagonal))

    read: list[tuple[str, list[str]]] = []
    if block.says("interleave") and labeled:
        pages: dict[str, list[str]] = {}
        for _, (name, *cells) in lines:
            pages.setdefault(name, []).extend(cells)
        read = list(pages.items())
    else:
        words, at = [word for _, line in lines for word in line], 0
        for i in range(n):
            stop = at + labeled + len(columns(i))
            read.append(("".join(words[at : at + labeled]), words[at + labeled : stop]))
            at = stop
        read += [(word, []) for word in words[at : at + 1]]
    if [len(cells) for _, cells in read] != [len(columns(i)) for i in range(n)]:
        cause = f"the matrix does not fit its FORMAT: {n} taxa, TRIANGLE={triangle.upper()}"
        if no_diagonal:
            cause += " NODIAGONAL"
        raise masked.error(block.commands["matrix"][0], cause)
    rows = []
    for i, (_, cells) in enumerate(read):
        cells = [""] * columns(i).start + ["" if cell == missing else cell for cell in cells]
        if no_diagonal and triangle == "both":
            cells.insert(i, "")
        rows.append(Row(first + min(i + 1, len(lines)), "", cells))
    names = [block._spellings.get(name.casefold(), name) for name, _ in read]
    return matrix_of(rows, names if labeled else block.taxa or None)

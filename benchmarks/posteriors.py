"""Reading and measuring files of many trees, as Bayesian programs write them."""

import atexit
import io
import shutil
import tempfile
from collections.abc import Callable
from contextlib import redirect_stdout
from functools import partial
from pathlib import Path
from random import Random

from benchmarks.job import Side, digest
from benchmarks.releases import against_release
from enumerate import Tree, read
from enumerate.cli.main import main

TREES, LEAVES = 500, 200
# Each style gives the pattern of a label, and that of the comment on each node.
BEAST = "[&rate={0},height={1},height_95%_HPD={{{0},{1}}}]"
STYLES = {
    "plain": ("taxon{}", ""),
    "BEAST comments": ("taxon{}", BEAST),
    "short BEAST comments": ("taxon{}", "[&rate={0}]"),
    "NEXUS with TRANSLATE and BEAST comments": ("{}", BEAST),
    "NEXUS with TRANSLATE and short BEAST comments": ("{}", "[&rate={0}]"),
    "NHX comments": ("taxon{}", "[&&NHX:S=human:B={0:.2f}]"),
    "comments with quotes and brackets": ("taxon{}", '[&place="St John\'s",range=[{0},{1}]]'),
    "quoted labels": ("'Homo sapiens {}'", ""),
    "labels in double quotes": ('"Homo sapiens {}"', ""),
    "quoted labels beyond ASCII, and BEAST comments": ("'Müller 標本 {}'", BEAST),
}


def _coalescent(rng: Random, leaves: int, style: str, ultrametric: bool) -> str:
    label, comment = STYLES[style]
    lineages = [(label.format(leaf), 0.0) for leaf in range(1, leaves + 1)]
    time = 0.0

    def take_branch() -> str:
        chosen = rng.randrange(len(lineages))
        lineages[chosen], lineages[-1] = lineages[-1], lineages[chosen]
        text, height = lineages.pop()
        length = (time - height) * (1 if ultrametric else rng.uniform(0.5, 2))
        return f"{text}{comment.format(rng.random(), height)}:{length}"

    while (count := len(lineages)) > 1:
        time += rng.expovariate(count * (count - 1) / (2 * leaves))
        lineages.append((f"({take_branch()},{take_branch()})", time))
    return lineages[0][0] + ";\n"


def _file(style: str, ultrametric: bool = True, trees: int = TREES, leaves: int = LEAVES) -> Path:
    folder = Path(tempfile.mkdtemp())
    atexit.register(shutil.rmtree, folder)
    rng = Random(1)
    lines = (_coalescent(rng, leaves, style, ultrametric) for _ in range(trees))
    with open(folder / "trees", "w", encoding="utf-8") as file:
        if style.startswith("NEXUS"):
            table = ",\n".join(f"{leaf} taxon{leaf}" for leaf in range(1, leaves + 1))
            file.write(f"#NEXUS\nBegin trees;\nTranslate\n{table};\n")
            file.writelines(f"tree STATE_{i} = [&R] {line}" for i, line in enumerate(lines))
            file.write("End;\n")
        else:
            file.writelines(lines)
    return folder / "trees"


def _reading(prepare: Callable[[], Path]) -> Side:
    return Side(read, lambda trees: digest("".join(map(str, trees))), prepare=prepare)


def _statistics(trees: list[Tree]) -> list[dict]:
    return [tree.statistics() for tree in trees]


def _stats_command(options: list[str], path: Path) -> str:
    with redirect_stdout(io.StringIO()) as output:
        main(["stats", str(path), *options])
    return output.getvalue()


def _measuring(kind: str, ultrametric: bool) -> list:
    file = partial(_file, "plain", ultrametric)
    sides = {
        "`Tree.statistics()`": Side(_statistics, repr, prepare=lambda: read(file())),
        "`stats`": Side(partial(_stats_command, []), digest, prepare=file),
        "`stats --json`": Side(partial(_stats_command, ["--json"]), digest, prepare=file),
    }
    return [against_release(f"{name} of {TREES} {kind}", side) for name, side in sides.items()]


JOBS = [
    *(
        against_release(f"read {TREES} trees, {style}", _reading(partial(_file, style)))
        for style in STYLES
    ),
    against_release(
        "read a tree with BEAST comments, n = 10^5",
        _reading(partial(_file, "BEAST comments", trees=1, leaves=10**5)),
    ),
    *_measuring("ultrametric trees", True),
    *_measuring("trees that are not ultrametric", False),
]

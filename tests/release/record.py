"""What a release promises, as data. Run it in a checkout of the release, and keep what it prints:

python -m tests.release.record > tests/release/VERSION.json
"""

import base64
import contextlib
import hashlib
import importlib
import inspect
import io
import json
import os
import pickle
import re
import shlex
import tempfile
from pathlib import Path

import enumerate as package
from enumerate.cli.main import COMMANDS, main

MODULES = [
    "enumerate",
    "enumerate.oeis",
    *(
        f"enumerate.recurrences.{m}"
        for m in ("dendrogram", "duplication", "schroeder", "tanglegram")
    ),
]
FILES = {
    "binary.nwk": "((((((a,b),c),d),e),(f,g)),h);\n(((a,b),(c,d)),((e,f),(g,h)));\n",
    "numbered.nwk": "((1,3),(2,4));\n(1,(((2,4),3),5));\n",
    "unrooted.nwk": "(a,b,(c,(d,e)));\n",
    "bush.nwk": "((a:1,b:2,c:3)95:4,'d e':5,(f:1,g:1,h:1,i:1):6);\n",
    "resolved.nwk": "(((a,(b,c)),'d e'),((f,h),(g,i)));\n",
    "first.nwk": "(((A:1,B:1):2,C:3):3,(D:2,E:2):4);\n",
    "second.nwk": "(((A:1,C:1):1,B:2):3,(D:4,E:4):1);\n",
    "tied.nwk": "((1:1,2:1):1,(3:1,4:1,5:1):1);\n",
    "steps.nwk": "((,)2,(,)2)1;\n",
    "pair.nwk": "((a,b),(c,d)); (((a,c),b),d);\n",
    "history.txt": "(0,1) (1,1) (1,2)\n",
    "trees.nex": "#NEXUS\nbegin trees; translate 1 x_y, 2 'p q', 3 z;\ntree t=[&U](1,2,3); end;\n",
    "square.csv": ",a,b,c\na,0,1.5,4\nb,1.5,0,4\nc,4,4,0\n",
    "lower.dist": "3\nant\nbee 0.1\ncow 0.3 0.3\n",
    "names.txt": "cat\nred fox\nowl\nit's\n",
    "b258620.txt": "1 1\n2 1\n3 2\n4 14\n",
}
KINDS = {
    "trees": ("Trees(%d)", 3000),
    "trees --unrooted": ("Trees(%d, rooted=False)", 3000),
    "trees --unlabeled": ("Trees(%d, labeled=False)", 1000),
    "trees --multifurcating": ("Trees(%d, binary=False)", 300),
    "trees --unrooted --unlabeled": ("Trees(%d, False, False)", 1000),
    "trees --unrooted --multifurcating": ("Trees(%d, False, True, False)", 300),
    "trees --unlabeled --multifurcating": ("Trees(%d, True, False, False)", 300),
    "trees --unrooted --unlabeled --multifurcating": ("Trees(%d, False, False, False)", 300),
    "plane-trees": ("PlaneTrees(%d)", 3000),
    "plane-trees --multifurcating": ("PlaneTrees(%d, binary=False)", 300),
    "ranked-trees": ("RankedTrees(%d)", 3000),
    "ranked-trees --unlabeled": ("RankedTrees(%d, labeled=False)", 300),
    "ranked-trees --ties": ("RankedTrees(%d, ties=True)", 300),
    "duplication-trees": ("DuplicationTrees(%d)", 500),
    "duplication-trees --unrooted": ("DuplicationTrees(%d, rooted=False)", 500),
    "duplication-histories": ("DuplicationHistories(%d)", 1000),
    "tanglegrams": ("Tanglegrams(%d)", 7),
    "tanglegrams --unrooted": ("Tanglegrams(%d, rooted=False)", 8),
    "tanglegrams --unordered": ("Tanglegrams(%d, ordered=False)", 7),
    "tanglegrams --unrooted --unordered": ("Tanglegrams(%d, False, False)", 8),
    "tangled-chains --length 3": ("TangledChains(%d, 3)", 5),
    "strong-schroeder": ("StrongSchroederTrees(%d)", 3000),
    "weak-schroeder": ("WeakSchroederTrees(%d)", 500),
}
RANKED = [
    *(expression % n for expression, n in KINDS.values()),
    *(f"Resolutions('((' + ',' * 40 + '),(a:1,b:2,c:3,d:4)x:1,,,);', {r})" for r in (True, False)),
]
PICKLED = [
    *(
        expression % min(n, 6) + member
        for expression, n in KINDS.values()
        for member in ("", "[1]")
    ),
    "Resolutions('((a,b,c),d,e);', rooted=False)",
    "Tree('((a:0.1,\"b c\":2)90:1e-07,d);')",
    "Tree('(a,b,c);', rooted=False)",
    "DuplicationTree('((w,y),(x,z));', order='wxyz')",
    "Dendrogram([0.1, 3, 0.1], 'abcd')",
    "DistanceMatrix([1, 3, 3], 'abc')",
    "Trees(6).distribution('cherries')",
    "Trees(10**6).approx()",
    "significance('(((a,b),c),d);', 'colless')",
    "compare(Dendrogram([1, 2, 4]), Dendrogram([4, 2, 1]), 'fork', exact=True)",
    "repeats(Trees(4), 3)",
    "limit_law(StrongSchroederTrees(5), 'root-arity')",
    "ParseError('a cause', 2, 3, 'a file')",
    "LimitError('too large')",
]
FIXED = [
    *(f"{verb} {kind} {n}" for kind in KINDS for verb, n in (("count", 30), ("list", 4))),
    "count trees 2000000 --approx",
    "count trees 1e18 --unlabeled --approx --digits 12",
    "count trees 0",
    "table A258620 --to 8",
    "table A264869 --to 12 --format csv",
    "table trees --unrooted --to 6",
    "check b258620.txt",
    "list trees 4 --start 3 --stop 9 --labels names.txt",
    "list ranked-trees 4 --drop-levels",
    *(f"unrank {kind} 4 1 --labels names.txt" for kind in KINDS if "histories" not in kind),
    "rank trees binary.nwk",
    "rank trees binary.nwk --unlabeled --unrooted",
    "rank ranked-trees first.nwk",
    "rank ranked-trees tied.nwk --ties",
    "rank weak-schroeder steps.nwk",
    "rank tanglegrams pair.nwk",
    "rank duplication-histories history.txt",
    "prob ranked-trees 12 '30 <= colless < 40'",
    "prob trees 20 'sackin>100' --approx --digits 4",
    "prob trees 1e9 --unrooted duplication-tree --approx",
    *(
        f"{verb} {kind} 9 {name}"
        for verb in ("dist", "moments")
        for kind in ("trees", "ranked-trees", "trees --unlabeled")
        for name in ("cherries", "sackin", "colless", "cophenetic", "height")
    ),
    "moments strong-schroeder 20 internal-nodes",
    "repeats trees 50 --unlabeled --draws 100",
    "repeats trees 4 --draws 3",
    *(
        f"test binary.nwk --statistic {name} --null {null}"
        for name in ("cherries", "sackin", "colless", "cophenetic", "height")
        for null in ("uniform", "yule", "shapes")
    ),
    "test unrooted.nwk --statistic cherries",
    "test binary.nwk --statistic cherries --unrooted --digits 3",
    "topology binary.nwk --null yule",
    "topology binary.nwk --shape --null shapes",
    "topology unrooted.nwk",
    "clade 20 5",
    "clade 20 5 --null yule",
    *(f"stats {name}" for name in FILES if name.endswith(("nwk", "nex", "csv", "dist"))),
    "stats unrooted.nwk --unrooted",
    "stats trees.nex --rooted",
    "recognize numbered.nwk",
    "recognize numbered.nwk --rooted",
    *(
        f"resolve {file} {option}"
        for file in ("bush.nwk", "unrooted.nwk")
        for option in ("", "--unrooted", "--approx", "--unrank 2")
    ),
    "resolve unrooted.nwk --all",
    "resolve bush.nwk --rank resolved.nwk",
    *(
        f"convert {file} --format {form}"
        for file in ("first.nwk", "square.csv", "lower.dist")
        for form in ("newick", "matrix", "levels", "linkage")
    ),
    "shuffle square.csv --all",
    *(
        f"compare first.nwk second.nwk --exact --statistic {s}"
        for s in ("rank", "cophenetic", "fork")
    ),
    "tally duplication-trees 7 cherries",
    "tally ranked-trees 5 levels --ties",
    "tally tanglegrams 5 sackin",
]
# Draws, pictures and limits may change, so only the form of these results is held.
VARYING = [
    "families",
    *(f"sample {kind} 6 --draws 2 --seed 1" for kind in KINDS),
    "sample trees 4 --labels names.txt --branch-lengths",
    "dendrograms 4 --draws 2 --format levels",
    "shuffle first.nwk --format linkage",
    "compare first.nwk second.nwk --permutations 99 --seed 1",
    "resolve bush.nwk --draws 2",
    "tally trees 9 colless --draws 50",
    "draw first.nwk",
    "tables new",
]


def value_of(expression):
    return eval(expression, {name: getattr(package, name) for name in package.__all__})


def parameters(function):
    """Each as name, kind and default; None if it has no signature of its own."""
    try:
        found = inspect.signature(function).parameters.values()
    except (TypeError, ValueError):
        return None
    return [
        [
            p.name,
            p.kind.name,
            None if p.default is p.empty else re.sub(" at 0x.*", "", repr(p.default)),
        ]
        for p in found
    ]


def interface():
    found = {}
    for module in map(importlib.import_module, MODULES):
        for name in module.__all__:
            value, path = getattr(module, name), f"{module.__name__}:{name}"
            found[path] = parameters(value)
            if inspect.isclass(value) and not issubclass(value, Exception | tuple):
                public = (member for member in dir(value) if not member.startswith("_"))
                found |= {f"{path}.{m}": parameters(getattr(value, m)) for m in public}
    # Users never call the constructors of these two.
    return found | {"enumerate:Family": None, "enumerate:Magnitude": None}


def outcome(command):
    """The exit status and the standard output, in a folder that holds `FILES`."""
    out = io.StringIO()
    with tempfile.TemporaryDirectory() as folder, contextlib.chdir(folder):
        for name, text in FILES.items():
            Path(name).write_text(text)
        with contextlib.redirect_stdout(out), contextlib.redirect_stderr(io.StringIO()):
            try:
                status = main(shlex.split(command))
            except SystemExit as stop:
                status = stop.code
    return [status, out.getvalue()]


def form(command):
    """The number of columns of the first result, and the type of each of its JSON values."""
    text, fields = (outcome(command + flag)[1].partition("\n")[0] for flag in ("", " --json"))
    return [text.count("\t") + 1, {k: type(v).__name__ for k, v in json.loads(fields).items()}]


def options(command):
    return sorted(set(re.findall(r"^  (--[a-z-]+)", outcome(f"{command} --help")[1], re.M)))


def spread(family):
    """Ranks from all over a family, the last among them."""
    last = family.count() - 1
    return [last * i // 7 for i in range(1, 8)]


def digest(texts):
    return hashlib.sha256("\n".join(map(str, texts)).encode()).hexdigest()[:16]


def pickled(expression):
    value = value_of(expression)
    # What hashing caches may end up in the pickle.
    hash(value)
    return [repr(value), base64.b64encode(pickle.dumps(value)).decode()]


def record():
    families = {expression: value_of(expression) for expression in RANKED}
    return {
        "interface": interface(),
        "options": {command: options(command) for command in COMMANDS},
        "outputs": {c + flag: outcome(c + flag) for c in FIXED for flag in ("", " --json")},
        "forms": {command: form(command) for command in VARYING},
        "ranks": {e: digest(map(f.unrank, spread(f))) for e, f in families.items()},
        "pickles": {expression: pickled(expression) for expression in PICKLED},
        "tables": {
            name: digest([Path("tables", name).read_text()])
            for name in sorted(os.listdir("tables"))
            if name != "index.csv"
        },
    }


if __name__ == "__main__":
    sections = (
        f"{json.dumps(name)}: {{\n"
        + ",\n".join(f"{json.dumps(key)}: {json.dumps(value)}" for key, value in entries.items())
        for name, entries in record().items()
    )
    print("{\n" + "\n},\n".join(sections) + "\n}\n}")

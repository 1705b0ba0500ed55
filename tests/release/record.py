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
    "galled.txt": "Side = SEQ(T,1)\nT = Z + MSET(T,2,2) + MARK(galls)*T*(MSET(Side,2,2) + Side)\n",
    "dated.nwk": "((a:1,b:1,c:1):2,(d:2,e:2):1);\n",
    "overlapping.nwk": "((a,b),c);\n((c,d),e);\n",
    "more.txt": "x\ny\n",
    "eight.nwk": "((a,b),(c,d),((e,f),(g,h)));\n",
    "others.nwk": "((a,b),(c,e),((d,f),(g,h)));\n((a,h),(c,d),((e,f),(g,b)));\n",
    "fewer.nwk": "((a,c),b,((e,z),(g,h)));\n",
    "hosts.nwk": "((h1,h2),(h3,h4));\n",
    "parasites.nwk": "((p1,p2),(p3,p4,p5));\n",
    "links.txt": "p1:h1\np2:h3\np3:h2\np4:h4\np4:h3\n",
    "links.table": ",p1,p2,p3,p4,p5\nh1,1,0,0,0,0\nh2,0,0,1,0,0\nh3,0,1,0,1,0\nh4,0,0,0,1,0\n",
    "lengths.nwk": "((a:1,b:4):0.001,(c:2,d:7):1,(e:1,f:2):3);\n",
    "frequent.nwk": "(((a,b),c),d);\n" * 22 + "((a,b),(c,d));\n" * 18,
    "tree.xml": "<phyloxml><phylogeny rooted='true'><clade><clade><name>a</name></clade><clade>"
    "<clade><name>b</name></clade><clade><name>c</name></clade></clade></clade></phylogeny>"
    "</phyloxml>",
    "states.table": "taxon,host,diet\na,bat,x\nb,bat,y\nc,bat,z\nd,pig,x\ne,bat,y\nf,pig,z\n"
    "g,pig,x\nh,pig,y\n",
    "trace.csv": "step,gene,species\n0,(a:1,b:1);,(a:2,b:2);\n1,(a:3,b:3);,(a:4,b:4);\n",
    "posterior.nwk": "((a,b),c,(d,e));\n((a,b),d,(c,e));\n((a,b),c,(d,e));\n((a,c),b,(d,e));\n",
    "weighted.nwk": "[&W 3/4] ((a,b),c,(d,e));\n[&W 1/4] ((a,b),d,(c,e));\n",
    "other-lengths.nwk": "((a:2,c:3):1,(b:1,d:5):2,(e:2,f:2):1);\n",
    "gophers.nwk": "((a:1,b:2):1,(c:1,d:3):2);\n",
    "lice.nwk": "((x:1,y:1):2,z:4);\n",
    "found-on.txt": "x:a\ny:b\nz:c\nz:d\n",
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
GALLED = "T = Z + MSET(T,2,2) + MARK(galls)*T*(MSET(SEQ(T,1),2,2) + SEQ(T,1))"
# Families that an option narrows or that rules define.
DEFINED_KINDS = {
    "trees --arities 2-3": ("Trees(%d, arities='2-3')", 100),
    "trees --arities 2,4 --unrooted": ("Trees(%d, rooted=False, arities='2,4')", 100),
    "trees --arities 2,4- --unlabeled": ("Trees(%d, labeled=False, arities='2,4-')", 100),
    "trees --unlabeled --colors 3": ("Trees(%d, labeled=False, colors=3)", 100),
    "trees --unlabeled --unrooted --colors 2": ("Trees(%d, False, False, colors=2)", 100),
    "plane-trees --arities 2,3": ("PlaneTrees(%d, arities='2,3')", 100),
    "ranked-trees --arities 2,3": ("RankedTrees(%d, arities='2,3')", 60),
    "ranked-trees --arities 2,3 --ties": ("RankedTrees(%d, ties=True, arities='2,3')", 40),
    "tanglegrams --planar": ("Tanglegrams(%d, planar=True)", 8),
    **{
        f"grammar --rules '{rules}'{option}": (f"Grammar(%d, '{rules}'{argument})", 40)
        for rules, option, argument in [
            (GALLED, "", ""),
            ("T = Z + SET(T,2)", "", ""),
            ("T = Z + CYC(T,2)", "", ""),
            ("T = Z + CYC(T,2)", " --unlabeled", ", labeled=False"),
            ("T = Z*PSET(T)", "", ""),
            ("A = 1 + 2*Z*A; T = Z*A + T^3", " --unlabeled", ", labeled=False"),
        ]
    },
}
EVENTS = [
    "Trees(30).where('cherries==5')",
    *(f"Trees(16).where('{name}>=9')" for name in ("sackin", "colless", "cophenetic", "height")),
    "Trees(16, labeled=False).where('colless<30')",
    "Trees(16, rooted=False).where('cherries<=4')",
    "Trees(16, binary=False).where('internal-nodes==6')",
    "PlaneTrees(16).where('height<7')",
    "RankedTrees(16).where('20 <= colless < 40')",
    "RankedTrees(16, labeled=False).where('cherries==4')",
    "RankedTrees(12, ties=True).where('levels==4')",
    "StrongSchroederTrees(16).where('internal-nodes==9')",
    "StrongSchroederTrees(16).where('root-arity==3')",
    "WeakSchroederTrees(12).where('levels==5')",
    f"Grammar(16, '{GALLED}').where('galls==3')",
    *(f"Trees(16).where('{name}>=3')" for name in ("pitchforks", "rogers")),
    *(f"Trees(12).where('{name}>=60')" for name in ("quadratic-colless", "quartets")),
    "Trees(12).where('symmetric-nodes==5')",
    "Trees(12, labeled=False).where('symmetric-nodes>=5')",
]
CONSTRAINED = [
    "Resolutions('((a,b,c),d,(e,f));', labels='uvwxyz')",
    "Resolutions('((a,b,c),d,(e,f));', rooted=False, labels='xyz')",
    "Resolutions('((a,b,c,d),e,f,(g,h,i));', binary=False)",
    "Resolutions('((a,b,c),d);', labels='xy', binary=False)",
    "Resolutions('((a,b,c,d),e,f,(g,h,i));', histories=True)",
    "Resolutions(['((a,b),c);', '((c,d),e);', '((e,f),(g,a));'])",
    "Resolutions(['((a,b),c);', '((c,d),e);'], labels='f', histories=True)",
]
RANKED = [
    *(expression % n for expression, n in DEFINED_KINDS.values()),
    *EVENTS,
    *CONSTRAINED,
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
    *(
        expression % 6 + member
        for expression, _ in DEFINED_KINDS.values()
        for member in ("", "[1]")
    ),
    *(expression + member for expression in EVENTS + CONSTRAINED for member in ("", "[1]")),
    "Trees(6).distribution('colless', null='beta:-1')",
    "Trees(1000).where('cherries==3').approx()",
]
_EIGHT = "'((((((a,b),c),d),e),(f,g)),h);'"
_DENDROGRAMS = "Dendrogram([1, 3, 6, 2], 'ABCDE'), Dendrogram([1, 2, 5, 4], 'ACBDE')"
# A later release may draw or estimate otherwise, so these are held to what they were when stored.
STORED_RESULTS = [
    f"significance({_EIGHT}, 'colless', 'ford:1/3')",
    f"significance({_EIGHT}, 'sackin', 'yule', method='inversion')",
    f"significance({_EIGHT}, 'height', 'yule', draws=99, seed=1)",
    f"significance({_EIGHT}, 'sackin', every_root=True)",
    "goodness_of_fit(list(Trees(4).samples(100, 1)))",
    "goodness_of_fit(list(Trees(4).samples(5, 1)), 'yule', shape=True)",
    "goodness_of_fit(list(Trees(9).samples(5, 1)), draws=99, seed=1)",
    "estimate_beta(list(Trees(30).samples(5, 1)))",
    "distance_significance('((a,b),c,(d,e));', '((a,b),d,(c,e));')",
    "distance_significance(*Trees(500).samples(2, 1))",
    "untangle('((h1,h2),h3);', '((p1,p2),p3);', {'h1': 'p1', 'h2': 'p3', 'h3': 'p2'})",
    f"compare({_DENDROGRAMS}, exact=True)",
    f"compare({_DENDROGRAMS}, permutations=99, seed=1)",
    "repeats(Trees(20, labeled=False), 1000)",
    "repeats(Trees(9), 10, null='yule')",
    "oeis.identify([1, 2, 13, 114, 1509])[0]",
    f"significance({_EIGHT}, 'b2', 'yule', draws=99, seed=1)",
    f"trait_significance({_EIGHT}, dict(zip('abcdefgh', 'xxxyxyyy')))",
    f"trait_significance({_EIGHT}, dict(zip('abcdefgh', 'xxzyzyyy')), draws=99, seed=1)",
    "distance_significance('((a,b),c,(d,e));', '((a,b),d,(c,e));', metric='quartet')",
    "distance_significance(*Trees(30).samples(2, 1), metric='quartet', draws=99, seed=1)",
    "PlaneTrees(5).recurrence()",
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
    *(f"{verb} {kind} {n}" for kind in DEFINED_KINDS for verb, n in (("count", 30), ("list", 4))),
    "count grammar 1e9 --rules-file galled.txt --approx",
    "count grammar 10 --rules 'T = Z + MSET(T,2,2); A = Z*T + MSET(T,3,3) + MSET(T,2,2) - T^2'",
    "count trees 200 --where 'cherries==3' --approx",
    "list trees 5 --where 'colless<=2'",
    "table grammar --rules-file galled.txt --to 8",
    "check --rules-file galled.txt",
    "check 1,2,13,114,1509",
    "dist grammar 6 galls --rules-file galled.txt",
    "moments grammar 20 galls --rules-file galled.txt",
    "tally grammar 4 height --rules 'T = Z*SET(T)'",
    *(
        f"{job} --null {null}"
        for null in ("yule", "beta:-1", "ford:0.3", "multifurcating")
        for job in (
            "dist trees 7 sackin",
            "moments trees 12 cophenetic",
            "prob trees 10 'height>=5'",
            "prob trees 100 'sackin>=900' --approx",
            "repeats trees 6 --draws 5",
            "clade 12 4",
            "topology binary.nwk",
            "test binary.nwk",
        )
    ),
    "clade 12 4 --unrooted",
    "test binary.nwk",
    "test unrooted.nwk",
    "test binary.nwk --statistic colless --approx",
    "test lengths.nwk --statistic sackin --midpoint",
    "test lengths.nwk --statistic height --outgroup e,f",
    "stats lengths.nwk --collapse 0.01",
    "stats binary.nwk --rankings",
    "stats tree.xml",
    "fit frequent.nwk --shape --null yule",
    *(
        f"resolve {constraint} {option}"
        for constraint in (
            "dated.nwk --labels more.txt",
            "overlapping.nwk --together",
            "dated.nwk --multifurcating",
            "dated.nwk --histories",
        )
        for option in ("", "--unrank 1")
    ),
    "distance eight.nwk others.nwk",
    "distance binary.nwk --rooted",
    "distance eight.nwk fewer.nwk --shared",
    "distance eight.nwk --distribution",
    "distance others.nwk",
    "convert lengths.nwk --format paths",
    "compare first.nwk second.nwk --permute labels --exact",
    *(
        f"tally tanglegrams 5 {name}"
        for name in ("matched-cherries", "crossings", "rf", "symmetries", "symmetric-nodes")
    ),
    "dist trees 8 cherries --header",
    "test binary.nwk --statistic colless --header",
    "stats binary.nwk --statistic leaves,pitchforks,rogers,quadratic-colless,quartets",
    "stats binary.nwk --statistic s-shape,b1,b2,j1",
    *(
        f"dist trees 9 --statistic {name} --null {null}"
        for name in ("pitchforks", "rogers", "quadratic-colless", "quartets")
        for null in ("uniform", "yule")
    ),
    "dist trees 9 symmetric-nodes",
    "dist trees 6 cherries --weight cherries=1/2",
    "dist tanglegrams 6 cherries",
    "prob tanglegrams 6 matched-cherries==0",
    "moments duplication-trees 5 --unrooted root-positions",
    "recognize numbered.nwk --histories",
    "topology first.nwk --ranked --null yule",
    "convert trace.csv --column species --burnin 0.5",
    *(f"traits binary.nwk states.table --column {column}" for column in ("host", "diet")),
    "traits eight.nwk states.table --column host --distribution",
    *(
        f"splits posterior.nwk {option}"
        for option in ("", "--consensus 0.5", "--burnin 0.5", "--group a,b")
    ),
    "splits weighted.nwk",
    "splits binary.nwk --rooted",
    "distance eight.nwk others.nwk --metric quartet",
    "distance binary.nwk --rooted --metric triplet",
    "compare lengths.nwk other-lengths.nwk --permute labels --exact --alternative less",
    "compare gophers.nwk gophers.nwk --permute additive --exact",
    "compare gophers.nwk lice.nwk --links found-on.txt --exact",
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
    *(f"sample {kind} 6 --draws 2 --seed 1" for kind in DEFINED_KINDS),
    "sample trees 6 --null beta:-1",
    "sample trees 12 --where 'colless<=4'",
    "test binary.nwk --statistic sackin --draws 99",
    "test unrooted.nwk --statistic sackin --every-root",
    "test bush.nwk --statistic colless --rooted --resolve 5",
    "untangle hosts.nwk parasites.nwk --links links.txt",
    "untangle hosts.nwk parasites.nwk --links links.table",
    "untangle pair.nwk --unrooted",
    "draw hosts.nwk parasites.nwk --links links.txt",
    "shuffle lengths.nwk --permute labels",
    "formula A000108",
    "sample trees 5 --null yule --times birth-death:2,0.5",
    "sample strong-schroeder 9 --weight internal-nodes=0.1",
    "dendrograms 5 --additive",
    "test binary.nwk --statistic j1 --draws 99",
    "traits eight.nwk states.table --column diet --draws 99",
    "draw eight.nwk --states states.table --column host",
]


def value_of(expression):
    names = [*package.__all__, "oeis"]
    return eval(expression, {name: getattr(package, name) for name in names})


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


def public_members(cls):
    """Return the attributes that users may rely on. A statistic's methods are private."""
    if cls is getattr(package, "AdditiveStatistic", None):
        return []
    return [member for member in dir(cls) if not member.startswith("_")]


def interface():
    found = {}
    for module in map(importlib.import_module, MODULES):
        for name in module.__all__:
            value, path = getattr(module, name), f"{module.__name__}:{name}"
            found[path] = parameters(value)
            if inspect.isclass(value) and not issubclass(value, Exception | tuple):
                found |= {
                    f"{path}.{m}": parameters(getattr(value, m)) for m in public_members(value)
                }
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


def described(value):
    """Return the text of each item and public attribute of a result, at every depth."""
    if not isinstance(value, tuple | list):
        return repr(value)
    found = {str(index): described(item) for index, item in enumerate(value)}
    for name in dir(value):
        if not name.startswith("_") and not callable(getattr(value, name)):
            found[name] = described(getattr(value, name))
    return found


def stored_result(expression):
    value = value_of(expression)
    return [described(value), base64.b64encode(pickle.dumps(value)).decode()]


def record():
    families = {expression: value_of(expression) for expression in RANKED}
    return {
        "interface": interface(),
        "options": {command: options(command) for command in COMMANDS},
        "outputs": {c + flag: outcome(c + flag) for c in FIXED for flag in ("", " --json")},
        "forms": {command: form(command) for command in VARYING},
        "ranks": {e: digest(map(f.unrank, spread(f))) for e, f in families.items()},
        "pickles": {expression: pickled(expression) for expression in PICKLED},
        "results": {expression: stored_result(expression) for expression in STORED_RESULTS},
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

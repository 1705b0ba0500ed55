"""Tables and far counts of algebraic classes, with the derivation of their recurrences included."""

from benchmarks.job import Job, Side
from benchmarks.releases import against_release
from enumerate import Grammar, Trees

_PLANE = "T = Z + T^2 + T^3"
_GALLED = "T = Z + SET(T,2,2) + T*(SET(SEQ(T,1),2,2) + SEQ(T,1))"

JOBS = [
    against_release(
        f"algebraic: {_PLANE}, unlabeled, table to 10,000",
        Side(lambda: Grammar(10_000, _PLANE, labeled=False).counts()),
    ),
    against_release(
        "algebraic: labeled galled trees, table to 5000",
        Side(lambda: Grammar(5000, _GALLED).counts()),
    ),
    against_release(
        "algebraic: labeled trees of arities 2-3, table to 5000",
        Side(lambda: Trees(5000, arities="2-3").counts()),
    ),
    Job(
        f"algebraic: {_PLANE}, unlabeled, n = 10^6",
        Side(lambda: Grammar(10**6, _PLANE, labeled=False).count()),
    ),
]

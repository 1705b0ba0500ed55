"""An odd zigzag number against its peers, and tanglegrams and shapes against release 0.2.0."""

from benchmarks.job import Job, Side, pari
from benchmarks.releases import against_release
from enumerate import RankedTrees, TangledChains, Tanglegrams, Trees


def _flint_tangent_number(n: int) -> int:
    from flint import fmpq, fmpz

    power = fmpz(2) ** (n + 1)
    return abs((fmpq.bernoulli(n + 1) * power * (power - 1) / (n + 1)).p)


JOBS = [
    Job(
        "zigzag number 19,999",
        Side(RankedTrees(20_000, labeled=False).count),
        (
            ("PARI/GP", pari("[abs(bernfrac(20000)) * 2^20000 * (2^20000 - 1) / 20000]")),
            ("FLINT", Side(lambda: _flint_tangent_number(19_999), modules=["flint"])),
        ),
    ),
    against_release("tanglegrams, t_6000", Side(Tanglegrams(6000).count)),
    against_release("tanglegrams, every count to 1000", Side(Tanglegrams(1000).counts)),
    against_release(
        "unrooted unordered tanglegrams, table to 1000",
        Side(Tanglegrams(1000, rooted=False, ordered=False).counts),
    ),
    against_release("chains of 3 trees, n = 3000", Side(TangledChains(3000, length=3).count)),
    against_release(
        "multifurcating shapes, every count to 4000",
        Side(Trees(4000, labeled=False, binary=False).counts),
    ),
]

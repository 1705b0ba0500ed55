"""Check the three conjectures of Billey, Konvalinka and Matsen by sampling.

    python -m benchmarks.conjectures [N [DRAWS]]

Each is about the left tree of a uniform tanglegram, as n grows. At finite n the means are off by
O(1), so the shares below are off by O(1/n).
"""

import sys
from statistics import fmean, stdev

from enumerate import Tanglegrams, Tree, Trees, automorphism_count

SYMMETRIES_PER_LEAF = 0.2710416936


def symmetries(tree: Tree) -> int:
    """The nodes whose two subtrees have the same shape."""
    return automorphism_count(tree).bit_length() - 1


def estimates(n: int, draws: int) -> list[tuple[str, float, float, float]]:
    """For each claim: the conjectured share of n, the sampled one, and its standard error."""
    shapes = [shape.shape() for size in (3, 4, 5) for shape in Trees(size, labeled=False)]
    claims = {"cherries": 1 / 4}
    claims |= {f"copies of {shape}": 2.0 ** (1 - shape.n - symmetries(shape)) for shape in shapes}
    claims["symmetries"] = SYMMETRIES_PER_LEAF
    rows = []
    for tanglegram in Tanglegrams(n).samples(draws, seed=1):
        copies, twins = map(tanglegram.left.copies, shapes), tanglegram.statistic("symmetric-nodes")
        rows.append([tanglegram.statistic("cherries"), *copies, twins])
    return [
        (name, share, fmean(values) / n, stdev(values) / n / draws**0.5)
        for (name, share), values in zip(claims.items(), zip(*rows))
    ]


if __name__ == "__main__":
    n, draws = [*map(int, sys.argv[1:]), *(10_000, 200)[len(sys.argv) - 1 :]]
    print("| Per leaf | Conjectured | Sampled | Standard error |\n|---|---|---|---|")
    for name, share, mean, error in estimates(n, draws):
        print(f"| {name} | {share:.6f} | {mean:.6f} | {error:.6f} |")

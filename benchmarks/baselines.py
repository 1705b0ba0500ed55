"""The plain methods that ours are measured against, written as their sources give them."""

import random
import re
from collections import Counter
from functools import cache
from itertools import accumulate, product
from math import comb, prod
from operator import mul

from gmpy2 import double_fac, mpq, mpz, unpack

from enumerate.recurrences.tanglegram import binary_partitions, z


@cache
def r(h: int, n: int, s: int) -> mpq:
    """Equation 21 of Billey et al., with its product carried along from one m to the next."""
    if n == 0:
        return mpq(1)
    total, coefficient = mpq(0), mpq(1)
    for m in range(n + 1):
        if m:
            coefficient *= mpq((2 * (s + (m << h)) - 1) ** 2, m << h)
        if (n - m) % 2 == 0:
            total += coefficient * r(h + 1, (n - m) // 2, s + (m << h))
    return total


def tanglegrams(n: int) -> mpz:
    return mpz(r(0, n, 0) / (2 * n - 1) ** 2)


def fubini_coefficients(n: int) -> list[mpz]:
    """The c_j of Σ c_j·j^n, which cost little beside the powers."""
    coefficients, binomial = [mpz(0)], mpz(1)
    for i in range(n + 1):
        coefficients.append(2 * coefficients[-1] + (-binomial if i % 2 else binomial))
        binomial = binomial * (n + 1 - i) // (i + 1)
    return coefficients[:0:-1]


def fubini(n: int, integer: type) -> int:
    coefficients = fubini_coefficients(n)
    if integer is not mpz:
        coefficients = [integer(int(c)) for c in coefficients]
    return sum(c * integer(j) ** n for j, c in enumerate(coefficients))


def balance_by_dictionaries(n: int, statistic: str, model: str) -> list[int]:
    """The counts of Colless or Sackin values, one pair of dictionary entries at a time."""
    table = [Counter(), Counter({0: 1})]
    for size in range(2, n + 1):
        counts: dict[int, int] = {}
        for a in range(1, size // 2 + 1):
            b = size - a
            toll = b - a if statistic == "colless" else size
            ways = {"uniform": comb(size, a), "yule": comb(size, a) * comb(size - 2, a - 1)}
            # Everything is counted twice, so that equal sides need no fractions.
            factor = ways.get(model, 1) * (1 if a == b else 2)
            for left, count in table[a].items():
                shift, weight = left + toll, count * factor
                for right, other in table[b].items():
                    counts[shift + right] = counts.get(shift + right, 0) + weight * other
                if a == b and model == "shapes":
                    counts[shift + left] = counts.get(shift + left, 0) + count
        table.append(Counter({value: count // 2 for value, count in counts.items()}))
    return [count for _, count in sorted(table[n].items())]


@cache
def _q(cycles: tuple[int, ...]) -> mpq:
    rests = list(accumulate(reversed(cycles[1:])))
    return mpq(prod(2 * rest - 1 for rest in rests), z(cycles))


def _weighted_choice(rng: random.Random, options: list, weights: list[mpq]):
    point = sum(weights) * mpq(rng.getrandbits(128), 1 << 128)
    return next(option for option, end in zip(options, accumulate(weights)) if point < end)


def _algorithm_2(cycles: tuple[int, ...], rng: random.Random) -> str:
    """The tree alone: leaving out its automorphism only favours this baseline."""
    if cycles == (1,):
        return ""
    parts = Counter(cycles)
    options, weights = [], []
    for taken in product(*(range(times + 1) for times in parts.values())):
        first = tuple(part for part, times in zip(parts, taken) for _ in range(times))
        second = tuple(
            part for part, times in zip(parts, taken) for _ in range(parts[part] - times)
        )
        if first and second:
            options.append((first, second))
            weights.append(_q(first) * _q(second))
    if 1 not in parts:
        options.append((halved := tuple(part // 2 for part in cycles), None))
        weights.append(_q(halved))
    first, second = _weighted_choice(rng, options, weights)
    left = _algorithm_2(first, rng)
    return f"({left},{left if second is None else _algorithm_2(second, rng)})"


def algorithm_3(n: int, rng: random.Random) -> str:
    """The tanglegram sampler of Billey et al., which weighs every binary partition of n."""
    partitions = list(binary_partitions(n))
    weights = [z(cycles) * _q.__wrapped__(cycles) ** 2 for cycles in partitions]
    cycles = _weighted_choice(rng, partitions, weights)
    return f"{_algorithm_2(cycles, rng)}; {_algorithm_2(cycles, rng)};"


def scipy_permutation_test(first, second, permutations: int) -> float:
    """A loop over `cophenet`. Each linkage has the law of a double permutation."""
    import numpy as np
    from scipy.cluster.hierarchy import cophenet

    rng, n = np.random.default_rng(1), len(second) + 1
    fixed = cophenet(first)
    observed = np.corrcoef(fixed, cophenet(second))[0, 1]
    linkage, hits = second.copy(), 0
    for _ in range(permutations):
        clusters, sizes, other_end = rng.permutation(n).tolist(), [], list(range(n))
        pairs = []
        for row, gap in enumerate(rng.permutation(n - 1).tolist()):
            start, end = other_end[gap], other_end[gap + 1]
            pairs.append(clusters[gap : gap + 2])
            sizes.append(end - start + 1)
            other_end[start], other_end[end] = end, start
            clusters[start] = clusters[end] = n + row
        linkage[:, :2], linkage[:, 3] = pairs, sizes
        hits += np.corrcoef(fixed, cophenet(linkage))[0, 1] >= observed
    return float(observed)


def shared_clusters(newick: str) -> list[mpz]:
    """The rooted trees by clusters shared with this one, z being a power of two."""
    n = newick.count(",") + 1
    width = double_fac(2 * n - 3).bit_length()
    closings = [double_fac(max(2 * k - 3, 0)) for k in range(n + 1)]
    open_nodes, closed = [[mpz(1)]], mpz(1)
    for token in re.findall(r"[()]|[^(),;]+", newick):
        if token == "(":
            open_nodes.append([mpz(1)])
        elif token != ")":
            open_nodes[-1].insert(0, mpz(0))
        else:
            child, siblings = open_nodes.pop(), open_nodes[-1]
            closed = sum(map(mul, child, closings))
            child[1] += (closed << width) - closed
            open_nodes[-1] = terms = [mpz(0)] * (len(child) + len(siblings) - 1)
            for i, a in enumerate(siblings):
                for j, b in enumerate(child if a else ()):
                    terms[i + j] += a * b
    return unpack(closed, width)

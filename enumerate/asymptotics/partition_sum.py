"""The number of tanglegrams as a SymPy sum. Importing this loads SymPy.

This is Theorem 1 of Billey, Konvalinka and Matsen (2017), a sum over the partitions of n into
powers of two. SymPy sums only over integers, so the partitions are numbered from 1, and functions
of n and that number describe each. They stay unevaluated until their arguments are integers.
"""

from typing import Any

import sympy as sp

from enumerate.asymptotics.symbolic import j, k, n
from enumerate.exact.cache import memoised
from enumerate.exact.limits import Limit
from enumerate.recurrences import tanglegram

_LIMIT = Limit("evaluating the sum over binary partitions", 40, advice="Use count() instead.")


@memoised
def _partitions(total: int) -> tuple[tuple[int, ...], ...]:
    _LIMIT.check(total)
    return tuple(tanglegram.binary_partitions(total))


def _partition(total: int, number: int) -> tuple[int, ...]:
    """Return the parts, largest first, of the binary partition that has this number."""
    partitions = _partitions(total)
    if not 1 <= number <= len(partitions):
        raise ValueError(f"the binary partitions of {total} are numbered 1 to {len(partitions)}")
    return partitions[number - 1]


class PartitionFunction(sp.Function):  # type: ignore[misc]
    """A function of integers, for which a subclass defines the static method `value`."""

    @classmethod
    def eval(cls, *arguments: Any) -> Any:
        if all(argument.is_Integer for argument in arguments):
            return sp.Integer(int(cls.value(*map(int, arguments))))
        return None


class BinaryPartitions(PartitionFunction):
    """The number of partitions of n into powers of two."""

    @staticmethod
    def value(total: int) -> int:
        return len(_partitions(total))


class Parts(PartitionFunction):
    """The number of parts of binary partition j of n."""

    @staticmethod
    def value(total: int, number: int) -> int:
        return len(_partition(total, number))


class TailSum(PartitionFunction):
    """The sum of the parts of binary partition j of n, from the k-th largest on."""

    @staticmethod
    def value(total: int, number: int, first: int) -> int:
        return sum(_partition(total, number)[first - 1 :])


class CentralizerOrder(PartitionFunction):
    """The number z of permutations that commute with one whose type is binary partition j of n."""

    @staticmethod
    def value(total: int, number: int) -> int:
        return int(tanglegram.z(_partition(total, number)))


def tangled_chains(length: int) -> sp.Expr:
    """Return the number of chains of `length` rooted trees (Theorem 3; Theorem 1 for two trees)."""
    fixed_chains = sp.Product((2 * TailSum(n, j, k) - 1) ** length, (k, 2, Parts(n, j)))
    return sp.Sum(fixed_chains / CentralizerOrder(n, j), (j, 1, BinaryPartitions(n)))

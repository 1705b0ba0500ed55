"""A polynomial in x and y with positive coefficients, kept as the steps that compute it.

`kernels/circuits.py` describes the arrays. At positive x and y, the monomials' shares of the value
are a probability distribution on the pairs of powers, which is called the *tilted law*.
"""

import math
from array import array
from typing import Any, NamedTuple

import gmpy2
import numpy as np
from gmpy2 import mpfr, mpz

from enumerate.exact.limits import Limit
from enumerate.exact.threads import thread_count, threaded_map
from enumerate.kernels import kernels

_ONE, _X, _Y = range(3)
# A term is left out if the tilted law uses it less often than this.
_RARE = 1e-26
# About a twentieth of a second of work, in products of complex numbers.
_PRODUCTS_PER_TASK = 40_000_000
_LEAST_POINTS_PER_TASK = 256


class Circuit:
    """A record of sums of products, each of which is known by the number of its gate."""

    def __init__(self, limit: Limit) -> None:
        self._limit = limit
        self._starts, self._lefts, self._rights = array("i", [0] * 4), array("i"), array("i")
        self._constants = {_ONE: (1.0, 0)}
        self._monomials = {(0, 0): _ONE, (1, 0): _X, (0, 1): _Y}

    def monomial(self, ones: int, changes: int) -> int:
        """Return the gate of x^ones·y^changes."""
        if (ones, changes) not in self._monomials:
            a, b = (ones, 0) if ones and changes else (ones // 2, changes // 2)
            factors = self.monomial(a, b), self.monomial(ones - a, changes - b)
            self._monomials[ones, changes] = self.sum_of_products([factors])
        return self._monomials[ones, changes]

    def constant(self, value: int) -> int:
        """Return a gate that holds a positive integer."""
        gate = self.sum_of_products([])
        self._constants[gate] = _mantissa_and_exponent(mpfr(mpz(value), 53))
        return gate

    def sum_of_products(self, pairs: list[tuple[int, int]]) -> int:
        """Return a gate that adds the products of the pairs of gates."""
        for left, right in pairs:
            self._lefts.append(left)
            self._rights.append(right)
        if len(self._lefts) > self._limit.size:
            self._limit.check(len(self._lefts))
        self._starts.append(len(self._lefts))
        return len(self._starts) - 2

    def at(self, log_x: float, log_y: float) -> "Tilted":
        """Evaluate the last gate at a positive point."""
        gates = len(self._starts) - 1
        mantissas, exponents = array("d", [0]) * gates, array("q", [0]) * gates
        for gate, value in self._constants.items():
            mantissas[gate], exponents[gate] = value
        x, y = math.exp(log_x), math.exp(log_y)
        mantissas[_X], exponents[_X] = _mantissa_and_exponent(x)
        mantissas[_Y], exponents[_Y] = _mantissa_and_exponent(y)
        wiring = self._starts, self._lefts, self._rights
        shares = array("d", [0]) * len(self._lefts)
        kernels.circuits.evaluate_positive(*wiring, mantissas, exponents, shares)
        value = gmpy2.mul_2exp(mpfr(mantissas[-1]), kernels.circuits.UNIT_BITS * exponents[-1])
        return Tilted(x, y, gmpy2.log(value), (*wiring, shares))


def _mantissa_and_exponent(value: Any) -> tuple[float, int]:
    """Split a positive number as the kernel does, without rounding it."""
    bits, fraction = gmpy2.frexp(mpfr(value, 53))
    exponent, rest = divmod(bits - 1, kernels.circuits.UNIT_BITS)
    return math.ldexp(float(fraction), rest + 1), exponent


class Tilted(NamedTuple):
    """A circuit at a positive point, with the logarithm of its value and the kernel's arrays."""

    x: float
    y: float
    log_value: mpfr
    arrays: tuple[Any, Any, Any, Any]

    def moments(self) -> tuple[Any, Any]:
        """Return the mean vector and the covariance matrix of the tilted law."""
        mean_x, mean_y, xx, yy, xy = kernels.circuits.moments(*self.arrays)
        return np.array([mean_x, mean_y], dtype=np.float64), np.array(
            [[xx, xy], [xy, yy]], dtype=np.float64
        )

    def pruned(self) -> tuple["Tilted", float]:
        """Return the circuit without its rare terms, and a bound on the probability they carry."""
        starts, lefts, rights, shares = map(np.asarray, self.arrays)
        uses = np.zeros(len(shares))
        kernels.circuits.expected_uses(*self.arrays, uses)
        kept = uses >= _RARE
        sizes = np.diff(np.concatenate([[0], np.cumsum(kept)])[starts])
        stays = sizes > 0
        stays[: _Y + 1] = True
        # Divided by its value at the positive point, a constant is 1.
        numbers = np.where(stays, np.cumsum(stays) - 1, _ONE).astype(np.intc)
        starts = np.concatenate([[0], np.cumsum(sizes[stays])]).astype(np.intc)
        arrays = starts, numbers[lefts[kept]], numbers[rights[kept]], shares[kept]
        return self._replace(arrays=arrays), 2 * float(uses[~kept].sum())

    @property
    def products(self) -> int:
        """The number of products in one evaluation."""
        return len(self.arrays[1])

    def characteristic(self, x_turns: Any, y_turns: Any) -> Any:
        """Return the tilted law's generating function at pairs of complex numbers of modulus 1."""
        results: Any = np.zeros(len(x_turns), complex)
        step = max(_LEAST_POINTS_PER_TASK // thread_count(), _PRODUCTS_PER_TASK // self.products)

        def evaluate(start: int) -> None:
            xs, ys, out = (a[start : start + step].view(float) for a in (x_turns, y_turns, results))
            kernels.circuits.evaluate_on_torus(*self.arrays, xs, ys, out)

        for _ in threaded_map(evaluate, range(0, len(results), step)):
            pass
        return results

"""Integer polynomials from their values at roots of unity modulo many primes. Loads NumPy.

There a product of polynomials is a product of arrays of machine words, and no digit is lost.
"""

from collections.abc import Callable
from math import isqrt

import numpy as np
from gmpy2 import invert, is_prime, legendre, mpz
from numpy.typing import NDArray

from enumerate.exact.limits import LimitError
from enumerate.exact.progress import track
from enumerate.exact.series import dot

Residues = NDArray[np.uint64]


class Points:
    """The powers of a root of unity modulo `prime`. Their number is a power of two."""

    def __init__(self, prime: int, size: int) -> None:
        self.prime, self.size = prime, size
        base = next(a for a in range(2, prime) if legendre(a, prime) < 0)
        root = pow(base, (prime - 1) // size, prime)
        self._indices = np.arange(size, dtype=np.int64)
        self._powers: Residues = np.ones(1, dtype=np.uint64)
        while len(self._powers) < size:
            later = self.scaled(self._powers, pow(root, len(self._powers), prime))
            self._powers = np.concatenate((self._powers, later))

    def reduced(self, values: Residues) -> Residues:
        # NumPy vectorises the quotient by a constant, but not the remainder.
        prime = np.uint64(self.prime)
        return values - values // prime * prime

    def scaled(self, values: Residues, factor: int) -> Residues:
        return self.reduced(values * np.uint64(factor % self.prime))

    def stretched(self, values: Residues, step: int) -> Residues:
        """The values of f(u^step), from those of f(u)."""
        return values[self._indices * step & self.size - 1]

    def shifted(self, values: Residues, by: int) -> Residues:
        """The values of u^by·f(u)."""
        return self.reduced(values * self.stretched(self._powers, by)) if by else values

    def coefficients(self, values: Residues) -> Residues:
        """The inverse Fourier transform."""
        inverse_powers = self.stretched(self._powers, -1)
        rows: Residues = values.reshape(1, self.size)
        while (half := rows.shape[1] // 2) > 0:
            twiddles = inverse_powers[::half, None][: len(rows)]
            even, odd = rows[:, :half], self.reduced(rows[:, half:] * twiddles)
            rows = self.reduced(np.vstack((even + odd, even + np.uint64(self.prime) - odd)))
        return self.scaled(rows.ravel(), pow(self.size, -1, self.prime))


def interpolated(
    evaluate: Callable[[Points], Residues], degree: int, bound: mpz, summands: int
) -> list[mpz]:
    """The coefficients, from 0 to `bound` each, of the polynomial that `evaluate` computes.

    The primes exceed `summands`, and so many products of two residues add up within 64 bits.
    """
    size = 1 << max(degree, 1).bit_length()
    primes, modulus = [], mpz(1)
    candidate = isqrt(2**64 // summands) // size * size + 1
    while modulus <= bound:
        candidate -= size
        if candidate <= summands:
            raise LimitError("this distribution is too large for the method; sample instead")
        if is_prime(candidate):
            primes.append(candidate)
            modulus *= candidate
    residues = []
    for prime in track(primes, "primes"):
        points = Points(prime, size)
        residues.append(points.coefficients(evaluate(points))[: degree + 1])
    basis = [modulus // prime * invert(modulus // prime, prime) for prime in primes]
    return [
        dot(basis, column.tolist()) % modulus for column in np.array(residues, dtype=np.uint64).T
    ]

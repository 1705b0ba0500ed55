"""Integer polynomials from their values at roots of unity modulo many primes.

At those points a product of polynomials is an elementwise product of arrays of machine words. An
inverse Fourier transform gives the coefficients modulo each prime, and the Chinese remainder
theorem combines them exactly.
"""

from collections.abc import Callable, Iterator
from contextlib import closing
from functools import partial
from itertools import count
from math import isqrt, prod
from typing import Any

from gmpy2 import gcd, invert, is_prime, mpz

from enumerate.exact.limits import LimitError
from enumerate.exact.progress import track
from enumerate.exact.series import dot
from enumerate.exact.workers import shared_results
from enumerate.kernels import kernels

# (the powers of a root of unity, the prime) → the values there. It must pickle.
Evaluate = Callable[[Any, int], Any]

# The kernel's Fourier transform accepts the sizes that have only these prime factors.
_RADICES = (2, 3, 5, 7)
# The kernels need primes below this, and add up products in signed 64-bit words.
_PRIME_BOUND, _SUM_BOUND = 2**30, 2**63


def _has_only_small_factors(k: int) -> bool:
    # No prime occurs in k more often than k has bits.
    return pow(prod(_RADICES), k.bit_length(), k) == 0


def _transform_size(degree: int) -> int:
    """Return the least number of points above `degree` that fills tiles and can be transformed."""
    tile = kernels.modular.TILE
    return next(tile * k for k in count(degree // tile + 1) if _has_only_small_factors(k))


def _primes(size: int, summands: int, avoided: mpz) -> Iterator[int]:
    """Yield the usable primes that have roots of unity of order `size`, largest first."""
    largest = min(_PRIME_BOUND, isqrt(_SUM_BOUND // summands))
    for candidate in range((largest - 2) // size * size + 1, summands, -size):
        if is_prime(candidate) and gcd(avoided, candidate) == 1:
            yield candidate
    raise LimitError("this distribution is too large for the exact method")


def _residues(evaluate: Evaluate, size: int, prime: int) -> tuple[int, Any]:
    """Return the prime and the coefficients of the polynomial modulo that prime."""
    roots = (pow(base, (prime - 1) // size, prime) for base in count(2))
    factors = [radix for radix in _RADICES if size % radix == 0]
    root = next(r for r in roots if all(pow(r, size // factor, prime) != 1 for factor in factors))
    powers = kernels.modular.powers_of(root, size, prime)
    return prime, kernels.modular.coefficients(evaluate(powers, prime), powers, prime)


def interpolated(
    evaluate: Evaluate,
    degree: int,
    bound: mpz,
    summands: int,
    avoided: mpz = 1,
    scale: Any = 1,
    lowest: int = 0,
) -> list[mpz]:
    """Return the coefficients of `scale` times the polynomial of `evaluate`, each up to `bound`.

    Its powers run from `lowest`, which may be negative, to `lowest + degree`. The primes are such
    that `summands` products of two residues add up within 63 bits, and none divides `avoided`.
    """
    size, primes, modulus = _transform_size(degree), [], mpz(1)
    for prime in _primes(size, summands, avoided * scale.denominator):
        primes.append(prime)
        if (modulus := modulus * prime) > bound:
            break
    with closing(shared_results(partial(_residues, evaluate, size), primes)) as found:
        residues = dict(track(found, "primes", len(primes)))
    basis = [
        modulus // p * (invert(modulus // p * scale.denominator, p) * scale.numerator % p)
        for p in residues
    ]
    # At roots of unity, the powers count modulo the number of points.
    start = lowest % size
    columns = zip(
        *((values[start:] + values[:start])[: degree + 1] for values in residues.values())
    )
    return [dot(basis, column) % modulus for column in columns]

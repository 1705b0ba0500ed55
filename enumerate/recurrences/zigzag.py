"""The zigzag numbers E(n), which count alternating permutations, by their Dirichlet series.

With s = n + 1, E(n) = 2·n!·(2/π)^s·L, where L = Σ χ(k)/k^s over odd k. For even n, χ(k) is −1 if
k ≡ 3 (mod 4), and otherwise it is 1. The series is summed in fixed point, and the result is
rounded. docs/methods.md proves that the rounding is right.
"""

from collections.abc import Iterator
from itertools import accumulate, count
from math import lgamma, log, log2, pi

from gmpy2 import bit_scan1, fac, gcd, isqrt, mpz, next_prime, primorial, xmpz

from enumerate.exact.progress import track

# The error bounds hold from this n on. Smaller numbers come from Seidel's triangle.
_FIRST_BY_SERIES = 64
# Bits kept beyond the last one that is needed. The errors spoil fewer than 3·log2(n) of them.
_GUARD_BITS = 64
# The terms of a table's series are shortened once they have this many bits to spare.
_SPARE_BITS = 256


def _by_triangle(n: int) -> list[mpz]:
    """Return E(0) to E(n) from Seidel's triangle, in which each row sums the last backwards."""
    numbers, row = [mpz(1)], [mpz(1)]
    for _ in range(n):
        row = list(accumulate(reversed(row), initial=mpz(0)))
        numbers.append(row[-1])
    return numbers


def _bits_of(n: int) -> int:
    """Return the number of bits of E(n), give or take one."""
    return int(lgamma(n + 1) / log(2) + (n + 1) * log2(2 / pi)) + 2


def _fixed_pi(precision: int) -> mpz:
    """Return π·2^precision to within 2, by the Chudnovskys' series, which is quicker than MPFR.

    426880·√10005/π = Σ (−1)^k·(6k)!·(13591409 + 545140134k)/((3k)!·k!³·640320^(3k)).
    """

    def split(first: int, stop: int) -> tuple[mpz, mpz, mpz]:
        """Return the product of these terms' ratios as p/q, and their sum as t/q."""
        if stop - first == 1:
            k = mpz(first)
            p = -24 * (6 * k - 5) * (2 * k - 1) * (6 * k - 1)
            return p, (640320 * k) ** 3, p * (13591409 + 545140134 * k)
        middle = (first + stop) // 2
        (p, q, t), (later_p, later_q, later_t) = split(first, middle), split(middle, stop)
        return p * later_p, q * later_q, t * later_q + p * later_t

    # The series alternates, and each ratio is below 1728/640320³ < 2^−47.
    _, q, t = split(1, precision // 47 + 4)
    return 426880 * isqrt(mpz(10005) << 2 * precision) * q // (13591409 * q + t)


def _power(base: mpz, exponent: int, precision: int) -> tuple[mpz, int]:
    """Return m and e for which m·2^e is base^exponent, cut to `precision` bits at each step."""
    mantissa, shift = base, 0
    for bit in bin(exponent)[3:]:
        mantissa *= mantissa
        if bit == "1":
            mantissa *= base
        excess = max(mantissa.bit_length() - precision, 0)
        mantissa, shift = mantissa >> excess, 2 * shift + excess
    return mantissa, shift


def _over_power(value: mpz, base: int, exponent: int) -> mpz:
    """Return value/base^exponent to within 2, from only the bits of the power that matter."""
    quotient_bits = max(value.bit_length() - int(exponent * log2(base)), 0)
    mantissa, shift = _power(mpz(base), exponent, quotient_bits + _GUARD_BITS)
    return (value >> shift) // mantissa


def _amplitude(n: int, fixed_pi: mpz, precision: int, shift: int) -> mpz:
    """Return 2^shift·2·n!·(2/π)^(n + 1), given π to `precision` binary places."""
    mantissa, exponent = _power(fixed_pi, n + 1, precision)
    shift += 1 + (n + 1) * (precision + 1) - exponent
    return (fac(n) << shift) // mantissa


def _known_divisor(n: int) -> mpz:
    """Return a divisor of E(n), which spares as many bits of precision as it has.

    For odd n and s = n + 1, E(n) = 2^s·(2^s − 1)·|B(s)|/s. By the theorem of von Staudt and
    Clausen, the denominator of the Bernoulli number B(s) is a product of distinct primes ≤ s + 1.
    """
    if n % 2 == 0:
        return mpz(1)
    s = n + 1
    multiple = ((mpz(1) << s) - 1) << s
    return multiple // gcd(multiple, s * primorial(s + 1))


def number(n: int) -> mpz:
    """Return E(n), from the Euler product 1/L = Π (1 − χ(p)/p^s) over the odd primes."""
    if n < _FIRST_BY_SERIES:
        return _by_triangle(n)[n]
    s, divisor = n + 1, _known_divisor(n)
    precision = _bits_of(n) - divisor.bit_length() + _GUARD_BITS
    primes = [3]
    while s * log2(primes[-1]) < precision:
        primes.append(int(next_prime(primes[-1])))
    product = mpz(1) << precision
    for p in track(primes, "Euler product"):
        term = _over_power(product, p, s)
        product += term if n % 2 == 0 and p % 4 == 3 else -term
    amplitude = _amplitude(n, _fixed_pi(precision), precision, precision + 1)
    doubled_quotient = amplitude // (product * divisor)
    return ((doubled_quotient + 1) >> 1) * divisor


def _descending(top: int) -> Iterator[mpz]:
    """Yield E(top), E(top − 2) and so on, down to `_FIRST_BY_SERIES`.

    From one to the next, term k of the series is multiplied by k², which is a small number. For
    odd n the series gives E(n)/2^s, since nearly s factors of E(n) are twos.
    """
    is_odd = top % 2 == 1
    unit_bits = top + 1 if is_odd else 0
    pi_bits = _bits_of(top) - unit_bits + 2 * _GUARD_BITS
    fixed_pi = _fixed_pi(pi_bits)
    amplitude = _amplitude(top, fixed_pi, pi_bits, _GUARD_BITS - unit_bits)
    # This is π² or π²/4, to `pi_bits` binary places.
    ratio = fixed_pi**2 >> (pi_bits if is_odd else pi_bits + 2)

    # terms[i] is 2^precision/k^s for k = 2i + 3. An xmpz is multiplied in place.
    precision = amplitude.bit_length()
    one = mpz(1) << precision
    terms = []
    for k in count(3, 2):
        if not (first_value := _over_power(one, k, top + 1)):
            break
        terms.append(xmpz(first_value))
    squares = [mpz(2 * i + 3) ** 2 for i in range(len(terms))]

    for n in range(top, _FIRST_BY_SERIES - 1, -2):
        bits = amplitude.bit_length()
        while terms[-1].bit_length() <= precision - bits:
            terms.pop()
        if precision - bits >= _SPARE_BITS:
            for term in terms:
                term >>= precision - bits
            precision = bits
        threes, fives = _total(terms[::2]), _total(terms[1::2])
        rest = (fives + threes if is_odd else fives - threes) >> precision - bits
        # |L − 1| < 2^−ignored, so the last bits of the amplitude add less than 1 to the product.
        ignored = 3 * n // 2
        value = amplitude + ((amplitude >> ignored) * rest >> bits - ignored)
        if is_odd:
            places = bit_scan1(n + 1) + 1
            yield _rounded(value, _GUARD_BITS - places) << n + 1 - places
        else:
            yield _rounded(value, _GUARD_BITS)
        amplitude = (amplitude * (ratio >> pi_bits - bits) >> bits) // (n * (n - 1))
        for term, square in zip(terms, squares):
            term *= square


def _total(terms: list[xmpz]) -> mpz:
    """Add up decreasing terms in place, from the smallest, so that the sum stays short."""
    total = xmpz(0)
    for term in reversed(terms):
        total += term
    return mpz(total)


def _rounded(value: mpz, places: int) -> mpz:
    """Return the integer nearest to value/2^places."""
    return ((value >> places - 1) + 1) >> 1


def table(n: int) -> list[mpz]:
    """Return E(0) to E(n)."""
    if n <= _FIRST_BY_SERIES:
        return _by_triangle(n)
    series = _descending(n), _descending(n - 1)
    steps = track(range(n + 1 - _FIRST_BY_SERIES), "zigzag numbers")
    descending = [next(series[step % 2]) for step in steps]
    return _by_triangle(_FIRST_BY_SERIES - 1) + descending[::-1]

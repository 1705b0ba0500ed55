"""Big-integer arithmetic on power series, sums and linear recurrences.

A series is the list of its coefficients, from the constant term. Products use Kronecker
substitution: each series is packed into one integer, with a fixed number of bits for each term.
"""

from collections.abc import Callable, Iterable, Iterator, Sequence
from functools import cache
from itertools import accumulate
from math import isqrt, prod
from operator import mul

from gmpy2 import divexact, f_mod_2exp, mpq, mpz, pack, unpack

from enumerate.exact.progress import track

# (a, b, c) of the recurrence c·u(n) = a·u(n − 1) + b·u(n − 2).
ThreeTermRule = Callable[[int], tuple[int, int, int]]
# From this many bits on, a product of series is evaluated at two points.
_TWO_POINT_BITS = 50_000
# Binary splitting takes this many steps one by one, while the numbers are still small.
_DIRECT_STEPS = 32
# A hypergeometric sum is reduced to integers this many times. The value was found by timing.
_REDUCTIONS = 8


def dot(left: Iterable[mpz], right: Iterable[mpz]) -> mpz:
    """Return the sum of the products of corresponding terms, stopping at the shorter input."""
    return sum(map(mul, left, right), mpz(0))


def balanced_product(factors: Sequence[mpz]) -> mpz:
    """Multiply the factors in a balanced tree, so that the operands have similar sizes."""
    while len(factors) > 1:
        factors = [prod(factors[i : i + 2]) for i in range(0, len(factors), 2)]
    return prod(factors, start=mpz(1))


def unpacked(packed: mpz, width: int, length: int) -> list[mpz]:
    """Return the first `length` coefficients of a series packed with `width` bits to a term."""
    coefficients = unpack(f_mod_2exp(packed, width * length), width)
    return coefficients + [mpz(0)] * (length - len(coefficients))


def signed_digits(packed: mpz, width: int, length: int) -> list[mpz]:
    """Unpack `length` coefficients of either sign, whose magnitudes fit in `width` − 1 bits."""
    half = mpz(1) << width - 1
    return [
        digit - half for digit in unpacked(packed + pack([half] * length, width), width, length)
    ]


def signed_pack(terms: Sequence[mpz], width: int) -> mpz:
    """Return the value at 2^width of a polynomial with coefficients of either sign."""
    if min(terms) >= 0:
        return pack(list(terms), width)
    return pack([max(t, 0) for t in terms], width) - pack([max(-t, 0) for t in terms], width)


def _at_two_points(terms: Sequence[mpz], bits: int) -> tuple[mpz, mpz]:
    """Return the values at 2^bits and −2^bits of a polynomial with at least two terms."""
    even, odd = signed_pack(terms[::2], 2 * bits), signed_pack(terms[1::2], 2 * bits) << bits
    return even + odd, even - odd


def multiply(left: Sequence[mpz], right: Sequence[mpz], length: int) -> list[mpz]:
    """Return the first `length` terms of the product of two series, by integer products."""
    # Only the terms that are kept must fit: the later ones overflow upwards.
    sizes = list(accumulate((term.bit_length() for term in right[:length]), max))
    width = length.bit_length() + 1
    width += max(
        term.bit_length() + sizes[min(length - 1 - i, len(sizes) - 1)]
        for i, term in enumerate(left[:length])
    )
    unpack_terms = unpacked if min(min(left), min(right)) >= 0 else signed_digits
    if min(len(left), len(right), length) < 2 or width * length < _TWO_POINT_BITS:
        packed = signed_pack(left[:length], width)
        packed *= packed if right is left else signed_pack(right[:length], width)
        return unpack_terms(packed, width, length)
    # Two products of half the size cost less than one. Their sum holds the even terms, and their
    # difference holds the odd ones.
    half = (width + 1) // 2
    plus, minus = _at_two_points(left[:length], half)
    factors = (plus, minus) if right is left else _at_two_points(right[:length], half)
    plus, minus = plus * factors[0], minus * factors[1]
    product = [mpz(0)] * length
    product[::2] = unpack_terms((plus + minus) >> 1, 2 * half, (length + 1) // 2)
    product[1::2] = unpack_terms((plus - minus) >> (half + 1), 2 * half, length // 2)
    return product


def stretched(series: Sequence[mpz], step: int, length: int) -> list[mpz]:
    """Return the first `length` terms of f(x^step), where f is the given series."""
    result = [mpz(0)] * length
    result[::step] = series[: (length + step - 1) // step]
    return result


def binomials(n: int) -> Iterator[mpz]:
    """Yield C(n, 0), C(n, 1), ..., C(n, n)."""
    value = mpz(1)
    for k in range(n + 1):
        yield value
        value = divexact(value * (n - k), k + 1)


def power_sum(coefficients: list[mpz], exponent: int) -> mpz:
    """Return Σ c[j]·j^exponent for an exponent of at least 1, destroying the list c.

    Going down, c[j]·p^exponent is folded into c[j/p] for the least prime p that divides j.
    So only primes are raised to the power, and half of the products are shifts.
    """
    last = len(coefficients) - 1
    least_factor = list(range(last + 1))
    for p in range(isqrt(last), 1, -1):
        least_factor[p * p :: p] = [p] * len(range(p * p, last + 1, p))
    power = cache(lambda p: mpz(p) ** exponent)
    for j in track(range(last, 1, -1), "power sum"):
        coefficient, p = coefficients.pop(), least_factor[j]
        if coefficient and p == 2:
            coefficients[j // 2] += coefficient << exponent
        elif coefficient:
            coefficients[j // p] += coefficient * (mpz(p) ** exponent if p == j else power(p))
    return coefficients[1]


def three_term_table(initial: Sequence[int], rule: ThreeTermRule, n: int) -> list[mpz]:
    """Return terms 0 to n of a three-term recurrence with polynomial coefficients."""
    terms = [mpz(term) for term in initial]
    for i in range(len(terms), n + 1):
        a, b, c = rule(i)
        # Adding zero would copy the whole number.
        terms.append(divexact(a * terms[-1] + b * terms[-2] if b else a * terms[-1], c))
    return terms[: n + 1]


def three_term_value(initial: Sequence[int], rule: ThreeTermRule, n: int) -> mpz:
    """Return term n of a three-term recurrence, by binary splitting of its matrix product."""

    def matrix(first: int, last: int) -> tuple[mpz, mpz, mpz, mpz, mpz]:
        if first == last:
            x, y, divisor = map(mpz, rule(first))
            return x, y, divisor, mpz(0), divisor
        middle = (first + last) // 2
        e, f, g, h, earlier = matrix(first, middle)
        a, b, c, d, later = matrix(middle + 1, last)
        return a * e + b * g, a * f + b * h, c * e + d * g, c * f + d * h, earlier * later

    if n < len(initial):
        return mpz(initial[n])
    a, b, _, _, divisor = matrix(len(initial), n)
    return divexact(a * initial[-1] + b * initial[-2], divisor)


def hypergeometric_sum(first: mpz, ratios: Sequence[tuple[int, int]]) -> mpz:
    """Sum integer terms, given the first and each ratio of neighbours as (numerator, denominator).

    Binary splitting over all the ratios would build numbers far longer than the sum. So it runs
    over a few stretches, and an exact division after each one brings the numbers back to size.

    >>> hypergeometric_sum(mpz(1), [(10 - k, k + 1) for k in range(10)])
    mpz(1024)
    """

    def split(steps: Sequence[tuple[int, int]]) -> tuple[mpz, mpz, mpz]:
        """Return p, q and s, where the steps multiply to p/q and partial products sum to s/q."""
        if len(steps) <= _DIRECT_STEPS:
            p, q, s = mpz(1), mpz(1), mpz(0)
            for numerator, denominator in steps:
                p, q = p * numerator, q * denominator
                s = s * denominator + p
            return p, q, s
        middle = len(steps) // 2
        (p, q, s), (later_p, later_q, later_s) = split(steps[:middle]), split(steps[middle:])
        return p * later_p, q * later_q, s * later_q + p * later_s

    total = term = first
    length = max(len(ratios) // _REDUCTIONS + 1, _DIRECT_STEPS)
    for start in range(0, len(ratios), length):
        p, q, s = split(ratios[start : start + length])
        total, term = total + divexact(term * s, q), divexact(term * p, q)
    return total


def harmonic(n: int, power: int = 1) -> mpq:
    """Return 1 + 1/2^power + ... + 1/n^power exactly, by binary splitting."""

    def between(first: int, stop: int) -> mpq:
        if stop - first <= 16:
            return sum((mpq(1, i**power) for i in range(first, stop)), mpq(0))
        middle = (first + stop) // 2
        return between(first, middle) + between(middle, stop)

    return between(1, n + 1)

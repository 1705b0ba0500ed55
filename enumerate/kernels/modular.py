"""Evaluate polynomials at roots of unity modulo a prime below 2^30, and interpolate them.

Residues are in Montgomery's form, that is, multiplied by 2^32, so that no product needs a division.
`powers` lists all the powers of one root of unity, which are the points. A *tile* is the values of
one polynomial at `TILE` consecutive points, and tables are arrays of tiles.
"""

from typing import Any

import cython

from enumerate.kernels.words import (
    Constant,
    Flag,
    Int,
    Ints,
    Long,
    Longs,
    Nothing,
    Residues,
    Word,
    Words,
    zeros,
)

# This many points go through the recurrence together, and their table stays in the cache.
_TILE = cython.declare(Constant, 32)
TILE = _TILE
_LOW_HALF = cython.declare(cython.uint, 2**32 - 1)


@cython.cfunc
@cython.inline
@cython.nogil
@cython.exceptval(check=False)
def _reduced(value: Word, prime: cython.uint, negated_inverse: cython.uint) -> cython.uint:
    """Return a residue of value/2^32 that is less than value/2^32 + prime."""
    low: cython.uint = value & _LOW_HALF
    factor: cython.uint = (low * negated_inverse) & _LOW_HALF
    return (value + cython.cast(Word, factor) * prime) >> 32


@cython.cfunc
@cython.inline
@cython.nogil
@cython.exceptval(check=False)
def _times(a: cython.uint, b: cython.uint, prime: cython.uint, inverse: cython.uint) -> cython.uint:
    """Return the product of two residues in Montgomery's form, fully reduced."""
    value: cython.uint = _reduced(cython.cast(Word, a) * b, prime, inverse)
    return value - prime if value >= prime else value


def _negated_inverse(modulus: int) -> int:
    """Return −1/modulus modulo 2^32, which the other functions take as `inverse`."""
    return -pow(modulus, -1, 1 << 32) % (1 << 32)


def powers_of(root: Word, size: Int, prime: Word) -> Any:
    """Return the first `size` powers of `root`, in Montgomery's form."""
    result = zeros("I", size)
    powers: Residues = result
    one: Word = 1
    with cython.nogil:
        powers[0] = (one << 32) % prime
        for i in range(1, size):
            powers[i] = powers[i - 1] * root % prime
    return result


def split_values(
    powers: Residues,
    first: Int,
    count: Int,
    modulus: int,
    smaller: Longs,
    larger: Longs,
    pairs: Longs,
    scales: Residues,
    size_scales: Residues,
    with_twins: Flag,
) -> Any:
    """Evaluate Q_n at `count` tiles of points from `first`, where Q_1 = scales[1] and

        Q_m = Σ (scales[m] + size_scales[m]·a·b)·u^toll·Q_a·Q_b

    over the ordered splits of m, a ≤ b being the two sizes. The toll is smaller[a] + larger[b],
    plus an entry of `pairs`, which lists the splits by m and then by a. `pairs` and `size_scales`
    may be empty. With twins the sum also has u^toll·Q_a(u²) for m = 2a.
    """
    n: Int = len(scales) - 1
    size: Int = len(powers)
    prime: cython.uint = modulus
    inverse: cython.uint = _negated_inverse(modulus)
    terms: Int = 2 if len(size_scales) else 1
    result = zeros("I", count * _TILE)
    values: Residues = result
    # For each term and size, a tile of Q times its toll as the smaller side, and as the larger.
    lefts: Residues = zeros("I", terms * (n + 1) * _TILE)
    rights: Residues = zeros("I", terms * (n + 1) * _TILE)
    # The smaller sides of the present size, times their entries of `pairs`.
    paid: Residues = zeros("I", len(lefts)) if len(pairs) else lefts
    # Q itself, at the present points and at their squares. The two halves swap at each depth.
    table: Residues = zeros("I", 2 * (n + 1) * _TILE)
    sums: Words = zeros("Q", _TILE)
    deepest: Int = 0
    while with_twins and n >> deepest > 1:
        deepest += 1
    with cython.nogil:
        for tile in range(count):
            for depth in range(deepest, -1, -1):
                point: Long = (first + tile * _TILE) << depth
                for m in range(1, (n >> depth) + 1):
                    row: Int = ((depth & 1) * (n + 1) + m) * _TILE
                    for k in range(_TILE):
                        table[row + k] = scales[1] if m == 1 else 0
                    for term in range(terms if m > 1 else 0):
                        base: Int = term * (n + 1)
                        for a in range(1, m // 2 + 1 if len(pairs) else 0):
                            at: Int = (base + a) * _TILE
                            toll: Long = pairs[(m - 1) * (m - 1) // 4 + a - 1]
                            _shift(lefts, at, paid, at, powers, point, depth, toll, prime, inverse)
                        _convolve(paid, rights, base, m, sums)
                        scale: cython.uint = size_scales[m] if term else scales[m]
                        for k in range(_TILE):
                            total: cython.uint = _reduced(sums[k], prime, inverse)
                            total = table[row + k] + _times(total, scale, prime, inverse)
                            table[row + k] = total - prime if total >= prime else total
                    if with_twins and m % 2 == 0:
                        twin: Int = ((1 - (depth & 1)) * (n + 1) + m // 2) * _TILE
                        toll = pairs[m * m // 4 - 1] if len(pairs) else 0
                        toll = (toll + smaller[m // 2] + larger[m // 2]) % size
                        _shift(table, twin, lefts, 0, powers, point, depth, toll, prime, inverse)
                        for k in range(_TILE):
                            total = table[row + k] + _times(lefts[k], scales[m], prime, inverse)
                            table[row + k] = total - prime if total >= prime else total
                    at = m * _TILE
                    _shift(table, row, rights, at, powers, point, depth, larger[m], prime, inverse)
                    if 2 * m <= n:
                        toll = smaller[m]
                        _shift(table, row, lefts, at, powers, point, depth, toll, prime, inverse)
                    if terms == 2:
                        scale = (cython.cast(Word, m) << 32) % prime
                        for k in range(at, at + _TILE):
                            lefts[(n + 1) * _TILE + k] = _times(lefts[k], scale, prime, inverse)
                            rights[(n + 1) * _TILE + k] = _times(rights[k], scale, prime, inverse)
            for k in range(_TILE):
                values[tile * _TILE + k] = _times(table[n * _TILE + k], 1, prime, inverse)
    return result


@cython.cfunc
@cython.inline
@cython.nogil
@cython.exceptval(check=False)
def _convolve(lefts: Residues, rights: Residues, base: Int, m: Int, sums: Words) -> Nothing:
    """Set `sums` to the unreduced tile of Σ left_a·right_b over the ordered splits of m."""
    for k in range(_TILE):
        sums[k] = 0
    for a in range(1, (m + 1) // 2):
        left: Int = (base + a) * _TILE
        right: Int = (base + m - a) * _TILE
        for k in range(_TILE):
            sums[k] += cython.cast(Word, lefts[left + k]) * rights[right + k]
    middle: Int = (base + m // 2) * _TILE
    for k in range(_TILE):
        sums[k] *= 2
    for k in range(_TILE if m % 2 == 0 else 0):
        sums[k] += cython.cast(Word, lefts[middle + k]) * rights[middle + k]


@cython.cfunc
@cython.inline
@cython.nogil
@cython.exceptval(check=False)
def _shift(
    source: Residues,
    start: Int,
    target: Residues,
    at: Int,
    powers: Residues,
    point: Long,
    depth: Int,
    toll: Long,
    prime: cython.uint,
    inverse: cython.uint,
) -> Nothing:
    """Set the tile of `target` at `at` to the tile of `source` at `start` times u^toll.

    The points u are the powers with the exponents point, point + 2^depth, and so on.
    """
    size: Int = len(powers)
    index: Int = point % size * toll % size
    step: Int = (toll << depth) % size
    for k in range(_TILE):
        target[at + k] = powers[index]
        index += step - size if index + step >= size else step
    for k in range(_TILE):
        target[at + k] = _times(source[start + k], target[at + k], prime, inverse)


def coefficients(values: Residues, powers: Residues, modulus: int) -> Any:
    """Return the coefficients of the polynomial that has these values at the points.

    This is the inverse Fourier transform by Stockham's passes, which alternate between the two
    halves of one array. The number of points must have only small prime factors.
    """
    size: Int = len(powers)
    prime: cython.uint = modulus
    inverse: cython.uint = _negated_inverse(modulus)
    scale: cython.uint = (pow(size, -1, modulus) << 32) % modulus
    result = zeros("I", 2 * size)
    both: Residues = result
    source: Int = 0
    done: Int = 1
    radix: Int = 2
    with cython.nogil:
        for i in range(size):
            both[i] = _times(values[i], scale, prime, inverse)
        while done < size:
            while size // done % radix:
                radix += 1
            rest: Int = size // done // radix
            for frequency in range(done * radix):
                at: Int = size - source + frequency * rest
                for i in range(rest):
                    both[at + i] = 0
                for part in range(radix):
                    turn: Long = cython.cast(Long, frequency) * part * rest % size
                    twiddle: cython.uint = powers[size - turn if turn else 0]
                    start: Int = source + (frequency % done * radix + part) * rest
                    for i in range(rest):
                        total: cython.uint = _times(both[start + i], twiddle, prime, inverse)
                        total += both[at + i]
                        both[at + i] = total - prime if total >= prime else total
            source, done = size - source, done * radix
    return result[source : source + size]


def shared_cluster_values(arities: Ints, powers: Residues, modulus: int) -> Any:
    """Evaluate the polynomial of `recurrences.shared_clusters` for a tree of n > 1 leaves.

    The stack has a polynomial in y for each subtree that is not a leaf, with a tile for each
    coefficient and the highest power first. `closings[m]` is (2m − 3)!!.
    """
    n: Int = len(arities)
    prime: cython.uint = modulus
    inverse: cython.uint = _negated_inverse(modulus)
    result = zeros("I", len(powers))
    values: Residues = result
    stack: Residues = zeros("I", 2 * (n + 1) * _TILE)
    sums: Words = zeros("Q", _TILE)
    sizes: Ints = zeros("i", n + 1)
    closings: Residues = zeros("I", n + 2)
    with cython.nogil:
        closings[1] = powers[0]
        for m in range(2, n + 2):
            closings[m] = cython.cast(Word, closings[m - 1]) * (2 * m - 3) % prime
        for tile in range(len(powers) // _TILE):
            top: Int = 0
            end: Int = 0
            for node in range(n - 1, -1, -1):
                size: Int = 0
                leaves: Int = 0
                for _ in range(arities[node]):
                    top -= 1
                    if size and sizes[top]:
                        _multiply(stack, end, sizes[top], size, sums, prime, inverse)
                    size, leaves = size + sizes[top], leaves + (sizes[top] == 0)
                for k in range(end * _TILE, (end + leaves) * _TILE):
                    stack[k] = powers[0] if not size and k < (end + 1) * _TILE else 0
                size, end = size + leaves, end + leaves
                sizes[top], top = size, top + 1
                for k in range(_TILE):
                    sums[k] = 0
                for m in range(2, size + 1):
                    closing: cython.uint = closings[m]
                    at: Int = (end - m) * _TILE
                    for k in range(_TILE):
                        sums[k] += cython.cast(Word, closing) * stack[at + k]
                for k in range(_TILE if size else 0):
                    x: cython.uint = powers[tile * _TILE + k] + (prime - powers[0]) if node else 1
                    total: cython.uint = _reduced(sums[k], prime, inverse)
                    stack[(end - 1) * _TILE + k] = _times(
                        total, x - prime if x >= prime else x, prime, inverse
                    )
            for k in range(_TILE):
                values[tile * _TILE + k] = stack[(end - 1) * _TILE + k]
    return result


@cython.cfunc
@cython.inline
@cython.nogil
@cython.exceptval(check=False)
def _multiply(
    stack: Residues, end: Int, a: Int, b: Int, sums: Words, prime: cython.uint, inverse: cython.uint
) -> Nothing:
    """Replace the last two polynomials, of a and b terms, by their product of a + b terms."""
    first: Int = end - a - b
    for term in range(a + b):
        for k in range(_TILE):
            sums[k] = 0
        for i in range(max(0, term - b + 1), min(a, term + 1)):
            left: Int = (first + i) * _TILE
            right: Int = (first + a + term - i) * _TILE
            for k in range(_TILE):
                sums[k] += cython.cast(Word, stack[left + k]) * stack[right + k]
        at: Int = (end + term) * _TILE
        for k in range(_TILE):
            total: cython.uint = _reduced(sums[k], prime, inverse)
            stack[at + k] = total
    for k in range((a + b) * _TILE):
        stack[first * _TILE + k] = stack[end * _TILE + k]

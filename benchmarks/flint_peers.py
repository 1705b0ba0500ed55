"""The fastest ways that we found to count with python-flint. A table starts at one leaf."""

from collections.abc import Callable

from flint import ctx, fmpq_series, fmpz, fmpz_poly, fmpz_series

from benchmarks import baselines

factorial = fmpz.fac_ui


def labeled_binary(n: int) -> fmpz:
    return fmpz(n).rising(n - 1) >> n - 1


def catalan(n: int) -> fmpz:
    return fmpz.bin_uiui(2 * n - 2, n - 1) // n


def ranked(n: int) -> fmpz:
    return n * factorial(n - 1) ** 2 >> n - 1


def strong_schroeder(n: int) -> fmpz:
    return factorial(n) >> 1


def zigzag(n: int) -> fmpz:
    """Return the zigzag number of an even index."""
    return abs(fmpz.euler_number(n))


def fubini(n: int) -> int:
    return baselines.fubini(n, fmpz)


def _variable(length: int) -> fmpq_series:
    ctx.cap = length
    return fmpq_series([0, 1], prec=length)


def _times_factorials(series: fmpq_series) -> list[fmpz]:
    denominator = series.denom()
    return [c * factorial(m) // denominator for m, c in enumerate(series.numer().coeffs())]


def fubini_table(n: int) -> list[fmpz]:
    return _times_factorials(1 / (2 - _variable(n).exp()))


def labeled_multifurcating(n: int) -> fmpz:
    """Apply Lagrange's inversion formula to x = 2t + 1 − e^t."""
    t = _variable(n + 1)
    power = (((2 * t + 1 - t.exp()) / t).log() * -n).exp()
    return (power[n - 1] * factorial(n - 1)).p


def _newton(n: int, correction: Callable[[fmpq_series, fmpq_series], fmpq_series]) -> fmpq_series:
    """Find T = x + ... up to x^n. Subtracting correction(T, x) doubles the known terms."""
    if n == 1:
        return _variable(2)
    known = _newton(n // 2, correction)
    x = _variable(n + 1)
    series = fmpq_series(known.numer().coeffs(), known.denom(), prec=n + 1)
    return series - correction(series, x)


def _stretched(series: fmpq_series, step: int) -> fmpq_series:
    """Substitute x^step for x in a series with integer coefficients."""
    kept = fmpz_poly(series.numer().coeffs()[: ctx.cap // step + 1])
    return fmpq_series(fmpz_series(kept.inflate(step), prec=ctx.cap))


def labeled_multifurcating_table(n: int) -> list[fmpz]:
    """Solve 2T + 1 − e^T = x by Newton's method, which is far quicker than `reversion`."""

    def correction(trees: fmpq_series, x: fmpq_series) -> fmpq_series:
        forests = trees.exp()
        return (2 * trees + 1 - forests - x) / (2 - forests)

    return _times_factorials(_newton(n, correction))[1:]


def binary_shapes(n: int) -> list[fmpz]:
    """Use B(x) = 1 − √(1 − 2x − B(x²)), doubling the length each time."""
    if n <= 1:
        return [fmpz(1)]
    radicand = [1, -2, *[0] * (n - 1)]
    radicand[2::2] = [-b for b in binary_shapes(n // 2)]
    ctx.cap = n + 1
    return [-b for b in fmpq_series(radicand, prec=n + 1).sqrt().numer().coeffs()[1:]]


def multifurcating_shapes(n: int) -> list[fmpz]:
    """Solve 2A + 1 − MSET(A) = x by Newton's method."""

    def correction(shapes: fmpq_series, x: fmpq_series) -> fmpq_series:
        by_divisors = [fmpz(0)] * ctx.cap
        for m, count in enumerate(shapes.numer().coeffs()[1:], 1):
            for multiple in range(m, ctx.cap, m):
                by_divisors[multiple] += m * count
        forests = fmpq_series(by_divisors[1:], prec=ctx.cap).integral().exp()
        return (2 * shapes + 1 - forests - x) / (2 - forests)

    return _newton(n, correction).numer().coeffs()[1:]


def galled_shapes(n: int) -> list[fmpz]:
    """Solve T = x + pairs(T) + T·(pairs(S) + S), where S = T/(1 − T), by Newton's method."""

    def correction(trees: fmpq_series, x: fmpq_series) -> fmpq_series:
        paths = trees / (1 - trees)
        square = paths * paths
        galls = (square + _stretched(paths, 2)) / 2 + paths
        excess = x + (trees * trees + _stretched(trees, 2)) / 2 + trees * galls - trees
        return excess / (trees + galls + paths * (square + 2 * paths + 1) - 1)

    return _newton(n, correction).numer().coeffs()[1:]


def unrooted_binary_shapes(n: int) -> list[fmpz]:
    """Apply Otter's dissimilarity formula to the rooted shapes."""
    b = fmpq_series([0, *binary_shapes(n)], prec=n + 1)
    x, halves = _variable(n + 1), _stretched(b, 2)
    thrice = 2 * x * b - b + 2 * halves + b * halves + _stretched(b, 3)
    return [fmpz(1), fmpz(1), *(count // 3 for count in thrice.numer().coeffs()[3:])]


def unrooted_multifurcating_shapes(n: int) -> list[fmpz]:
    """Apply Otter's dissimilarity formula, (1 + x)·A − A², to the rooted shapes."""
    a = fmpq_series([0, *multifurcating_shapes(n)], prec=n + 1)
    return ((1 + _variable(n + 1)) * a - a * a).numer().coeffs()[1:]


def planar_tanglegrams(n: int) -> list[fmpz]:
    """Solve F = A(2x + F(x²) − F), where A counts pairs of plane trees, by Newton's method."""
    pairs = [0, *(catalan(m) ** 2 for m in range(1, n + 1))]

    def correction(series: fmpq_series, x: fmpq_series) -> fmpq_series:
        inner = 2 * x + _stretched(series, 2) - series
        composed = fmpq_series(pairs, prec=ctx.cap)(inner)
        # The chain rule gives A′ without a second composition. Its last term is not needed.
        slope = composed.derivative() / inner.derivative()
        return (series - composed) / (1 + fmpq_series(slope.coeffs(), prec=ctx.cap))

    return _newton(n, correction).numer().coeffs()[1:]

"""Read the lines of `formula` back from their text, and compare them with the terms."""

import re
from fractions import Fraction
from functools import cache
from math import comb, factorial, floor, prod

import mpmath as mp
from sympy import andre, totient
from sympy.functions.combinatorial.numbers import stirling

# A generating function is compared at a point so small that each coefficient has its own digits.
POINT_DIGITS = 30
COEFFICIENTS = 12
LAST_INDEX = 30
FAR_INDEX = 120
LAST_SUM = re.compile(r"Sum_\{(\w+)=([^}]*)\.\.([^}]*)\} (?!.*Sum_)")

EXACT = {
    "number": Fraction,
    "binomial": lambda n, k: Fraction(comb(int(n), int(k)) if k >= 0 else 0),
    "factorial": lambda n: factorial(int(n)),
    "double_factorial": lambda n: prod(range(int(n), 0, -2)),
    "floor": floor,
    "span": lambda low, high: map(Fraction, range(int(low), int(high) + 1)),
    "Stirling2": lambda n, k: int(stirling(int(n), int(k))),
    "A000111": lambda n: int(andre(int(n))),
}


def hypergeom(above, below, z):
    return sum(
        prod(mp.rf(p, k) for p in above) / prod(mp.rf(q, k) for q in below) * z**k / factorial(k)
        for k in range(COEFFICIENTS + 2)
    )


REAL = {
    **EXACT,
    **{name: getattr(mp, name) for name in ("sqrt", "exp", "log", "sin", "cos")},
    "number": mp.mpf,
    "span": lambda low, high: range(int(low), int(high) + 1),
    "phi": lambda k: int(totient(k)),
    "Pi": mp.pi,
    "hypergeom": hypergeom,
    "integral": lambda f, x: mp.quad(f, [0, x], method="gauss-legendre", maxdegree=3),
}


def end_of_scope(text, start):
    """Return the position of the first parenthesis that closes one opened before `start`."""
    depth = 0
    for position in range(start, len(text)):
        depth += (text[position] == "(") - (text[position] == ")")
        if depth < 0:
            return position
    return len(text)


@cache
def compiled(text):
    text = re.sub(r"Integral_\{t=0\.\.x\} (.*?) dt", r"integral(lambda t: \1, x)", text)
    text = re.sub(r"\{(\w+)>=1\}", rf"{{\1=1..{COEFFICIENTS + 2}}}", text)
    while found := LAST_SUM.search(text):
        end = end_of_scope(text, found.end())
        loop = f"sum({text[found.end() : end]} for {found[1]} in span({found[2]}, {found[3]}))"
        text = text[: found.start()] + loop + text[end:]
    text = re.sub(r"(\w+|\([^()]*\))!!", r"double_factorial(\1)", text)
    text = re.sub(r"(\w+|\([^()]*\))!", r"factorial(\1)", text)
    text = text.replace("'", "_prime").replace("^", "**")
    return compile(re.sub(r"\b\d+(\.\d+)?(e[-+]?\d+)?", r"number('\g<0>')", text), "line", "eval")


def value(text, names, **variables):
    return eval(compiled(text), {**names, **variables})


def check_terms(line, terms):
    """Check a closed form or a recurrence, and that the latter gives all its initial terms."""
    left, right, start, initial = re.fullmatch(
        r"(.*?) = (.*) for n >= (\d+)(?:, with (.*))?\.", line
    ).groups()
    if initial:
        listed = {int(i): int(term) for i, term in re.findall(r"a\((\d+)\) = (\d+)", initial)}
        assert listed == {i: term for i, term in terms.items() if i < int(start)}
    for n in range(int(start), max(LAST_INDEX, int(start) + 5)):
        names = {**EXACT, "n": Fraction(n), "a": terms.__getitem__}
        assert value(left, names) == value(right, names), n
        assert value(left, names, a=lambda _: 1) != 0


def check_asymptotic(line, terms):
    """Check that the ratio to the terms is near 1, and that it is getting nearer."""
    residue, period = (re.findall(r"n == (\d+) \(mod (\d+)\)", line) or [(0, 1)])[0]
    indices = [n for n in terms if n % int(period) == int(residue)]
    if line.startswith("a(n) = 0"):
        assert not any(terms[n] for n in indices[-5:])
        return
    form = re.fullmatch(r"a\(n\) ~ (.*?)( for .*)?\.", line)[1]
    middle, last = (
        abs(value(form, REAL, n=mp.mpf(n)) / terms[n] - 1)
        for n in (indices[len(indices) // 2], indices[-1])
    )
    assert last < 0.25 and last < 0.8 * middle + 1e-15


def solve(equations, known):
    """Return the names in the equations, with the functions that are not known iterated from 0."""
    names, found = {**REAL, **known}, {}
    # Adding the residual to the last value also solves an equation with 2*A(x) on its left.
    bodies = {
        unknown[1]: f"{unknown[1]}(x) + ({right}) - {left}"
        for left, right in equations
        if (unknown := re.fullmatch(r"(?:2\*)?(\w+)\(x\)", left)) and unknown[1] not in known
    }

    def at(name, x):
        x = x if x > mp.eps else mp.mpf(0)
        if x not in found:
            found[x] = dict.fromkeys(bodies, mp.mpf(0))
            for _ in range(2 * COEFFICIENTS + 2):
                for other, body in bodies.items():
                    found[x][other] = value(body, names, x=x)
        return found[x][name]

    names.update({name: lambda x, name=name: at(name, x) for name in bodies})
    return names


def check_function(line, terms, counts):
    """Check a generating function. `counts` supplies the coefficients that the terms skip."""
    is_exponential, coefficients, name = line.startswith("E.g.f."), terms, "F"
    if found := re.fullmatch(r"(?:E\.g|G)\.f\.: (.*)\.", line):
        system = f"F(x) = {found[1]}"
    elif found := re.fullmatch(r"(?:E\.g|G)\.f\. (\w+)\(x\) satisfies (.*)\.", line):
        name, system = found.groups()
    else:
        factor, power, name, start, system = re.fullmatch(
            r"a\(n\) = (.*! \* )?\[x\^(.*?)\] (\w+)\(x\) for n >= (\d+), where (.*)\.", line
        ).groups()
        is_exponential, coefficients = bool(factor), dict(enumerate(counts))
        for n in range(int(start), LAST_INDEX):
            size = int(value(power, EXACT, n=n))
            assert not factor or value(factor[:-3], EXACT, n=n) == factorial(size)
            assert size >= len(counts) or coefficients[size] == terms[n]
    series = [
        mp.mpf(coefficients.get(i, 0)) / (factorial(i) if is_exponential else 1)
        for i in range(COEFFICIENTS + 2)
    ]
    known = {
        name: lambda x: sum(c * x**i for i, c in enumerate(series)),
        f"{name}_prime": lambda x: sum(i * c * x ** (i - 1) for i, c in enumerate(series)),
    }
    equations = [part.split(" = ") for part in re.split(r", (?=[\w*]+\(x\) = )", system)]
    names, x = solve(equations, known), mp.mpf(10) ** -POINT_DIGITS
    for left, right in equations:
        assert abs(value(left, names, x=x) - value(right, names, x=x)) < x**COEFFICIENTS


def check_line(line, entry):
    """Check any line that states a formula for the entry."""
    terms = {n: int(term) for n, term in entry.terms(FAR_INDEX).items()}
    with mp.workdps(POINT_DIGITS * (COEFFICIENTS + 4)):
        if line.startswith(("G.f.", "E.g.f.")) or "[x^" in line:
            counts = entry.variant(1)._class.table(LAST_INDEX)
            check_function(line, terms, list(map(int, counts)))
        elif line.startswith(("a(n) ~", "a(n) = 0 for all")):
            check_asymptotic(line, terms)
        else:
            check_terms(line, terms)

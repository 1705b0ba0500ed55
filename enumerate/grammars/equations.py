"""The equations of a grammar's generating functions. Importing this loads SymPy."""

from typing import Any

import sympy as sp

from enumerate.asymptotics.symbolic import k, x
from enumerate.grammars.syntax import Expression, Rules


def _exactly(kind: str, at: Any, most: int, labeled: bool) -> list[Any]:
    """`at(j)` is the series of a part, with each variable to the power j."""
    found = [sp.Integer(kind != "CYC")]
    for size in range(1, most + 1):
        if kind == "SEQ" or labeled:
            found.append(at(1) ** size / {"SET": sp.factorial(size), "CYC": size}.get(kind, 1))
        elif kind == "CYC":
            found.append(
                sum(sp.totient(d) * at(d) ** (size // d) for d in sp.divisors(size)) / size
            )
        else:
            signs = (-1 if kind == "PSET" and j % 2 == 0 else 1 for j in range(1, size + 1))
            terms = (sign * at(j) * found[size - j] for j, sign in enumerate(signs, 1))
            found.append(sp.Add(*(sp.expand_mul(term, deep=False) / size for term in terms)))
    return found


def _all(kind: str, at: Any, labeled: bool, j: Any) -> Any:
    if kind == "SEQ" or labeled:
        return {"SET": sp.exp(at(1)), "CYC": -sp.log(1 - at(1))}.get(kind, 1 / (1 - at(1)))
    if kind == "CYC":
        return sp.Sum(-sp.totient(j) * sp.log(1 - at(j)) / j, (j, 1, sp.oo))
    return sp.exp(sp.Sum((-1 if kind == "PSET" else 1) ** (j - 1) * at(j) / j, (j, 1, sp.oo)))


def equations(rules: Rules, marks: list[str]) -> list[Any]:
    """One for each rule, in x and in a symbol for each mark."""
    symbols = {name: sp.Symbol(name + "_" * (name in ("x", "k"))) for name in marks}

    def series(own: Expression, power: Any, depth: int) -> Any:
        kind = own.kind

        def at(j: Any, part: int = 0) -> Any:
            return series(own.parts[part], power * j, depth + (kind in ("MSET", "PSET", "CYC")))

        if kind == "Z":
            return x**power
        if kind == "1":
            return symbols.get(own.name, sp.S.One) ** power
        if kind == "rule":
            return sp.Function(own.name)(*(symbol**power for symbol in (x, *symbols.values())))
        if kind in ("+", "*"):
            return (sp.Add if kind == "+" else sp.Mul)(*(at(1, i) for i in range(len(own.parts))))
        if kind in ("copies", "-", "/", "at"):
            factor = {"copies": own.low, "-": -1, "at": 1}.get(kind, sp.Rational(1, own.low or 1))
            return factor * at(own.low if kind == "at" else 1)
        if own.high is not None:
            return sp.Add(*_exactly(kind, at, own.high, rules.labeled)[own.low :])
        fewer = _exactly(kind, at, own.low - 1, rules.labeled)[: own.low]
        return _all(kind, at, rules.labeled, sp.Symbol(f"k{depth}") if depth else k) - sp.Add(
            *fewer
        )

    return [
        sp.Eq(series(Expression("rule", name=name), 1, 0), series(body, 1, 0), evaluate=False)
        for name, body in rules.bodies.items()
    ]

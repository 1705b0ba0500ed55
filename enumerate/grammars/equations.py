"""The equations of a grammar's generating functions, by the symbolic method.

Unlabeled collections follow Pólya's formulas. Importing this module loads SymPy.
"""

from typing import Any

import sympy as sp

from enumerate.asymptotics.symbolic import k, u, x
from enumerate.grammars.syntax import COLLECTIONS, Expression, Rules


def _exactly(kind: str, at: Any, most: int, labeled: bool) -> list[Any]:
    """Return the series of the collections with exactly 0, 1, ..., `most` parts.

    `at(j)` is the series of a part, with each variable raised to the power j.
    """
    by_length = [sp.Integer(kind != "CYC")]
    for size in range(1, most + 1):
        if kind == "SEQ" or labeled:
            by_length.append(at(1) ** size / {"SET": sp.factorial(size), "CYC": size}.get(kind, 1))
        elif kind == "CYC":
            by_length.append(
                sum(sp.totient(d) * at(d) ** (size // d) for d in sp.divisors(size)) / size
            )
        else:
            signs = (-1 if kind == "PSET" and j % 2 == 0 else 1 for j in range(1, size + 1))
            terms = (sign * at(j) * by_length[size - j] for j, sign in enumerate(signs, 1))
            by_length.append(sp.Add(*(sp.expand_mul(term, deep=False) / size for term in terms)))
    return by_length


def _unbounded(kind: str, at: Any, labeled: bool, j: Any) -> Any:
    """Return the series of the collections with any number of parts, summed over the symbol j."""
    if kind == "SEQ" or labeled:
        return {"SET": sp.exp(at(1)), "CYC": -sp.log(1 - at(1))}.get(kind, 1 / (1 - at(1)))
    if kind == "CYC":
        return sp.Sum(-sp.totient(j) * sp.log(1 - at(j)) / j, (j, 1, sp.oo))
    return sp.exp(sp.Sum((-1 if kind == "PSET" else 1) ** (j - 1) * at(j) / j, (j, 1, sp.oo)))


def equations(rules: Rules, marks: list[str]) -> list[Any]:
    """Return one equation for each rule, in x and in a symbol for each mark."""
    symbols = {name: sp.Symbol(f"{name}_" if name in ("x", "k") else name) for name in marks}
    return _translated(rules, symbols)


def equations_of_mark(rules: Rules, mark: str) -> list[Any]:
    """Return one equation for each rule, in x and in u for one mark. The other marks count as 1."""
    return _translated(rules, {mark: u})


def _translated(rules: Rules, symbols: dict[str, Any]) -> list[Any]:
    """Return one equation for each rule, given the symbols of the marks that are to be counted."""

    def series(expression: Expression, power: Any, depth: int) -> Any:
        """Translate an expression, with each variable raised to `power`, inside `depth` sums."""
        kind = expression.kind

        def at(j: Any, part: int = 0) -> Any:
            return series(
                expression.parts[part], power * j, depth + (kind in ("MSET", "PSET", "CYC"))
            )

        if kind == "Z":
            return x**power
        if kind == "1":
            return symbols.get(expression.name, sp.S.One) ** power
        if kind == "rule":
            return sp.Function(expression.name)(
                *(symbol**power for symbol in (x, *symbols.values()))
            )
        if kind in ("+", "*"):
            return (sp.Add if kind == "+" else sp.Mul)(
                *(at(1, i) for i in range(len(expression.parts)))
            )
        if kind == "copies":
            return expression.low * at(1)
        if kind == "-":
            return -at(1)
        if kind == "/":
            return sp.Rational(1, expression.low) * at(1)
        if kind == "at":
            return at(expression.low)
        if kind not in COLLECTIONS:
            raise ValueError(f"an expression of the kind {kind!r} has no equation")
        if expression.high is not None:
            return sp.Add(*_exactly(kind, at, expression.high, rules.labeled)[expression.low :])
        fewer = _exactly(kind, at, expression.low - 1, rules.labeled)[: expression.low]
        index = sp.Symbol(f"k{depth}") if depth else k
        return _unbounded(kind, at, rules.labeled, index) - sp.Add(*fewer)

    return [
        sp.Eq(series(Expression("rule", name=name), 1, 0), series(body, 1, 0), evaluate=False)
        for name, body in rules.bodies.items()
    ]

"""SymPy expressions in the ASCII notation of the OEIS. Importing this module loads SymPy."""

from typing import Any

import sympy as sp
from sympy.printing.precedence import PRECEDENCE
from sympy.printing.str import StrPrinter

from enumerate.asymptotics.symbolic import a, n
from enumerate.families.recurrence import Recurrence

# The functions that the OEIS calls by another name than SymPy does.
_NAMES = {"totient": "phi", "andre": "A000111"}


class _Printer(StrPrinter):  # type: ignore[misc]
    """A printer that overrides SymPy's notation where that of the OEIS differs."""

    def unenclosed(self, expression: Any) -> str:
        """Return the text of an expression that nothing follows, so a sum needs no parentheses."""
        text: str = self._print(expression)
        return text[1:-1] if isinstance(expression, sp.Sum) else text

    def _index(self, expression: Any) -> str:
        """Return an index without spaces, and with what is added before what is subtracted."""
        terms = sorted(expression.as_ordered_terms(), key=lambda t: t.could_extract_minus_sign())
        return "+".join(map(self._print, terms)).replace("+-", "-")

    def _print_Pi(self, _: Any) -> str:
        return "Pi"

    def _print_Exp1(self, _: Any) -> str:
        return "exp(1)"

    def _print_Function(self, call: Any) -> str:
        name = call.func.__name__
        write = self._index if call.func in (a, sp.binomial, sp.andre) else self.unenclosed
        return f"{_NAMES.get(name, name)}({', '.join(map(write, call.args))})"

    def _print_factorial(self, call: Any) -> str:
        (argument,) = call.args
        return f"{argument}!" if argument.is_Atom else f"({self._index(argument)})!"

    def _print_factorial2(self, call: Any) -> str:
        return self._print_factorial(call) + "!"

    def _print_hyper(self, call: Any) -> str:
        above, below = (self.stringify(parameters, ", ") for parameters in (call.ap, call.bq))
        return f"hypergeom([{above}], [{below}], {self._print(call.argument)})"

    def _print_Derivative(self, derivative: Any) -> str:
        primes = "'" * derivative.derivative_count
        return f"{derivative.expr.func}{primes}({self.stringify(derivative.expr.args, ', ')})"

    def _print_Integral(self, integral: Any) -> str:
        ((variable, low, high),) = integral.limits
        body = self.parenthesize(integral.function, PRECEDENCE["Add"])
        return f"(Integral_{{{variable}={low}..{high}}} {body} d{variable})"

    def _print_Sum(self, total: Any) -> str:
        signs = (
            f"Sum_{{{index}>={low}}}"
            if high == sp.oo
            else f"Sum_{{{index}={self._index(low)}..{self._index(high)}}}"
            for index, low, high in reversed(total.limits)
        )
        body = self._print(total.function)
        if total.function.is_Add:
            body = f"({body})"
        return f"({' '.join(signs)} {body})"

    def _print_Equality(self, equation: Any) -> str:
        return f"{self._print(equation.lhs)} = {self.unenclosed(equation.rhs)}"


def oeis_text(expression: Any) -> str:
    """Return an expression or an equation as the OEIS writes it."""
    return _Printer({"full_prec": False}).unenclosed(sp.sympify(expression)).replace("**", "^")


def recurrence_text(recurrence: Recurrence) -> str:
    """Return the relation with a(n) on the left, the earlier terms on the right, and no range."""

    def multiple(polynomial: Any, lag: int) -> str:
        content, factors = sp.factor_list(polynomial, n)
        words = [] if abs(content) == 1 else [str(abs(content))]
        for factor, power in factors:
            word = f"({oeis_text(factor)})" if factor.is_Add else oeis_text(factor)
            words.append(word if power == 1 else f"{word}^{power}")
        sign = "-" if content < 0 else "+"
        return f"{sign} {'*'.join([*words, oeis_text(a(n - lag))])}"

    leading, *others = recurrence.polynomials
    terms = [multiple(-other, lag) for lag, other in enumerate(others, 1) if other != 0]
    sides = (multiple(leading, 0), " ".join(terms) or "0")
    return " = ".join(side.removeprefix("+ ") for side in sides)

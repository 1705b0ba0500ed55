"""The formulas of a sequence that counts a family, as the lines of an OEIS entry.

A family's formulas are in its number of leaves. A sequence may start elsewhere, and its term a(n)
may count the members with 2n + 1 leaves, so each formula is moved to the sequence's own index.
Importing this module loads SymPy.
"""

import math
from collections.abc import Mapping
from functools import cached_property
from typing import Any, NamedTuple

import sympy as sp
from gmpy2 import mpz
from sympy.core.function import AppliedUndef

from enumerate.asymptotics.partition_sum import PartitionFunction
from enumerate.asymptotics.symbolic import A, B, F, Forms, a, n, x
from enumerate.families.by_rules import ByRules
from enumerate.families.family import class_of
from enumerate.families.recurrence import Recurrence, reindexed
from enumerate.grammars.sizes import sizes_of
from enumerate.oeis.entries import Entry, trees
from enumerate.oeis.notation import oeis_text, recurrence_text

PROVEN, NUMERICAL, UNKNOWN = "proven", "numerical", "unknown"

# `Family.formula` holds from this number of leaves on.
_CLOSED_FORMS_FROM = 3
# Each residue class of a periodic count needs a fit of its own, which takes about a second.
_LONGEST_PERIOD = 12
# The equations of the unrooted shapes refer to the functions of these rooted families.
_AUXILIARY = {A: trees("unlabeled", "multifurcating"), B: trees("unlabeled")}


class Statement(NamedTuple):
    """A formula in the notation of the OEIS, with its status: proven, numerical or unknown."""

    status: str
    text: str


def unknown(part: str) -> Statement:
    """Return the statement that stands in for a missing part, such as the recurrence."""
    return Statement(UNKNOWN, f"No {part} is known to this program.")


def _listed(terms: Mapping[int, mpz]) -> str:
    return ", ".join(f"a({index}) = {term}" for index, term in terms.items())


def _without_marks(equation: Any) -> Any:
    """Set each mark of a grammar to 1, so that the functions depend on x alone."""
    sides = [
        side.replace(lambda part: isinstance(part, AppliedUndef), lambda f: f.func(f.args[0]))
        for side in equation.args
    ]
    return sp.Eq(*(s.subs(dict.fromkeys(s.free_symbols - {x}, 1)) for s in sides), evaluate=False)


class Formulas:
    """What is known about an entry that `of_family` has made. Each part is None if unknown."""

    def __init__(self, entry: Entry) -> None:
        assert entry.variant is not None and entry.indexing is not None
        self._entry = entry
        self._class = class_of(entry.variant(1))
        self._is_grammar = entry.variant.rules is not None
        self._step, self._extra_leaves = entry.indexing
        self._leaves = self._step * n + self._extra_leaves

    @cached_property
    def _forms(self) -> Forms:
        # The members that an event selects have no formulas.
        return self._class.forms() if self._class.unrestricted() is self._class else Forms(None)

    @property
    def _is_exponential(self) -> bool:
        if isinstance(self._class, ByRules):
            return self._class.counted.labeled
        return (self._class.labeled or self._class.has_levels) and not self._forms.is_ordinary

    def _first_index(self, leaves: int) -> int:
        """Return the first index whose members have at least this number of leaves."""
        return max(self._entry.offset, -((self._extra_leaves - leaves) // self._step))

    def generating_function(self) -> Statement | None:
        """Return the generating function, or the equations that define it."""
        function = self._forms.generating_function
        if function is None:
            return None
        label = "E.g.f." if self._is_exponential else "G.f."
        if isinstance(function, sp.Expr) and self._step == 1 and self._extra_leaves >= 0:
            return Statement(PROVEN, f"{label}: {oeis_text(self._shifted(function))}.")
        equations = self._equations(function)
        name = oeis_text(F(x))
        if isinstance(self._class, ByRules) and self._is_grammar:
            name = f"{self._class.counted.name}(x)"
        system = ", ".join(map(oeis_text, equations))
        if self._leaves == n and self._has_all_coefficients():
            return Statement(PROVEN, f"{label} {name} satisfies {system}.")
        factor = f"{oeis_text(sp.factorial(self._leaves))} * " if self._is_exponential else ""
        coefficient = f"a(n) = {factor}[{oeis_text(x**self._leaves)}] {name}"
        return Statement(PROVEN, f"{coefficient} for n >= {self._first_index(1)}, where {system}.")

    def _has_all_coefficients(self) -> bool:
        """Tell whether the sequence, with zeros before its offset, starts as the counts do."""
        last = max(1, self._entry.offset)
        terms = self._entry.terms(last)
        return all(terms.get(i, 0) == count for i, count in enumerate(self._class.table(last)))

    def _shifted(self, function: Any) -> Any:
        """Return the sequence's generating function, given that of the family."""
        shift, first = self._extra_leaves, self._first_index(1)
        counts, terms = self._class.table(first + shift), self._entry.terms(first)
        if self._is_exponential:
            function = function.diff(x, shift)
        else:
            dropped = sum(int(counts[size]) * x**size for size in range(shift))
            function = sp.together((function - dropped) / x**shift)
        for index in range(first):
            scale = sp.factorial(index) if self._is_exponential else 1
            function += int(terms.get(index, 0) - counts[index + shift]) * x**index / scale
        return function

    @staticmethod
    def _equations(function: Any) -> list[Any]:
        """Return equations in x alone, which define every function that they mention."""
        if isinstance(function, sp.Tuple):
            return [_without_marks(equation) for equation in function]
        if isinstance(function, sp.Expr):
            return [sp.Eq(F(x), function)]
        return [_without_marks(function)] + [
            variant(1).generating_function().replace(F, name)
            for name, variant in _AUXILIARY.items()
            if function.has(name)
        ]

    def closed_form(self) -> Statement | None:
        """Return a formula for a(n) that needs no earlier terms."""
        if self._forms.formula is None:
            return None
        if self._forms.formula.has(PartitionFunction):
            # The OEIS has no notation for our numbering of the partitions.
            return None
        formula = self._forms.formula.subs(n, self._leaves)
        if formula == sp.andre(n):
            # This would only say that A000111 is A000111.
            return None
        start = self._first_index(_CLOSED_FORMS_FROM)
        terms = self._entry.terms(start)
        for index in reversed(range(self._first_index(1), start)):
            if formula.subs(n, index).doit() != int(terms[index]):
                break
            start = index
        return Statement(PROVEN, f"a(n) = {oeis_text(formula)} for n >= {start}.")

    @cached_property
    def linear_recurrence(self) -> Recurrence | None:
        """The recurrence of a fixed order with polynomial coefficients."""
        if (relation := self._class.recurrence()) is None:
            return None
        entry = self._entry
        return reindexed(relation, entry.terms, entry.offset, self._step, self._extra_leaves)

    def recurrence(self) -> Statement | None:
        """Return the linear recurrence, or else one that sums over the earlier terms."""
        if (linear := self.linear_recurrence) is not None:
            relation, start = recurrence_text(linear), linear.start
        elif self._forms.summation is not None and self._step == 1:
            total, first_leaves = self._forms.summation
            relation = f"a(n) = {oeis_text(self._in_own_terms(total))}"
            start = self._first_index(first_leaves)
        else:
            return None
        initial_terms = _listed(self._entry.terms(start - 1))
        return Statement(PROVEN, f"{relation} for n >= {start}, with {initial_terms}.")

    def _in_own_terms(self, total: Any) -> Any:
        """Rewrite a sum of the family's counts as one of the sequence's terms."""
        return total.subs(n, self._leaves).replace(a, lambda size: a(size - self._extra_leaves))

    def asymptotics(self) -> list[Statement]:
        """Return the leading term, or one for each residue class of n in which it is known."""
        period = 1
        if isinstance(self._class, ByRules):
            period = math.lcm(self._step, *sizes_of(self._class.counted).periods) // self._step
        if period > _LONGEST_PERIOD or self._class.unrestricted() is not self._class:
            return []
        # Only the residue of the size matters, but the size must not be that of a lone leaf.
        forms = [
            self._class.asymptotic(self._step * (2 * period + residue) + self._extra_leaves, 0)
            for residue in range(period)
        ]
        period = next(d for d in range(1, period + 1) if forms[:d] * (period // d) == forms)
        return [
            self._asymptotic(form, f" n == {residue} (mod {period})" if period > 1 else "")
            for residue, form in enumerate(forms[:period])
            if form is not None
        ]

    def _asymptotic(self, form: Any, condition: str) -> Statement:
        """Return the statement of a leading term in the number of leaves."""
        if form == 0:
            return Statement(PROVEN, f"a(n) = 0 for all large{condition or ' n'}.")
        # SymPy simplifies sqrt(n^3) only if it knows that n is positive.
        form = form.subs(n, self._leaves).subs(n, sp.Symbol("n", positive=True))
        status = NUMERICAL if form.has(sp.Float) else PROVEN
        return Statement(status, f"a(n) ~ {oeis_text(form)}{condition and ' for' + condition}.")

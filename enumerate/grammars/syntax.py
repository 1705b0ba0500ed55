"""A recursive-descent parser from the text of a grammar's rules to expressions.

docs/grammars.md describes the language. No part of the text is ever evaluated as Python.
"""

import re
from dataclasses import dataclass
from typing import NamedTuple

from enumerate.exact.arguments import ParseError, quoted, unknown_name_error

COLLECTIONS = ("SEQ", "SET", "MSET", "PSET", "CYC")
_WORDS = (*COLLECTIONS, "MARK", "at", "Z")
# These limits keep parsing and compiling quick, whatever the text.
_MOST_CHARACTERS = 20_000
_DEEPEST_NESTING = 40
LARGEST_EXPONENT = 100
LARGEST_BOUND = 1_000
LARGEST_NUMBER = 10**9
# A longer number is refused before it is converted.
_MOST_DIGITS = 20
_TOKEN = re.compile(r"[^\S\n]+|#.*|(?P<name>[^\W\d]\w*)|(?P<number>[0-9]+)|(?P<sign>\*\*|.|\n)")
_CONTINUATION_SIGNS = "+-*/^=,("


@dataclass(eq=False)
class Expression:
    """A node in the syntax tree of a rule. Expressions are compared by identity.

    The `kind` is `Z` for a leaf, `1` for the empty object or the mark `name`, `rule` for the rule
    `name`, `+`, `*`, `copies` for a multiple by `low`, or one of the `COLLECTIONS`, which has `low`
    to `high` parts. A `high` of None is no bound.

    Formulas also have `-` for a negation, `/` for a division by `low`, and `at` for the
    substitution of x^`low` for x. The sampler adds `window`, which keeps the members of its part
    that have `low` to `high` leaves.
    """

    kind: str
    parts: tuple["Expression", ...] = ()
    low: int = 0
    high: int | None = None
    name: str = ""

    def walk(self) -> list["Expression"]:
        """Return this expression and all those within it, each once, without entering rules."""
        found = dict.fromkeys([self])
        for part in dict.fromkeys(self.parts):
            found |= dict.fromkeys(part.walk())
        return list(found)


class Rules(NamedTuple):
    """The body of each rule by its name. The last rule defines the family."""

    bodies: dict[str, Expression]
    labeled: bool


class _Token(NamedTuple):
    kind: str
    text: str
    line: int
    column: int

    def error(self, cause: str) -> ParseError:
        """Return an error that points at this token."""
        return ParseError(cause, self.line, self.column, "the rules")


def _tokens(text: str) -> list[_Token]:
    """Split the text into tokens, keeping only the line breaks that end a rule."""
    tokens, line, start, depth = list[_Token](), 1, 0, 0
    for match in _TOKEN.finditer(text):
        word = {"**": "^", "−": "-"}.get(match[0], match[0])
        depth += (word == "(") - (word == ")")
        is_continued = word == "\n" and (
            depth > 0 or not tokens or tokens[-1].text in _CONTINUATION_SIGNS
        )
        # A line that starts with one of these signs continues the previous line.
        if word in ("+", "*") and tokens and tokens[-1].text == "\n":
            tokens.pop()
        if match.lastgroup and not is_continued:
            tokens.append(_Token(match.lastgroup, word, line, match.start() - start + 1))
        if word == "\n":
            line, start = line + 1, match.end()
    return [*tokens, _Token("end", "", line, len(text) - start + 1)]


def _product(factors: list[Expression], copies: int) -> Expression:
    """Return `copies` times the product of the factors, without any unmarked factor 1."""
    plain = [factor for factor in factors if factor.kind != "1" or factor.name] or [Expression("1")]
    product = Expression("*", tuple(plain)) if len(plain) > 1 else plain[0]
    return product if copies == 1 else Expression("copies", (product,), copies)


class _Parser:
    """The state of a parse. `places` has the token of each expression that `parse` must check."""

    def __init__(self, text: str) -> None:
        self._tokens, self._depth = _tokens(text)[::-1], 0
        self.places: dict[Expression, _Token] = {}

    def _accept(self, *texts: str) -> _Token | None:
        """Consume and return the next token if it is one of `texts`, or else return None."""
        return self._tokens.pop() if self._tokens[-1].text in texts else None

    def _unexpected(self, wanted: str) -> ParseError:
        """Return an error that says what was wanted in place of the next token."""
        token = self._tokens[-1]
        found = {"": "the end", "\n": "the end of the line"}.get(token.text) or quoted(token.text)
        return token.error(f"expected {wanted}, not {found}")

    def _expect(self, text: str) -> None:
        """Consume the next token, which must be `text`."""
        if not self._accept(text):
            raise self._unexpected(f"'{text}'")

    def _word(self, kind: str, wanted: str) -> _Token:
        """Consume and return the next token, which must be of the given kind."""
        if self._tokens[-1].kind != kind:
            raise self._unexpected(wanted)
        return self._tokens.pop()

    def _number(self, what: str, least: int, most: int) -> int:
        """Consume and return an integer from `least` to `most`, which errors call `what`."""
        token = self._word("number", what)
        if len(token.text) > _MOST_DIGITS or not least <= int(token.text) <= most:
            raise token.error(
                f"{what} may be from {least} to {most}, and this is {quoted(token.text)}"
            )
        return int(token.text)

    def _located(self, token: _Token, expression: Expression) -> Expression:
        """Record the token at which an expression stands, and return the expression."""
        self.places[expression] = token
        return expression

    def rules(self) -> dict[str, Expression]:
        """Parse all the rules, and return their bodies by name."""
        bodies: dict[str, Expression] = {}
        while True:
            while self._accept(";", "\n"):
                pass
            if self._tokens[-1].kind == "end" and bodies:
                return bodies
            name = self._word("name", "a rule such as T = Z + MSET(T,2)")
            if name.text in _WORDS or name.text in bodies:
                cause = "is defined twice" if name.text in bodies else "is a word of the syntax"
                raise name.error(f"{name.text} {cause}")
            self._expect("=")
            bodies[name.text] = self._sum()
            if self._tokens[-1].text not in (";", "\n", ""):
                raise self._unexpected("'+', '*' or the end of the rule")

    def _sum(self) -> Expression:
        """Parse terms that are separated by '+' or '-'."""
        self._depth += 1
        if self._depth > _DEEPEST_NESTING:
            raise self._tokens[-1].error(f"brackets may be nested {_DEEPEST_NESTING} deep at most")
        terms = [self._term()]
        while sign := self._accept("+", "-"):
            term = self._term()
            terms.append(
                term if sign.text == "+" else self._located(sign, Expression("-", (term,)))
            )
        self._depth -= 1
        return Expression("+", tuple(terms)) if len(terms) > 1 else terms[0]

    def _term(self) -> Expression:
        """Parse numbers and atoms, with their exponents, that are separated by '*' or '/'."""
        factors, copies, divisor, slash = list[Expression](), 1, 1, None
        sign: _Token | None = self._tokens[-1]
        while sign:
            if sign.text == "/" and (factors or copies != 1 or sign is not self._tokens[-1]):
                slash, divisor = sign, divisor * self._number("a divisor", 1, LARGEST_NUMBER)
            else:
                is_number = self._tokens[-1].kind == "number"
                base = self._number("a number", 0, LARGEST_NUMBER) if is_number else self._atom()
                times = self._number("an exponent", 0, LARGEST_EXPONENT) if self._accept("^") else 1
                if isinstance(base, int):
                    copies *= base**times
                else:
                    factors += [base] * times
            if max(copies, divisor) > LARGEST_NUMBER or len(factors) > LARGEST_BOUND:
                raise sign.error(
                    f"a term may have at most {LARGEST_BOUND} factors,"
                    f" and its numbers may not exceed {LARGEST_NUMBER}"
                )
            sign = self._accept("*", "/")
        product = _product(factors, copies)
        return self._located(slash, Expression("/", (product,), divisor)) if slash else product

    def _atom(self) -> Expression:
        """Parse Z, the name of a rule, a constructor with its arguments, or a bracketed sum."""
        if self._accept("("):
            inner = self._sum()
            self._expect(")")
            return inner
        token = self._word("name", "Z, a number, a name or '('")
        if token.text == "Z":
            return Expression("Z")
        if token.text not in _WORDS:
            if self._tokens[-1].text == "(":
                known = _WORDS[:-1]
                near = token.text.upper() if token.text.upper() in known else token.text
                raise token.error(
                    str(unknown_name_error("constructor", near, known)).replace(near, token.text, 1)
                )
            return self._located(token, Expression("rule", name=token.text))
        self._expect("(")
        if token.text == "MARK":
            atom = Expression("1", name=self._word("name", "the name of a statistic").text)
        elif token.text == "at":
            part = self._sum()
            self._expect(",")
            atom = Expression("at", (part,), self._number("a power", 1, LARGEST_EXPONENT))
        else:
            atom = Expression(token.text, (self._sum(),))
            if self._accept(","):
                atom.low = self._number("the least number of parts", 0, LARGEST_BOUND)
                if self._accept(","):
                    atom.high = self._number(
                        "the greatest number of parts", atom.low, LARGEST_BOUND
                    )
        self._expect(")")
        return self._located(token, atom)


def is_signed(expression: Expression) -> bool:
    """Return whether an expression uses '-', '/' or 'at', and so can only be counted."""
    return any(part.kind in ("-", "/", "at") for part in expression.walk())


def parse(text: str, labeled: bool | None = None) -> Rules:
    """Parse and check the text of some rules.

    If `labeled` is None, the leaves are labeled unless the rules use MSET or PSET. Without labels,
    SET means MSET. A ParseError gives the line and the column of a mistake.
    """
    if len(text) > _MOST_CHARACTERS:
        raise ValueError(
            f"the rules may have at most {_MOST_CHARACTERS} characters, and these have {len(text)}"
        )
    parser = _Parser(text.replace("\r\n", "\n").replace("\r", "\n").removeprefix("\ufeff"))
    bodies, places = parser.rules(), parser.places
    last, used = next(reversed(bodies)), {e.name for e in places if e.kind == "rule"}
    formula = set() if last in used else set(bodies[last].walk())
    for expression, token in places.items():
        kind = expression.kind
        if kind == "rule" and expression.name not in bodies:
            name = "Z" if expression.name == "z" else expression.name
            raise token.error(
                str(unknown_name_error("name", name, ["Z", *bodies])).replace(
                    repr(name), repr(token.text), 1
                )
            )
        if kind in ("-", "/", "at") and expression not in formula:
            raise token.error(f"'{kind}' may stand only in a last rule that no rule refers to")
        if kind in COLLECTIONS and is_signed(expression):
            raise token.error(f"'-', '/' and 'at' may not stand inside {kind}")
        if kind in ("MSET", "PSET") and labeled:
            raise token.error(f"{kind} is for unlabeled leaves; with labels, use SET")
    if labeled is None:
        labeled = not any(expression.kind in ("MSET", "PSET") for expression in places)
    for expression in places:
        if expression.kind == "SET" and not labeled:
            expression.kind = "MSET"
    return Rules(bodies, labeled)

"""The text of rules, parsed into expressions. Nothing in it is evaluated."""

import re
from dataclasses import dataclass
from typing import NamedTuple

from enumerate.exact.arguments import ParseError, quoted, unknown_name_error

COLLECTIONS = ("SEQ", "SET", "MSET", "PSET", "CYC")
_WORDS = (*COLLECTIONS, "MARK", "at", "Z")
LONGEST, DEEPEST, LARGEST_EXPONENT, LARGEST_BOUND, LARGEST_NUMBER = 20_000, 40, 100, 1_000, 10**9
_TOKEN = re.compile(r"[^\S\n]+|#.*|(?P<name>[^\W\d]\w*)|(?P<number>[0-9]+)|(?P<sign>\*\*|.|\n)")
_AFTER_WHICH_LINES_GO_ON = "+-*/^=,("


@dataclass(eq=False)
class Expression:
    """`kind` is `Z`, `1` (which may have the `name` of a mark), `rule`, `+`, `*`, `copies`, one of
    the collections, `-`, `/` or `at`. A `window` has the members of its part from `low` to `high`
    leaves. A number stands in `low`."""

    kind: str
    parts: tuple["Expression", ...] = ()
    low: int = 0
    high: int | None = None
    name: str = ""

    def walk(self) -> list["Expression"]:
        """It and all within it, each once."""
        found = dict.fromkeys([self])
        for part in dict.fromkeys(self.parts):
            found |= dict.fromkeys(part.walk())
        return list(found)


class Rules(NamedTuple):
    """The last is the family."""

    bodies: dict[str, Expression]
    labeled: bool


class _Token(NamedTuple):
    kind: str
    text: str
    line: int
    column: int

    def error(self, cause: str) -> ParseError:
        return ParseError(cause, self.line, self.column, "the rules")


def _tokens(text: str) -> list[_Token]:
    tokens, line, start, depth = list[_Token](), 1, 0, 0
    for match in _TOKEN.finditer(text):
        word = {"**": "^", "−": "-"}.get(match[0], match[0])
        depth += (word == "(") - (word == ")")
        goes_on = word == "\n" and (
            depth > 0 or not tokens or tokens[-1].text in _AFTER_WHICH_LINES_GO_ON
        )
        if word in ("+", "*") and tokens and tokens[-1].text == "\n":
            tokens.pop()
        if match.lastgroup and not goes_on:
            tokens.append(_Token(match.lastgroup, word, line, match.start() - start + 1))
        if word == "\n":
            line, start = line + 1, match.end()
    return [*tokens, _Token("end", "", line, len(text) - start + 1)]


def _product(factors: list[Expression], copies: int) -> Expression:
    plain = [factor for factor in factors if factor.kind != "1" or factor.name] or [Expression("1")]
    whole = Expression("*", tuple(plain)) if len(plain) > 1 else plain[0]
    return whole if copies == 1 else Expression("copies", (whole,), copies)


class _Parser:
    def __init__(self, text: str) -> None:
        self._tokens, self._depth = _tokens(text)[::-1], 0
        self.places: dict[Expression, _Token] = {}

    def _takes(self, *texts: str) -> _Token | None:
        return self._tokens.pop() if self._tokens[-1].text in texts else None

    def _unexpected(self, wanted: str) -> ParseError:
        token = self._tokens[-1]
        found = {"": "the end", "\n": "the end of the line"}.get(token.text) or quoted(token.text)
        return token.error(f"expected {wanted}, not {found}")

    def _expect(self, text: str) -> None:
        if not self._takes(text):
            raise self._unexpected(f"'{text}'")

    def _word(self, kind: str, wanted: str) -> _Token:
        if self._tokens[-1].kind != kind:
            raise self._unexpected(wanted)
        return self._tokens.pop()

    def _number(self, what: str, least: int, most: int) -> int:
        token = self._word("number", what)
        if len(token.text) > 20 or not least <= int(token.text) <= most:
            raise token.error(
                f"{what} may be from {least} to {most}, and this is {quoted(token.text)}"
            )
        return int(token.text)

    def _at(self, token: _Token, expression: Expression) -> Expression:
        self.places[expression] = token
        return expression

    def rules(self) -> dict[str, Expression]:
        bodies: dict[str, Expression] = {}
        while True:
            while self._takes(";", "\n"):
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
        self._depth += 1
        if self._depth > DEEPEST:
            raise self._tokens[-1].error(f"brackets may be nested {DEEPEST} deep at most")
        terms = [self._term()]
        while sign := self._takes("+", "-"):
            term = self._term()
            terms.append(term if sign.text == "+" else self._at(sign, Expression("-", (term,))))
        self._depth -= 1
        return Expression("+", tuple(terms)) if len(terms) > 1 else terms[0]

    def _term(self) -> Expression:
        factors, copies, divisor, slash = list[Expression](), 1, 1, None
        sign: _Token | None = self._tokens[-1]
        while sign:
            if sign.text == "/" and (factors or copies != 1 or sign is not self._tokens[-1]):
                slash, divisor = sign, divisor * self._number("a divisor", 1, LARGEST_NUMBER)
            else:
                is_number = self._tokens[-1].kind == "number"
                base = self._number("a number", 0, LARGEST_NUMBER) if is_number else self._atom()
                times = self._number("an exponent", 0, LARGEST_EXPONENT) if self._takes("^") else 1
                if isinstance(base, int):
                    copies *= base**times
                else:
                    factors += [base] * times
            if max(copies, divisor) > LARGEST_NUMBER or len(factors) > LARGEST_BOUND:
                raise sign.error(
                    f"a term may have {LARGEST_BOUND} factors, and numbers to {LARGEST_NUMBER}"
                )
            sign = self._takes("*", "/")
        whole = _product(factors, copies)
        return self._at(slash, Expression("/", (whole,), divisor)) if slash else whole

    def _atom(self) -> Expression:
        if self._takes("("):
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
            return self._at(token, Expression("rule", name=token.text))
        self._expect("(")
        if token.text == "MARK":
            found = Expression("1", name=self._word("name", "the name of a statistic").text)
        elif token.text == "at":
            part = self._sum()
            self._expect(",")
            found = Expression("at", (part,), self._number("a power", 1, LARGEST_EXPONENT))
        else:
            found = Expression(token.text, (self._sum(),))
            if self._takes(","):
                found.low = self._number("the least number of parts", 0, LARGEST_BOUND)
                if self._takes(","):
                    found.high = self._number(
                        "the greatest number of parts", found.low, LARGEST_BOUND
                    )
        self._expect(")")
        return self._at(token, found)


def is_signed(expression: Expression) -> bool:
    """Whether it is a formula, which can only be counted."""
    return any(part.kind in ("-", "/", "at") for part in expression.walk())


def parse(text: str, labeled: bool | None = None) -> Rules:
    if len(text) > LONGEST:
        raise ValueError(f"the rules may have {LONGEST} characters, and these have {len(text)}")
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

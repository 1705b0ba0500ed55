"""The masking kernel agrees with a plain scan by regular expressions."""

import re
from random import Random

import pytest

from enumerate.exact.arguments import ParseError
from enumerate.structures.newick import lexer

QUOTED = re.compile(r"""(?<![^(,)=;:\] \t\r\n])(?:'(?:[^']|'')*+'|"(?:[^"\n]|"")*+")""")
PIECES = [*"[[]]''\"\"(,:; \na?é標😀\x85\xa0\udc80", "x" * 15, "y" * 33]


def slowly_masked(text):
    masked, depth = "", 0
    while (at := len(masked)) < len(text):
        if depth or text[at] == "[":
            depth += {"[": 1, "]": -1}.get(text[at], 0)
            masked += lexer.COMMENT
        elif word := QUOTED.match(text, at):
            masked += word[0].translate(lexer._HIDE)
        else:
            masked += text[at]
    return masked


@pytest.mark.parametrize("stretch", [3, 1000])
def test_masking_agrees_with_a_plain_scan(monkeypatch, stretch):
    monkeypatch.setattr(lexer, "_STRETCH", stretch)
    rng = Random(stretch)
    for _ in range(2000):
        text = "".join(rng.choices(PIECES, k=rng.randint(0, 16)))
        assert lexer.Masked(text).text == slowly_masked(text), ascii(text)


def test_a_nul_is_refused_only_outside_comments_and_quotes():
    with pytest.raises(ParseError, match="NUL") as caught:
        lexer.Masked("[\0]'\0'\0")
    assert caught.value.column == 7

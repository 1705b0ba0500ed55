"""Where pickles of release 0.1.0 look for this class."""

from enumerate.structures.newick.lexer import ParseError

__all__ = ["ParseError"]

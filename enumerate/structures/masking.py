"""Where pickles of release 0.1.0 look for this class."""

from enumerate.exact.arguments import ParseError

__all__ = ["ParseError"]

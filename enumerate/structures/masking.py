"""The old home of `ParseError`, where pickles of release 0.1.0 still look for it."""

from enumerate.exact.arguments import ParseError

__all__ = ["ParseError"]

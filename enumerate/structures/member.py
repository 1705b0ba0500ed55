"""The base class of everything that a family lists: equality, hashing and display."""

import sys
from abc import ABC, abstractmethod
from collections.abc import Hashable
from typing import Any

# `repr` shows only the start of a text that is longer than this many characters.
_LONGEST_REPR = 2000
_REPR_PREFIX = 60


class Member(ABC):
    """An immutable value whose `str` is one line of text."""

    _key: Hashable = None

    @abstractmethod
    def _identity(self) -> Hashable:
        """Return a key that two members share exactly when they are equal."""

    @abstractmethod
    def __str__(self) -> str: ...

    def _cached_identity(self) -> Hashable:
        if self._key is None:
            self._key = self._identity()
        return self._key

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, Member):
            return NotImplemented
        return self._cached_identity() == other._cached_identity()

    def __hash__(self) -> int:
        return hash(self._cached_identity())

    def __setstate__(self, state: dict[str, Any]) -> None:
        # A cached key is valid only in the release that computed it.
        vars(self).update(state, _key=None)

    def _options(self) -> str:
        """Return the keyword arguments that `repr` shows after the text."""
        return ""

    def __repr__(self) -> str:
        text = str(self)
        shown = repr(text) if len(text) <= _LONGEST_REPR else f"{text[:_REPR_PREFIX]!r}..."
        return f"{type(self).__name__}({shown}{self._options()})"

    def _repr_svg_(self) -> str | None:
        """Return the picture that Jupyter shows."""
        return sys.modules["enumerate"]._picture(self)

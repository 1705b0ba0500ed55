"""What all members of families share."""

import sys
from abc import ABC, abstractmethod
from collections.abc import Hashable
from typing import Any


class Member(ABC):
    """An immutable value whose `str` is one line of text."""

    _key: Hashable = None

    @abstractmethod
    def _identity(self) -> Hashable:
        """Equal for two members exactly if they are the same."""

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
        # A key is only good in the release that made it.
        vars(self).update(state, _key=None)

    def _options(self) -> str:
        """The keyword arguments that `repr` shows after the text."""
        return ""

    def __repr__(self) -> str:
        text = str(self)
        shown = repr(text) if len(text) <= 2000 else f"{text[:60]!r}..."
        return f"{type(self).__name__}({shown}{self._options()})"

    def _repr_svg_(self) -> str | None:
        """The picture that Jupyter shows."""
        return sys.modules["enumerate"]._picture(self)

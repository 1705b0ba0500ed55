"""The choices that all the pictures of one document share."""

from collections.abc import Mapping
from typing import NamedTuple

# A tree with more leaves loses its labels, and is fitted to a page with this side in pixels.
MAX_LABELED, PAGE = 300, 900


class Style(NamedTuple):
    """Whether large trees keep their size, and the colour of each leaf that has one, by label."""

    full_size: bool
    colors: Mapping[str, str]

    def is_fitted(self, n: int) -> bool:
        """Tell whether a tree of n leaves is fitted to a page, without its labels."""
        return n > MAX_LABELED and not self.full_size

"""Which numbers of children the nodes of a tree may have."""

from collections.abc import Iterator
from typing import NamedTuple


class Arities(NamedTuple):
    """Those listed, rising, and all from `onwards` up, which lies past them."""

    listed: tuple[int, ...] = ()
    onwards: int | None = None

    def up_to(self, most: int) -> Iterator[int]:
        yield from (arity for arity in self.listed if arity <= most)
        yield from range(self.onwards or most + 1, most + 1)


BINARY, ANY = Arities((2,)), Arities(onwards=2)

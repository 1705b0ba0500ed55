"""The members of a family as a stream of blocks, which hold many trees in flat arrays.

The command line and the tallies use these directly, and so make no Python object for a member.
"""

from collections.abc import Iterable, Iterator
from typing import TYPE_CHECKING, Any

from gmpy2 import mpz

from enumerate.exact.arguments import abbreviated_int, checked_int
from enumerate.exact.randomness import Seed, bits_of
from enumerate.families.family_base import FamilyBase
from enumerate.structures.blocks import Block
from enumerate.structures.labels import Labels

if TYPE_CHECKING:
    pass

# A block with this number of leaves stays in the processor's cache.
_BLOCK_LEAVES = 8_000


def _checked_rank(family: FamilyBase[Any], rank: int, past_end: int = 0) -> mpz:
    """Return a rank if it is in range. With `past_end=1`, it may equal the count."""
    rank = checked_int(rank, "the rank", None)
    family._class.check_ranked(family._n)
    total = family._class.count(family._n)
    if total + past_end == 0:
        raise IndexError(str(family._class.emptiness(family._n)))
    if not 0 <= rank < total + past_end:
        raise IndexError(
            f"the rank {abbreviated_int(rank)} is out of range: the ranks of {family!r} are"
            f" 0 to {abbreviated_int(total - 1)}"
        )
    return mpz(rank)


def _spans(family: FamilyBase[Any], total: int) -> Iterator[tuple[int, int]]:
    """Yield the start and the size of each block of `total` members.

    The first blocks are small, because the caller may look at only a few members.
    """
    max_rows = max(1, _BLOCK_LEAVES // (family.n * family._class.trees_per_member))
    done, rows = 0, 1
    while done < total:
        yield done, int(min(rows, total - done))
        done, rows = done + rows, min(8 * rows, max_rows)


def _named(
    family: FamilyBase[Any], blocks: Iterable[Block], labels: Labels | None
) -> Iterable[Block]:
    """Give the leaves of each block the user's labels, if there are any."""
    return blocks if labels is None else map(family._class.naming(family.n, labels), blocks)


def unranked_block(family: FamilyBase[Any], rank: int, labels: Labels | None = None) -> Block:
    """Return a block that holds the member with the given rank."""
    [block] = _named(
        family, [family._class.unranked(family.n, [_checked_rank(family, rank)])], labels
    )
    return block


def listed_blocks(
    family: FamilyBase[Any], start: int, stop: int | None, labels: Labels | None = None
) -> Iterable[Block]:
    """Check the arguments at once, and return lazy blocks of the ranks in [start, stop)."""
    first = _checked_rank(family, start, past_end=1)
    last = (
        family._class.count(family.n) if stop is None else _checked_rank(family, stop, past_end=1)
    )
    if last < first:
        raise ValueError(
            f"start is {abbreviated_int(first)}, which lies after stop, {abbreviated_int(last)}"
        )
    spans = _spans(family, last - first)
    blocks = (family._class.listed(family.n, first + done, rows) for done, rows in spans)
    return _named(family, blocks, labels)


def drawn_blocks(
    family: FamilyBase[Any], draws: int, seed: Seed, labels: Labels | None = None
) -> Iterable[Block]:
    """Check the arguments at once, and return lazy blocks of independent draws."""
    spans = _spans(family, checked_int(draws, "the number of draws"))
    family._class.check_drawn(family.n)
    bits = bits_of(seed)
    return _named(family, (family._class.drawn(family.n, bits, rows) for _, rows in spans), labels)

"""Listing the objects of a `Decomposition` in machine words.

The states that a listing reaches are entered into a flat table, from which `kernels/unranking.py`
unranks. Only the ranks must fit in a word, so the start of a huge family is listed in this way too.
"""

from abc import abstractmethod
from array import array
from collections.abc import Iterable, Iterator, Sequence
from typing import Any, NamedTuple

from gmpy2 import mpz

from enumerate.exact.decomposition import Decomposition, Multiset
from enumerate.kernels import kernels

# Fewer objects than this are unranked one by one, which is quicker than filling the table.
_FEWEST_ROWS = 16
# The table starts afresh when it has this many words.
_LARGEST_TABLE = 1 << 20
# A range of digits is cut into at most this many pieces at a time.
_PIECES = 64
# The first size of the kernel's stack, and of its stream for each object.
_FIRST_ROOM = 64


class Fixed(NamedTuple):
    """A part that is always the object of `state` with this rank."""

    state: Any
    rank: int


class Instruction(NamedTuple):
    """What the kernel does at a branch. It defines the actions, of which 0 does nothing."""

    notes: Sequence[int] = ()
    parts: Sequence[Any] = ()
    action: int = 0
    size: int = 0


class _Digits(NamedTuple):
    """A state for a range of the digits of one branch, each of which has its own instruction."""

    state: Any
    key: Any
    start: int
    stop: int


class Listable(Decomposition):
    """A decomposition whose objects are streams of small integers, perhaps with labels."""

    def __init__(self) -> None:
        super().__init__()
        self._clear_table()

    def _clear_table(self) -> None:
        # No slot has the address 0.
        self._table, self._slots, self._states = array("q", [0]), dict[Any, int](), dict[int, Any]()

    @abstractmethod
    def instruction(self, state: Any, key: Any, parts: Sequence[Any]) -> Instruction | None:
        """Return the instruction of a branch, or None if each of its digits needs its own."""

    @abstractmethod
    def digit_instructions(self, state: Any, key: Any, digits: range) -> Iterable[Instruction]:
        """Yield the instruction of each digit. The parts of the branch come after it."""

    @staticmethod
    def can_list(start: mpz, rows: int) -> bool:
        """Tell whether `listed` takes these ranks, and is worth its preparation."""
        return rows >= _FEWEST_ROWS and start + rows <= kernels.unranking.RANK_LIMIT

    def listed(self, state: Any, start: mpz, rows: int, labels: int = 0) -> tuple[Any, Any]:
        """Return the streams of `rows` consecutive objects end to end, and `labels` labels each."""
        if start + rows > self.count(state):
            raise IndexError(f"the rank {start + rows - 1} is past the last branch")
        stream, pending = array("i", [0]) * (_FIRST_ROOM * rows), array("q", [0]) * _FIRST_ROOM
        orders, row, written = array("i", [0]) * (labels * rows), 0, 0
        with self.lock:
            if len(self._table) > _LARGEST_TABLE:
                self._clear_table()
            root = self._slot(state)
            while row < rows:
                row, written, obstacle = kernels.unranking.write_objects(
                    self._table, root, int(start), rows, row, written, stream, orders, pending
                )
                if obstacle == kernels.unranking.NO_ROOM:
                    stream, pending = stream * 2, pending * 2
                elif obstacle:
                    self._enter(obstacle)
        return stream[:written], orders

    def _slot(self, state: Any) -> int:
        """Return the address of a state's slot, which is empty at first."""
        if (slot := self._slots.get(state)) is None:
            slot = len(self._table)
            self._table.append(0)
            self._states[slot] = state
            self._slots[state] = slot
        return slot

    def _instructions(self, state: Any) -> Iterator[tuple[Any, Instruction]]:
        """Yield the number of objects and the instruction of each branch that has objects."""
        if type(state) is not _Digits:
            for key, ways, parts in self.branches(state):
                if size := self.size_of(ways, parts):
                    found = self.instruction(state, key, parts)
                    if found is None:
                        digits = _Digits(state, key, 0, _capped(ways))
                        found = Instruction(parts=(digits, *parts))
                    yield size, found
        elif (length := state.stop - state.start) <= _PIECES:
            digits_here = range(state.start, state.stop)
            for found in self.digit_instructions(state.state, state.key, digits_here):
                yield 1, found
        else:
            step = _PIECES
            while step * _PIECES < length:
                step *= _PIECES
            for start in range(state.start, state.stop, step):
                piece = state._replace(start=start, stop=min(start + step, state.stop))
                yield piece.stop - start, Instruction(parts=(piece,))

    def _part_record(self, part: Any) -> tuple[int, int, int, int, int]:
        """Return the words that describe a part to the kernel."""
        if type(part) is Fixed:
            return self._slot(part.state), 1, 1, 0, part.rank
        if type(part) is _Digits:
            return self._slot(part), part.stop - part.start, 1, 0, 0
        count = _capped(self.count(part))
        if type(part) is Multiset:
            return self._slot(part.state), count, part.times, not part.distinct, 0
        return self._slot(part), count, 1, 0, 0

    def _enter(self, slot: int) -> None:
        """Write the branches of a slot's state. The slot is filled last, in case of Ctrl-C."""
        table, starts, addresses, total = self._table, list[int](), list[int](), 0
        for objects, (notes, parts, action, size) in self._instructions(self._states[slot]):
            record = [action, size, len(notes), len(parts), *notes]
            for part in reversed(parts):
                record += self._part_record(part)
            starts.append(total)
            addresses.append(len(table))
            table.extend(record)
            if (total := _capped(total + objects)) == kernels.unranking.RANK_LIMIT:
                break
        address = len(table)
        table.extend([len(starts), *starts, *addresses])
        table[slot] = address


def _capped(count: Any) -> int:
    """Return a count as the kernel stores it."""
    return int(min(count, kernels.unranking.RANK_LIMIT))

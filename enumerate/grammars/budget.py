"""A bound on the work of deriving a recurrence.

Each step is charged by the size of its operands before it runs. No clock is read, so a grammar has
the same outcome on every machine.
"""


class NotDerived(Exception):
    """The derivation was abandoned, so the counts must come from the convolutions."""


class Budget:
    """The work that is left, in units of roughly a microsecond."""

    def __init__(self, units: float) -> None:
        self._left = units

    def spend(self, units: float) -> None:
        """Charge for a step, or raise NotDerived if it cannot be afforded."""
        if units > self._left:
            raise NotDerived
        self._left -= units

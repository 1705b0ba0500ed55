"""Two stand-ins for a polynomial in u, whose coefficient of u^k counts the objects with value k.

A recurrence that is written once over either gives the full distribution (`Packed`) or, far
more cheaply, its mean and variance (`PowerSums`).
"""

from typing import TypeVar

from gmpy2 import divexact, mpq, mpz, pack, unpack


class Packed:
    """A polynomial stored as its value at u = 2^width (Kronecker substitution).

    Only the final coefficients have to fit in `width` bits.
    """

    __slots__ = ("value", "width")

    def __init__(self, value: mpz, width: int) -> None:
        self.value, self.width = value, width

    @classmethod
    def one(cls, total: mpz) -> "Packed":
        """Return the constant 1, wide enough for coefficients up to `total`."""
        return cls(mpz(1), total.bit_length())

    def __add__(self, other: "Packed") -> "Packed":
        return Packed(self.value + other.value, self.width)

    def __sub__(self, other: "Packed") -> "Packed":
        return Packed(self.value - other.value, self.width)

    def __mul__(self, other: "Packed") -> "Packed":
        return Packed(self.value * other.value, self.width)

    def times(self, factor: int) -> "Packed":
        return Packed(self.value * factor, self.width)

    def over(self, divisor: int) -> "Packed":
        """Divide by an integer that divides every coefficient."""
        return Packed(divexact(self.value, divisor), self.width)

    def shifted(self, by: int = 1) -> "Packed":
        """Multiply by u^by, which adds `by` to every object's value."""
        return Packed(self.value << by * self.width, self.width)

    def stretched(self, step: int) -> "Packed":
        """Substitute u^step for u, which multiplies every object's value by `step`."""
        return Packed(pack(self.coefficients(), step * self.width), self.width)

    def coefficients(self) -> list[mpz]:
        """Return the coefficients, starting with the constant term."""
        return unpack(self.value, self.width)


class PowerSums:
    """The number of objects, the sum of their values, and the sum of their squared values.

    Each operation has the same meaning as that of `Packed`.
    """

    __slots__ = ("count", "squares", "total")

    def __init__(self, count: mpz, total: mpz, squares: mpz) -> None:
        self.count, self.total, self.squares = count, total, squares

    @classmethod
    def one(cls) -> "PowerSums":
        return cls(mpz(1), mpz(0), mpz(0))

    def __add__(self, other: "PowerSums") -> "PowerSums":
        return PowerSums(
            self.count + other.count, self.total + other.total, self.squares + other.squares
        )

    def __sub__(self, other: "PowerSums") -> "PowerSums":
        return PowerSums(
            self.count - other.count, self.total - other.total, self.squares - other.squares
        )

    def __mul__(self, other: "PowerSums") -> "PowerSums":
        return PowerSums(
            self.count * other.count,
            self.count * other.total + self.total * other.count,
            self.count * other.squares + 2 * self.total * other.total + self.squares * other.count,
        )

    def times(self, factor: int) -> "PowerSums":
        return PowerSums(self.count * factor, self.total * factor, self.squares * factor)

    def over(self, divisor: int) -> "PowerSums":
        return PowerSums(self.count // divisor, self.total // divisor, self.squares // divisor)

    def shifted(self, by: int = 1) -> "PowerSums":
        total = self.total + by * self.count
        return PowerSums(self.count, total, self.squares + by * (self.total + total))

    def stretched(self, step: int) -> "PowerSums":
        return PowerSums(self.count, step * self.total, step * step * self.squares)

    def moments(self) -> tuple[mpq, mpq]:
        """Return the mean and the variance of the values."""
        mean = mpq(self.total, self.count)
        return mean, mpq(self.squares, self.count) - mean * mean


Marked = TypeVar("Marked", Packed, PowerSums)

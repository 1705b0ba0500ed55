"""The one note that a run prints about the accuracy of its results."""

from collections.abc import Iterable

from enumerate.exact.magnitude import Magnitude

# What the error of a magnitude can be estimated from, as the note words it.
ASYMPTOTIC_SERIES = "an asymptotic series"
INVERSION = "the inversion"
FLOAT_ROUNDING = "the rounding of floats"


class Accuracy:
    """A summary of the inexact results of a run, which holds for all of them."""

    def __init__(self) -> None:
        self._has_rounded = False
        self._short_digits: set[int] = set()
        self._estimated_from: set[str] = set()
        self._first_sampled = ""
        self._sampled_rows = 0
        self._draws: set[int] = set()
        self._margin = 0.0
        self._mean_errors: list[float] = []

    def add_rounded(self, results: Iterable[object], digits: int, source: str) -> None:
        """Record the magnitudes among `results`, of which `digits` digits were asked for.

        `source` says what their error is estimated from, unless it is proven.
        """
        for result in results:
            if isinstance(result, Magnitude):
                self._has_rounded = True
                if result.digits < digits:
                    self._short_digits.add(result.digits)
                if not result.proven:
                    self._estimated_from.add(source)

    def add_sampled(self, description: str, draws: int, margin: float) -> None:
        """Record a row of sampled p-values, whose 95% intervals reach at most `margin` from them.

        The note gives `description` in full if this stays the only such row.
        """
        self._first_sampled = self._first_sampled or description
        self._sampled_rows += 1
        self._draws.add(draws)
        self._margin = max(self._margin, margin)

    def add_sampled_mean(self, standard_error: float) -> None:
        """Record a mean that is estimated from draws."""
        self._mean_errors.append(standard_error)

    def note(self) -> str:
        """Return the text of the note, which is empty if every result was exact."""
        parts = []
        if self._sampled_rows:
            parts.append(self._about_samples())
        if self._mean_errors:
            parts.append(
                "a sampled mean ends at the first digit that its standard error affects, and that"
                f" error is at most {max(self._mean_errors):.2g}"
            )
        if self._has_rounded:
            parts.append(("elsewhere, " if parts else "") + self._about_rounding())
        return "; ".join(parts)

    def _about_samples(self) -> str:
        if self._sampled_rows == 1:
            return self._first_sampled
        least = "at least " if len(self._draws) > 1 else ""
        return (
            f"{self._sampled_rows} rows are sampled from {least}{min(self._draws)} draws; with 95%"
            f" confidence, a p-value is off by at most {self._margin:.2g} (--json gives each"
            " interval)"
        )

    def _about_rounding(self) -> str:
        basis = "proven"
        if self._estimated_from:
            basis = f"estimated from {' and '.join(sorted(self._estimated_from))}"
        text = f"the error is at most half a unit of the last digit ({basis})"
        if self._short_digits:
            return f"only {min(self._short_digits)} digits are sure; {text}"
        return text

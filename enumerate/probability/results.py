"""The one way in which a result carries a probability, its method and its interval."""

import math
from collections.abc import Callable, Sequence
from functools import wraps
from typing import Any, ClassVar, NamedTuple, Self

from gmpy2 import mpq

from enumerate.exact.arguments import unknown_name_error

# The 97.5% point of the standard normal distribution.
_NORMAL_QUANTILE = 1.959964


class ProbabilityResult:
    """A mixin for a named tuple that holds a probability. It comes first among the bases.

    Programs unpack these tuples, so their fields can never grow. Whatever else a result says is
    named in `_details`. A detail is a field, a property, or an attribute that the constructor
    takes by keyword. Old pickles lack newer attributes, so a released class derives them by
    properties. `_asdict()` has every detail; `repr` omits those that an exact result implies.

    Attributes
    ----------
    method : str
        How the probability was found: "exact", "approx" (the exact formula in floating point),
        "inversion" (of a generating function), "chi-square" or "sampled".
    draws : int or None
        The number of random draws, if it was sampled.
    interval : tuple of float or None
        The 95% confidence interval of a sampled probability.
    proven : bool
        Whether the probability is exact or has a proven bound on its error.
    """

    _details: ClassVar[tuple[str, ...]] = ("method", "draws", "interval", "proven")
    method: Any
    draws: Any
    interval: Any
    proven: Any

    def __init_subclass__(cls: Any) -> None:
        # Defaults are set here, because as attributes of the mixin they would hide fields.
        for name in cls._details:
            if not hasattr(cls, name):
                setattr(cls, name, None)
        cls.__new__ = staticmethod(_accepting_details(cls.__new__))

    @classmethod
    def _stored_details(cls: Any) -> set[str]:
        """Return the names of the details that are neither fields nor derived from them."""
        names = set(cls._details) - set(cls._fields)
        return {name for name in names if not isinstance(getattr(cls, name), property)}

    def _asdict(self: Any) -> dict[str, Any]:
        """Return the fields and the details by name."""
        return {name: getattr(self, name) for name in (*self._fields, *self._details)}

    def _replace(self, /, **changes: Any) -> Self:
        """Return a copy with some values changed, which still says how it was found."""
        details = {name: changes.pop(name) for name in self._stored_details() & changes.keys()}
        copy: Self = super()._replace(**changes)  # type: ignore[misc]
        vars(copy).update(vars(self), **details)
        return copy

    __replace__ = _replace

    def __repr__(self: Any) -> str:
        implied = ("method", "proven") if self.method == "exact" else ()
        shown = [
            f"{name}={value!r}"
            for name, value in self._asdict().items()
            if name in self._fields or not (value is None or name in implied)
        ]
        return f"{type(self).__name__}({', '.join(shown)})"


def _accepting_details(new_tuple: Callable[..., Any]) -> Callable[..., Any]:
    """Extend a named tuple's constructor, so that it takes all that `_asdict()` returns."""

    @wraps(new_tuple)
    def new_result(cls: Any, /, *items: Any, **values: Any) -> Any:
        names = [name for name in values if name in cls._details and name not in cls._fields]
        details = {name: values.pop(name) for name in names}
        result = new_tuple(cls, *items, **values)
        if details:
            stored = cls._stored_details()
            vars(result).update({name: details[name] for name in names if name in stored})
        return result

    return new_result


class _PValueFields(NamedTuple):
    p_value: Any


class PValue(ProbabilityResult, _PValueFields):
    """A single p-value, with its `method`, `draws`, `interval` and whether it is `proven`.

    Parameters
    ----------
    p_value : mpq or Magnitude
        The probability, under the null model, of an outcome at least as extreme.

    Examples
    --------
    >>> from enumerate import significance
    >>> significance("((((a,b),c),d),e);", "colless", "yule").upper
    PValue(p_value=mpq(1,3))
    """


def result_with(result_class: Any, *items: Any, **details: Any) -> Any:
    """Build a result from fields and details. A type checker knows only the fields."""
    return result_class(*items, **details)


def sampled_p_value(hits: int, draws: int) -> PValue:
    """Return (hits + 1)/(draws + 1), which counts the observation as one more draw."""
    p_value, interval = mpq(hits + 1, draws + 1), wilson_interval(hits, draws)
    return result_with(
        PValue, p_value, method="sampled", draws=draws, interval=interval, proven=False
    )


def wilson_interval(hits: int, draws: int) -> tuple[float, float]:
    """Return Wilson's 95% score interval for the probability of a hit."""
    square = _NORMAL_QUANTILE**2
    reach = math.sqrt(square * (hits * (draws - hits) / draws + square / 4))
    low, high = ((hits + square / 2 + sign * reach) / (draws + square) for sign in (-1, 1))
    return low if hits else 0.0, high if hits < draws else 1.0


def requested_method(
    method: str | None, known: Sequence[str], draws: int | None = None, **flags: bool
) -> str | None:
    """Return the method that the arguments ask for, or None if they leave it open.

    `draws` asks for "sampled". A flag is the older spelling of the method of the same name.
    """
    if method is not None and method not in known:
        raise unknown_name_error("method", str(method), known)
    requests = {name: f"{name}=True" for name, is_set in flags.items() if is_set}
    if method is not None:
        requests[method] = f"method={method!r}"
    if draws is not None:
        requests["sampled"] = "a number of draws"
    if len(requests) > 1:
        raise ValueError(f"{' and '.join(requests.values())} ask for different methods")
    return next(iter(requests), None)

"""The columns and the note of a `Significance`, which `test` and `traits` both print."""

from typing import Any

from enumerate.cli.accuracy import INVERSION
from enumerate.cli.columns import Column, json_only
from enumerate.cli.console import Console
from enumerate.cli.decimals import decimal, sampled_decimal, span
from enumerate.probability.shape_tests import Significance

FRACTIONS = (
    Column("p_lower", "P(X <= observed), as a fraction if it is exact", is_fraction=True),
    Column("p_upper", "P(X >= observed), as a fraction if it is exact", is_fraction=True),
)
DECIMALS = (
    Column("p_lower_decimal", "p_lower as a decimal"),
    Column("p_upper_decimal", "p_upper as a decimal"),
)
METHOD_DETAILS = (
    json_only("method", "exact, inversion or sampled"),
    json_only("proven", "whether the error bound is proven"),
    json_only("draws", "if sampled"),
    json_only("p_lower_interval", "its 95% interval, if sampled"),
    json_only("p_upper_interval", "likewise"),
)


def tail_fields(result: Significance, digits: int) -> dict[str, Any]:
    """Return the p-values, with no more digits than their method supports, and that method."""
    fields: dict[str, Any] = {"method": result.method, "proven": result.proven}
    for name, tail in ("p_lower", result.p_lower), ("p_upper", result.p_upper):
        rounded = sampled_decimal(tail, result.draws) if result.draws else decimal(tail, digits)
        fields[name] = tail if result.method == "exact" else rounded
        fields[f"{name}_decimal"] = rounded
    if result.draws:
        keys = "draws", "p_lower_interval", "p_upper_interval"
        fields |= {name: getattr(result, name) for name in keys}
    return fields


def record_accuracy(result: Significance, item: str, digits: int, console: Console) -> None:
    """Add the p-values of a row to what the run's note on accuracy will cover."""
    console.accuracy.add_rounded([result.p_lower, result.p_upper], digits, INVERSION)
    if result.draws and result.p_lower_interval and result.p_upper_interval:
        tails = (result.p_lower, result.p_lower_interval), (result.p_upper, result.p_upper_interval)
        margin = max(abs(end - float(p_value)) for p_value, ends in tails for end in ends)
        description = (
            f"{item}: sampled from {result.draws} draws; with 95% confidence, p_lower is"
            f" {span(result.p_lower_interval)} and p_upper {span(result.p_upper_interval)}"
        )
        console.accuracy.add_sampled(description, result.draws, margin)

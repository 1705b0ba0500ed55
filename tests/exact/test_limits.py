"""Raising and lowering the size limits."""

import pytest

from enumerate import (
    DuplicationTrees,
    LimitError,
    Trees,
    raised_limits,
)


def test_limits_can_be_moved(monkeypatch):
    with raised_limits(0.001), pytest.raises(LimitError, match="n = 40, and this is 50"):
        DuplicationTrees(50).count()
    monkeypatch.setenv("ENUMERATE_LIMIT_FACTOR", "2")
    assert Trees(5).approx(1500).digits == 1500

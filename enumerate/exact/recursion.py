"""Recursion as deep as a tree, without the call stack."""

from collections.abc import Generator
from typing import Any, TypeAlias

# It yields each call that it needs, and is sent the result.
Call: TypeAlias = Generator[Any, Any, Any]


def run_without_recursion(call: Call) -> Any:
    calls, result = [call], None
    while calls:
        try:
            calls.append(calls[-1].send(result))
            result = None
        except StopIteration as done:
            calls.pop()
            result = done.value
    return result

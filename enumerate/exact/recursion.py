"""A trampoline, which lets recursion go as deep as a tree without using the call stack."""

from collections.abc import Generator
from typing import Any, TypeAlias

# A call is a generator that yields each call that it needs, and is sent the result.
Call: TypeAlias = Generator[Any, Any, Any]


def run_without_recursion(call: Call) -> Any:
    """Run a call and all the calls that it yields, and return its result."""
    calls, result = [call], None
    while calls:
        try:
            calls.append(calls[-1].send(result))
            result = None
        except StopIteration as done:
            calls.pop()
            result = done.value
    return result

"""Guards for work on a Dask cluster, whose machines may have other code than ours, or none.

A Dask worker shuts down when it cannot unpickle a task. So Dask is only ever handed functions of
the standard library, and whatever needs this package is looked up while they run.
"""

import pickle
from collections.abc import Callable, Iterator
from concurrent.futures import Executor, Future
from contextlib import contextmanager
from functools import partial
from pkgutil import resolve_name
from typing import Any

import cloudpickle

from enumerate.exact.installation import IDENTITY

_VERSION_NAME = "enumerate:__version__"
_IDENTITY_NAME = "enumerate.exact.installation:IDENTITY"
_ADVICE = f"the scheduler and every worker need enumerate {IDENTITY}, as here"


def check_installations(client: Any) -> None:
    """Raise a ValueError that names each machine of the cluster whose code is not ours."""
    versions, identities = _look_up(client, _VERSION_NAME), _look_up(client, _IDENTITY_NAME)
    machines: dict[str, list[str]] = {}
    for machine, identity in identities.items():
        # A worker that is leaving says nothing about its code.
        if identity != IDENTITY and not isinstance(identity, OSError):
            machines.setdefault(_describe(versions.get(machine), identity), []).append(machine)
    if machines:
        found = "; ".join(f"{what} on {', '.join(names)}" for what, names in machines.items())
        raise ValueError(f"{_ADVICE}, but {found}")


def _look_up(client: Any, name: str) -> dict[str, object]:
    """Return the value of `name` on each machine, or the error that its import raises there."""
    try:
        on_scheduler = client.run_on_scheduler(resolve_name, name)
    except (ImportError, AttributeError) as error:
        on_scheduler = error
    on_workers = client.run(resolve_name, name, on_error="return")
    return {f"the scheduler {client.scheduler.address}": on_scheduler} | {
        f"the worker {address}": on_workers[address] for address in sorted(on_workers)
    }


def _describe(version: object, identity: object) -> str:
    """Say what a machine has installed, given the results of the two look-ups there."""
    if isinstance(identity, str):
        return f"it is {identity}"
    if isinstance(version, str):
        return f"it is release {version}"
    if isinstance(identity, ModuleNotFoundError) and identity.name == "enumerate":
        return "it is missing"
    return f"it cannot be imported ({identity})"


class GuardedExecutor(Executor):
    """A Dask executor whose calls fail on a worker with other code, and leave it running."""

    def __init__(self, executor: Executor) -> None:
        self._executor = executor

    def submit(self, function: Callable[..., Any], /, *args: Any, **kwargs: Any) -> Future[Any]:
        self.check_connection()
        call = _GuardedCall(cloudpickle.dumps(partial(function, *args, **kwargs)))
        return self._executor.submit(pickle.loads, pickle.dumps(call))

    def check_connection(self) -> None:
        """Raise a ConnectionError if the scheduler is gone, as futures may then stay pending."""
        # Dask has no public way from an executor to its client.
        client = getattr(self._executor, "_client", None)
        if client is not None and client.status != "running":
            raise ConnectionError("the connection to the Dask scheduler was lost")

    @contextmanager
    def explaining_failures(self) -> Iterator[None]:
        """Name the cause when a worker lacks this module, or the scheduler closes."""
        try:
            yield
        except Exception as error:
            self.check_connection()
            if isinstance(error, ModuleNotFoundError) and f"{__name__}.".startswith(
                f"{error.name}."
            ):
                raise ValueError(f"{_ADVICE}, but a worker lacks it or has an older one") from None
            raise


class _GuardedCall:
    """A call that runs when it is unpickled."""

    def __init__(self, pickled_call: bytes) -> None:
        self._pickled_call = pickled_call

    def __reduce__(self) -> tuple[object, ...]:
        return _run_if_same_code, (IDENTITY, self._pickled_call)


def _run_if_same_code(identity: str, pickled_call: bytes) -> Any:
    if identity != IDENTITY:
        raise ValueError(f"the job needs enumerate {identity}, but a worker has {IDENTITY}")
    return pickle.loads(pickled_call)()

"""A Dask cluster as a `concurrent.futures.Executor`."""

import logging
import threading
import time
import warnings
from collections.abc import Iterator
from concurrent.futures import Executor
from contextlib import contextmanager, suppress
from typing import Any

_PACKAGE = __name__.partition(".")[0]
_CURE = "install the same version of ppa-explorer[dask] on the scheduler and on every worker"


@contextmanager
def dask_executor(address: str, timeout: float = 5) -> Iterator[Executor]:
    """Any failure of the cluster is a `ValueError`. Its scheduler and its workers need this package installed."""
    try:
        from distributed import Client
        from distributed.versions import VersionMismatchWarning
    except ImportError:
        raise ValueError("a scheduler needs Dask: install this package with its extra, '.[dask]'") from None
    for library in ("distributed", "tornado"):  # they log a traceback for what is reported here in a line
        logging.getLogger(library).setLevel(logging.CRITICAL + 1)
    try:
        with warnings.catch_warnings(action="ignore", category=VersionMismatchWarning):
            client = Client(address, timeout=timeout, set_as_default=False)
    except Exception as error:
        raise ValueError(f"no Dask scheduler answers at {address}: {_gist(error)}") from None
    finished, deserted = threading.Event(), threading.Event()
    try:
        client.wait_for_workers(1, timeout=12 * timeout)
        _check_package(client, address)
        threading.Thread(target=_watch, args=(client, 12 * timeout, finished, deserted), daemon=True).start()
        yield client.get_executor(pure=False)
    except (ValueError, BrokenPipeError):  # already one line, or the reader of our output has gone
        raise
    except Exception as error:
        cause = f"it has had no worker for {12 * timeout:g} s" if deserted.is_set() else _gist(error)
        cure = f"; {_CURE}" if isinstance(error, ImportError | AttributeError) or "serializ" in cause else ""
        raise ValueError(f"the Dask cluster at {address} failed: {cause}{cure}") from None
    finally:
        finished.set()
        with suppress(Exception):  # a lost cluster must not hide the first error
            client.close()


def _check_package(client: Any, address: str) -> None:
    """Before any job is sent: a worker that cannot unpack one may die of it."""
    for who, run in (("the scheduler", client.run_on_scheduler), ("a worker", client.run)):
        try:
            run(exec, f"import {_PACKAGE}.studies.paper", {})
        except ImportError as error:
            raise ValueError(f"{who} of the Dask cluster at {address} lacks the package ({error}): {_CURE}") from None


def _watch(client: Any, patience: float, finished: threading.Event, deserted: threading.Event) -> None:
    """Dask waits for ever for workers to come back. Cancelling the jobs ends the wait."""
    from distributed import Future

    seen = time.monotonic()
    with suppress(Exception):  # a lost scheduler cancels the jobs by itself
        while not finished.wait(patience / 20):
            if client.nthreads():
                seen = time.monotonic()
            elif time.monotonic() - seen > patience:
                deserted.set()
                client.cancel([Future(key, client) for key in list(client.futures)])


def _gist(error: Exception) -> str:
    return " ".join(str(error).split())[:300] or type(error).__name__

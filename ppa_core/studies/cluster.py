"""A Dask cluster as a `concurrent.futures.Executor`."""

import logging
from collections.abc import Iterator
from concurrent.futures import CancelledError, Executor
from contextlib import contextmanager


@contextmanager
def dask_executor(address: str, timeout: float = 5) -> Iterator[Executor]:
    """The workers need this package installed. They are sent sizes and seeds, never matrices."""
    try:
        from distributed import Client, KilledWorker
    except ImportError:
        raise ValueError("a scheduler needs Dask: install this package with its extra, '.[dask]'") from None
    logging.getLogger("distributed").setLevel(logging.CRITICAL)
    try:
        client = Client(address, timeout=timeout, set_as_default=False)
    except (OSError, ValueError) as error:
        raise ValueError(f"no Dask scheduler answers at {address}: {error}") from None
    with client:
        try:
            client.wait_for_workers(1, timeout=12 * timeout)
            yield client.get_executor(pure=False)
        except (OSError, CancelledError, KilledWorker, ImportError) as error:
            raise ValueError(f"the Dask cluster at {address} failed: {error or type(error).__name__}") from None

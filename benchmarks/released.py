"""The first release, taken from git, as the yardstick that is measured in the same run."""

import io
import subprocess
import tarfile
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from tempfile import TemporaryDirectory

from tests.browser import live

COMMIT = "a79ef66"


@contextmanager
def checkout() -> Iterator[Path]:
    archive = subprocess.run(["git", "archive", COMMIT], cwd=live.ROOT, stdout=subprocess.PIPE, check=True).stdout
    with TemporaryDirectory() as folder, tarfile.open(fileobj=io.BytesIO(archive)) as files:
        files.extractall(folder, filter="data")
        yield Path(folder)


@contextmanager
def server() -> Iterator[live.Server]:
    with checkout() as folder, live.server(folder=folder, PYTHONPATH=str(folder)) as started:
        yield started

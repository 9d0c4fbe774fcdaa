"""Large files, and input past each limit."""

import gzip
import json
import os
import subprocess
import sys
from collections.abc import Callable
from functools import partial
from pathlib import Path
from tempfile import TemporaryDirectory

import numpy as np

from ppa_core.readers import load
from ppa_core.readers.table import MAX_BYTES, MAX_UNPACKED

from .measure import best_times, report

CAP = 700 * 2**20  # of address space, of which the libraries take about 300 MB
_CAPPED = f"import resource; resource.setrlimit(resource.RLIMIT_AS, ({CAP}, {CAP}))"


def ppa(*arguments: object, capped: bool = False) -> subprocess.CompletedProcess[str]:
    code = f"{_CAPPED if capped else ''}\nimport sys; from ppa_core.cli import main; sys.exit(main())"
    command = [sys.executable, "-c", code, *map(str, arguments)]
    return subprocess.run(command, capture_output=True, text=True, env=os.environ | {"OPENBLAS_NUM_THREADS": "1"})


def large_file(path: Path, rows: int, features: int) -> None:
    D = np.random.default_rng(0).normal(size=(rows, features))
    np.savetxt(path, np.column_stack([D, D[:, :5].sum(axis=1)]), "%.7g", ",")
    del D
    ours, numpys = best_times(partial(load, path), partial(np.loadtxt, path, delimiter=","), repeats=1)
    record = json.loads(ppa("solve", path, "--max-iter", 20_000, "--json").stdout)
    detail = (
        f"{ours:.1f} s for {path.stat().st_size / 1e6:.0f} MB; then {record['status']} in {record['seconds']:.1f} s"
    )
    report(f"reading and scaling {rows}×{features}, over np.loadtxt", ours / numpys, detail)


def refusals(path: Path) -> None:
    def sparse_file() -> None:
        with path.open("wb") as stream:
            stream.truncate(MAX_BYTES + 1)

    cases: dict[str, Callable[[], object]] = {
        "bytes": sparse_file,
        "unpacked bytes": lambda: path.write_bytes(gzip.compress(bytes(2**24)) * (MAX_UNPACKED // 2**24 + 1)),
        "cells": lambda: path.write_bytes((b"1," * 99 + b"1\n") * 310_000),
        "feature index": lambda: path.write_bytes(b"1 1000000000:1\n2 1:1\n"),
    }
    (start_up,) = best_times(partial(ppa, "--version", capped=True), repeats=2)
    for limit, write in [*cases.items(), ("problem size", None)]:
        arguments = ["solve", path] if write and (write() or True) else ["solve", "--size", "4000x40000"]
        (seconds,) = best_times(partial(ppa, *arguments, capped=True), repeats=1)
        if "too large" not in (message := ppa(*arguments, capped=True).stderr):
            raise RuntimeError(f"past the limit on {limit}: {message}")
        report(
            f"refusal past the limit on {limit}, over start-up",
            seconds / start_up,
            f"{seconds:.1f} s, capped at 700 MB",
        )


def main() -> None:
    with TemporaryDirectory() as folder:
        large_file(Path(folder, "tall.csv"), 100_000, 200)
        large_file(Path(folder, "wide.csv"), 200, 100_000)
        if sys.platform == "linux":
            refusals(Path(folder, "past"))

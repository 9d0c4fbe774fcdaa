"""Tables and JSON on standard output, progress on standard error."""

import json
import math
import sys
from collections.abc import Sequence
from time import monotonic
from typing import Any

from ..basics import Progress


def progress_lines() -> Progress:
    """Silent for the first two seconds, then a line every two."""
    due = monotonic() + 2

    def progress(fraction: float, text: str) -> None:
        nonlocal due
        if monotonic() > due:
            print(f"{fraction:4.0%} {text}", file=sys.stderr, flush=True)
            due = monotonic() + 2

    return progress


def print_json(record: dict[str, Any]) -> None:
    print(json.dumps(_finite(record), allow_nan=False))


def _finite(value: Any) -> Any:
    """JSON has no infinity, so that becomes null."""
    if isinstance(value, dict):
        return {key: _finite(part) for key, part in value.items()}
    if isinstance(value, list):
        return [_finite(part) for part in value]
    return None if isinstance(value, float) and not math.isfinite(value) else value


def print_table(lines: Sequence[Sequence[str]]) -> None:
    widths = [max(map(len, column)) for column in zip(*lines, strict=True)]
    for line in lines:
        print("  ".join(cell.ljust(width) for cell, width in zip(line, widths, strict=True)).rstrip())

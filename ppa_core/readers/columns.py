"""What each of a table's columns is, and so whether and how it enters the regression."""

import re
from collections import Counter
from enum import StrEnum

import numpy as np

from ..basics import Array, Indices
from .numerals import is_number
from .table import NeedsChoice, Table, quoted

MAX_LEVELS = 20
_INDEX_NAME = re.compile(r"(row[ ._]?)?(id|index|idx|#|no\.?|nr\.?|names?|row|obs|case)|unnamed: ?0|\.\.\.1", re.I)


class Kind(StrEnum):
    NUMERIC = "numeric"
    CATEGORY = "category"
    TEXT = "text"
    INDEX = "index"
    EMPTY = "empty"


def kinds(table: Table) -> list[Kind]:
    found = [Kind.EMPTY if empty else Kind.NUMERIC for empty in np.ravel(np.isnan(table.values).all(axis=0))]
    if table.codes is not None:
        for column in np.flatnonzero(table.codes.any(axis=0)).tolist():
            found[column] = _worded_kind(table, column)
    for column, name in enumerate(table.names):
        if found[column] is Kind.NUMERIC and len(found) > 1 and _is_index(table, column, name):
            found[column] = Kind.INDEX
    return found


def _is_index(table: Table, column: int, name: str) -> bool:
    unnamed = column == 0 and name == "column 1"
    if not (unnamed or _INDEX_NAME.fullmatch(name)):
        return False
    values = table.values[:, column]
    if not (np.isfinite(values).all() and (values % 1 == 0).all()):
        return False
    if unnamed:
        return table.unnamed_first or (len(table.names) > 2 and counts_rows(values))
    # A name such as "obs" or "NO" may also be a measurement's, so more is asked of it than of "id".
    plainly = "id" in name.casefold() or (column == 0 and name != "NO")
    return len(np.unique(values)) == len(values) if plainly else bool((np.diff(values) > 0).all())


def counts_rows(values: Array) -> bool:
    """0, 1, 2, … or 1, 2, 3, …, for long enough not to be chance."""
    return len(values) >= 10 and values[0] in (0, 1) and bool((np.diff(values) == 1).all())


def _worded_kind(table: Table, column: int) -> Kind:
    assert table.codes is not None
    values, codes = table.values[:, column], table.codes[:, column]
    numbers, words = values[~np.isnan(values)], Counter(codes[codes > 0].tolist())
    # A number with the other decimal mark is a stray word too, not a level.
    misspelt = sum(count for code, count in words.most_common(100) if is_number(table.words[code]))
    mostly_misspelt = 2 * misspelt > sum(count for _, count in words.most_common(100))
    distinct_numbers = len(np.unique(numbers))
    if len(numbers) >= words.total() or distinct_numbers > len(words) or mostly_misspelt:
        return Kind.NUMERIC
    levels = len(words) + distinct_numbers
    return Kind.CATEGORY if levels <= min(MAX_LEVELS, (len(numbers) + words.total()) / 2) else Kind.TEXT


def check_numbers(table: Table, columns: list[int]) -> None:
    """Report the first word, or infinity, in these numeric columns."""
    stray = np.isinf(table.values) if table.codes is None else np.isinf(table.values) | (table.codes > 0)
    if (places := np.argwhere(stray[:, columns])).size:
        row, column = int(places[0, 0]), columns[places[0, 1]]
        more = f" ({len(places) - 1:,} more cells are not either)" if len(places) > 1 else ""
        message = f"{quoted(table.text(row, column))} in {table.place(row, column)}, is not a number{more}"
        raise NeedsChoice(f"{message}: correct it, leave the column out, or name it as a missing value", "missing")


def indicators(table: Table, column: int, rows: Indices) -> tuple[list[str], Array]:
    """The levels in order, and a 0/1 column for each but the first, which is the baseline."""
    cells = [table.text(row, column) for row in rows.tolist()]
    levels = {level: code for code, level in enumerate(sorted(set(cells)))}
    return list(levels), (np.array([levels[cell] for cell in cells])[:, None] == np.arange(1, len(levels))).astype(
        float
    )

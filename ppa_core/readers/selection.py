"""Choose a table's response, features and rows, and say what was decided."""

import re
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, replace
from unicodedata import normalize

import numpy as np

from ..basics import Array, Indices
from ..problems.lasso import check_size
from .columns import MAX_LEVELS, Kind, check_numbers, counts_rows, indicators, kinds
from .numerals import number
from .table import Column, NeedsChoice, ReadError, Table, check_cells, counted, distinct, listed, quoted

_LEFT_OUT = {
    Kind.TEXT: f"text that is not up to {MAX_LEVELS} repeated levels",
    Kind.INDEX: "a row index",
    Kind.EMPTY: "empty",
}


@dataclass(frozen=True, eq=False)
class Selection:
    """The regression in the file's units. `features` is a fresh array, in column order."""

    features: Array
    response: Array
    names: list[str]
    response_name: str
    notes: list[str]


def without_tokens(table: Table, missing: Sequence[str]) -> Table:
    """Numbers that stand for a missing value, such as -999, made missing. Words are dealt with while reading."""
    values = [_token_value(token) for token in missing]
    marked = [value for value in values if value is not None]
    return replace(table, values=np.where(np.isin(table.values, marked), np.nan, table.values)) if marked else table


def _token_value(token: str) -> float | None:
    if token.strip().lower().lstrip("+-") in ("inf", "infinity"):
        return float(token)
    return number(token, "," if "," in token else ".")


def select(table: Table, response: Column | None, drop: Sequence[Column], keep_constants: bool) -> Selection:
    found, dropped, notes = kinds(table), {table.find(column) for column in drop}, list(table.notes)
    target = _response(table, found, response, dropped, notes)
    if dropped:
        notes.append(f"Left out as asked: {listed(table.names[column] for column in sorted(dropped))}.")
    vectors = set(table.vectors) if table.names[target] in table.vectors else set()
    groups: dict[Kind, list[int]] = {kind: [] for kind in Kind}
    for column, kind in enumerate(found):
        if column != target and column not in dropped and table.names[column] not in vectors:
            groups[kind].append(column)
    if spare := vectors - {table.names[target]}:
        notes.append(f"Not used, as they are separate vectors: {listed(sorted(spare))}.")
    for kind, reason in _LEFT_OUT.items():
        if groups[kind]:
            notes.append(f"Left out as {reason}: {listed(table.names[column] for column in groups[kind])}.")
    check_numbers(table, sorted([*groups[Kind.NUMERIC], target]))
    rows = _complete_rows(table, [*groups[Kind.NUMERIC], *groups[Kind.CATEGORY], target], notes)
    names, features = _features(table, rows, groups, keep_constants, notes)
    return Selection(features, table.values[rows, target], names, table.names[target], notes)


def _response(table: Table, found: list[Kind], response: Column | None, dropped: set[int], notes: list[str]) -> int:
    if response is not None:
        column = table.find(response)
        if found[column] not in (Kind.NUMERIC, Kind.INDEX):
            raise ReadError(f"the response {quoted(table.names[column])} must be numeric, but is {found[column]}")
        if column in dropped:
            raise ReadError(f"the response {quoted(table.names[column])} cannot also be left out")
        notes.append(f"The response is {quoted(table.names[column])}.")
        return column
    if table.doubt:
        raise NeedsChoice(f"{table.doubt}: mend the file, or choose one of its columns as the response", "response")
    if len(table.vectors) > 1:
        raise NeedsChoice(f"the response could be any of {listed(table.vectors)}: choose it", "response")
    numeric = [column for column, kind in enumerate(found) if kind is Kind.NUMERIC and column not in dropped]
    if not numeric:
        raise ReadError("the file has no numeric column to be the response")
    notes.append(f"The response is {quoted(table.names[numeric[-1]])}, the last numeric column.")
    return numeric[-1]


def _complete_rows(table: Table, columns: list[int], notes: list[str]) -> Indices:
    holes = np.isnan(table.values) if table.codes is None else np.isnan(table.values) & (table.codes == 0)
    holes = holes[:, columns]
    rows, counts = np.flatnonzero(~holes.any(axis=1)), holes.sum(axis=0)
    worst = f"most ({counts.max():,}) are in {quoted(table.names[columns[counts.argmax()]])}"
    if len(rows) < 2:
        reason = f" without missing values; {worst}" if counts.any() else ""
        raise ReadError(f"a regression needs at least 2 rows, and the file has {len(rows)}{reason}")
    if counts.any():
        notes.append(
            f"Dropped {counted(len(holes) - len(rows), 'row')} of {len(holes):,} with missing values; {worst}."
        )
    return rows


def _features(
    table: Table, rows: Indices, groups: dict[Kind, list[int]], keep_constants: bool, notes: list[str]
) -> tuple[list[str], Array]:
    numeric = table.values.T[np.ix_(np.array(groups[Kind.NUMERIC], np.intp), rows)]
    varies = (numeric != (0 if keep_constants else numeric[:, :1])).any(axis=1)
    names = [table.names[column] for column in groups[Kind.NUMERIC]]
    constant = [name for name, keep in zip(names, varies, strict=True) if not keep]
    if names and counts_rows(numeric[0]):
        notes.append(f"{quoted(names[0])} counts the rows, and is kept. Leave it out if it is an index.")
    names = [name for name, keep in zip(names, varies, strict=True) if keep]
    blocks = [numeric if varies.all() else numeric[varies]]
    for column in groups[Kind.CATEGORY]:
        (baseline, *levels), block = indicators(table, column, rows)
        name = table.names[column]
        names += [f"{name}={level}" for level in levels]
        check_cells(len(rows), len(names))
        blocks.append(block.T)
        spellings = Counter(re.sub(r"[\s.]", "", normalize("NFKC", level).casefold()) for level in (baseline, *levels))
        if alike := [spelling for spelling, count in spellings.items() if count > 1]:
            notes.append(f"In {quoted(name)}, several spellings of {listed(alike)} are kept as different levels.")
        if levels:
            notes.append(f"{quoted(name)} became {counted(len(levels), 'indicator')}, against {quoted(baseline)}.")
        else:
            constant.append(name)
    if constant:
        notes.append(f"Left out as constant: {listed(constant)}.")
    if not names:
        raise ReadError("no column is left to be a feature. " + " ".join(notes))
    check_size(len(rows), len(names))
    return distinct(names), np.asfortranarray((np.vstack(blocks) if len(blocks) > 1 else blocks[0]).T)

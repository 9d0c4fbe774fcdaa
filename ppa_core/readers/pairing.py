"""Join a matrix and a response that come in two files."""

from dataclasses import replace

import numpy as np

from ..basics import Indices
from .columns import Kind, check_numbers, kinds
from .table import Column, NeedsChoice, ReadError, Table, counted, distinct, quoted


def joined(table: Table, responses: Table, response: Column | None) -> Table:
    """The table, followed by the response from a file of its own."""
    if len(responses.values) == 1 and responses.codes is None and len(table.values) > 1:
        responses = Table(["column 1"], responses.values.T, responses.notes)
    column = _response_column(responses, response)
    check_numbers(responses, [column])
    notes = table.notes + [f"Response file: {note}" for note in responses.notes]
    ours, theirs = _paired_rows(table, responses, notes)
    if table.unnamed_first and responses.unnamed_first:
        for mine, other in zip(ours.tolist(), theirs.tolist(), strict=True):
            if (label := table.text(mine, 0)) != responses.text(other, 0):
                labels = f"{quoted(label)} is beside {quoted(responses.text(other, 0))}"
                raise ReadError(f"the two files' row labels disagree ({labels}): put their rows in the same order")
    values = np.full(len(table.values), np.nan)
    values[ours] = responses.values[theirs, column]
    for twin in np.flatnonzero((table.values[ours] == values[ours, None]).all(axis=0)).tolist()[:1]:
        notes.append(f"{quoted(table.names[twin])} equals the response. Leave it out unless that is meant.")
    names = distinct([*table.names, "response" if responses.names[column] == "column 1" else responses.names[column]])
    codes = None if table.codes is None else np.pad(table.codes, ((0, 0), (0, 1)))
    changes = {"names": names, "values": np.column_stack([table.values, values]), "codes": codes, "notes": notes}
    return replace(table, **changes, vectors=(*table.vectors, names[-1]))  # type: ignore[arg-type]


def _response_column(responses: Table, response: Column | None) -> int:
    if response is not None:
        return responses.find(response)
    numeric = [column for column, kind in enumerate(kinds(responses)) if kind is Kind.NUMERIC]
    if len(numeric) != 1:
        commas = ", or the decimal mark if its commas are decimal ones" if len(numeric) == 2 else ""
        message = f"the response file has {counted(len(numeric), 'numeric column')}: choose the response{commas}"
        raise NeedsChoice(message, "response")
    return numeric[0]


def _positions(table: Table) -> Indices:
    """Of its rows, counting the empty lines that were skipped: in one column, a missing value is an empty line."""
    return np.arange(len(table.values)) if table.lines is None else np.array(table.lines) - table.first_line


def _paired_rows(table: Table, responses: Table, notes: list[str]) -> tuple[Indices, Indices]:
    ours, theirs = _positions(table), _positions(responses)
    if ours[-1] == theirs[-1]:
        _, mine, other = np.intersect1d(ours, theirs, return_indices=True)
        if len(other) < len(theirs):
            notes.append(f"Dropped {counted(len(theirs) - len(other), 'response')} beside an empty row of the matrix.")
        return mine, other
    if len(ours) == len(theirs) and all(len(set(np.diff(rows).tolist())) <= 1 for rows in (ours, theirs)):
        return np.arange(len(ours)), np.arange(len(ours))
    if len(theirs) == len(ours) + 1 and responses.names == ["column 1"] and responses.values[0, 0] == 0:
        notes.append("Response file: it has one row too many, and its first, 0, is taken as the header pandas writes.")
        return np.arange(len(ours)), np.arange(1, len(theirs))
    if len(ours) == len(theirs):
        raise ReadError("the two files have empty rows in different places, so their rows cannot be paired")
    raise ReadError(f"the matrix has {counted(len(ours), 'row')}, but the response file has {len(theirs):,}")

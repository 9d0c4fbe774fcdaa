"""Files of matrices: NumPy, MATLAB and Matrix Market. Each shape is checked before its data are read."""

import io
import json
import math
import subprocess
import sys
from collections.abc import Callable, Mapping
from pathlib import Path
from typing import IO, Any
from zipfile import ZipFile

import numpy as np
import scipy.io
import scipy.sparse
from numpy.lib import format as npy

from ..basics import Array
from .encoding import Text
from .table import MAX_CELLS, Reading, Table, check_cells, choose_part, distinct, listed, numbered, quoted, tidy

Shape = tuple[int, ...]
_MATLAB_NUMBERS = ("double", "single", "sparse", "logical", "int", "uint")


def read_npy(content: bytes) -> Table:
    shape, kind = _npy_header(io.BytesIO(content))
    if kind.hasobject:
        raise ValueError("the array holds Python objects, which are never unpickled; save it as numbers")
    if any(part.kind not in "biuf" for part in ([kind[name] for name in kind.names] if kind.names else [kind])):
        raise ValueError(f"the array must hold real numbers, not {kind!s:.60}")
    _check_shape((*shape, len(kind.names)) if kind.names else shape)
    array = np.load(io.BytesIO(content), allow_pickle=False)
    if kind.names:
        values = np.column_stack([_dense(array[name]).reshape(len(array)) for name in kind.names])
        return Table(distinct(map(tidy, kind.names)), values, ["Read as a NumPy array with named fields."])
    return _numbered(_dense(array), "Read as a NumPy array.")


def read_npz(content: bytes, archive: ZipFile, reading: Reading) -> Table:
    headers = {}
    for member in archive.namelist():
        if member.endswith(".npy"):
            with archive.open(member) as stream:
                headers[member.removesuffix(".npy")] = _npy_header(stream)
    with np.load(io.BytesIO(content), allow_pickle=False) as arrays:
        if {"format", "shape", "data"} <= set(headers):
            if max(math.prod(shape) for shape, _ in headers.values()) > MAX_CELLS:
                raise ValueError(f"the sparse matrix is too large: the limit is {MAX_CELLS:,} entries")
            _check_shape(tuple(arrays["shape"].tolist()))
            return _numbered(_dense(scipy.sparse.load_npz(io.BytesIO(content))), "Read as a SciPy sparse matrix.")
        shapes = {name: shape for name, (shape, kind) in headers.items() if kind.kind in "biufc"}
        if not shapes:
            raise ValueError("the file has no array of numbers; arrays of Python objects are never unpickled")
        return _from_variables(shapes, list(headers), lambda names: [arrays[name] for name in names], reading, "NumPy")


def read_mat(content: bytes, reading: Reading) -> Table:
    variables = scipy.io.whosmat(io.BytesIO(content))
    shapes = {name: shape for name, shape, kind in variables if kind.startswith(_MATLAB_NUMBERS)}
    if not shapes:
        raise ValueError("the file has no matrix of numbers; take it out of its struct, cell or table and save that")

    def load(names: list[str]) -> list[Any]:
        command = [sys.executable, "-P", str(Path(__file__).with_name("matlab_worker.py"))]
        worker = subprocess.run(command, input=json.dumps(names).encode() + b"\n" + content, capture_output=True)
        if worker.returncode:
            raise ValueError(f"the MATLAB file is damaged: {listed(names)} cannot be read")
        stream = io.BytesIO(worker.stdout)
        return [np.load(stream, allow_pickle=False) for _ in names]

    return _from_variables(shapes, [name for name, _, _ in variables], load, reading, "MATLAB")


def read_matrix_market(text: Text) -> Table:
    cleaned = io.BytesIO()  # SciPy's parser takes only ASCII with a line feed after every line
    cleaned.writelines(
        (line + "\n").encode("ascii", "replace") for line in (" ".join(line.split()) for line in text.lines()) if line
    )
    content = cleaned.getvalue()
    if b"\0" in content:
        raise ValueError("the Matrix Market file has binary data among its text")
    rows, columns, entries, layout = scipy.io.mminfo(io.BytesIO(content))[:4]
    _check_shape((rows, columns))
    if layout == "coordinate" and entries > min(content.count(b"\n"), MAX_CELLS):
        raise ValueError(f"the Matrix Market file declares {entries:,} entries, more than it has or the limit allows")
    if any(b"," in line for line in io.BytesIO(content) if not line.startswith(b"%")):
        raise ValueError("the Matrix Market file has commas in its numbers; the format needs decimal points")
    return _numbered(_dense(scipy.io.mmread(io.BytesIO(content), spmatrix=False)), "Read as Matrix Market.")


def _npy_header(stream: IO[bytes]) -> tuple[Shape, np.dtype[Any]]:
    read = npy.read_array_header_1_0 if npy.read_magic(stream) == (1, 0) else npy.read_array_header_2_0
    shape, _, kind = read(stream)
    return shape, kind


def _check_shape(shape: Shape) -> None:
    if not 1 <= len(shape) <= 2 or min(shape) < 1:
        raise ValueError(f"an array of shape {shape} is not a table")
    check_cells(shape[0], math.prod(shape[1:]))


def _dense(array: Any) -> Array:
    if array.dtype.kind not in "biuf":
        raise ValueError(f"the array must hold real numbers, not {array.dtype.name}")
    if scipy.sparse.issparse(array):
        if hasattr(array, "check_format"):
            array.check_format(full_check=True)  # a wrong index would be written outside the dense array
        array = array.toarray()
    return np.array(array, dtype=float).reshape(len(array), -1)


def _numbered(values: Array, note: str) -> Table:
    return Table(numbered(values.shape[1]), values, [note])


def _from_variables(
    shapes: Mapping[str, Shape],
    everything: list[str],
    load: Callable[[list[str]], list[Any]],
    reading: Reading,
    kind: str,
) -> Table:
    """One matrix, followed by each vector that could be its response."""
    matrices = [name for name, shape in shapes.items() if len(shape) == 2 and min(shape) > 1]
    vectors = [name for name, shape in shapes.items() if math.prod(shape) == max(shape, default=0) > 1]
    name = choose_part(reading.matrix, matrices or vectors, matrices or vectors, "matrix")
    _check_shape(shapes[name])
    rows, columns = shapes[name] if name in matrices else (max(shapes[name]), 1)
    others = [other for other in vectors if other != name]
    responses = [other for other in others if max(shapes[other]) == rows]
    check_cells(rows, columns + len(responses))
    values = np.column_stack([_dense(array).reshape(rows, -1) for array in load([name, *responses])])
    notes = [f"Read the {kind} array {quoted(name)}."]
    if unused := [other for other in everything if other != name and other not in responses]:
        notes.append(f"Not used: {listed(unused)}.")
    names = distinct([*numbered(values.shape[1] - len(responses)), *map(tidy, responses)])
    table = Table(names, values, notes, parts={"matrix": tuple(matrices or vectors)}, vectors=tuple(names[columns:]))
    if others and not responses:
        sizes = f"{quoted(name)} is {rows}×{columns} and {quoted(others[0])} has {max(shapes[others[0]])} entries"
        table.doubt = f"{sizes}, but a response needs one for each row"
    return table

"""Tell a file's format from its content, and hand it to that format's reader."""

import gzip
import io
import zipfile
import zlib
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from ..basics import Cancelled, Progress, silent
from . import arrays, delimited, excel, libsvm
from .encoding import Text
from .table import MAX_BYTES, MAX_UNPACKED, File, Reading, Table, check_bytes

FORMATS = ("text", "libsvm", "arff", "matrix-market", "excel", "parquet", "stata", "matlab", "numpy")

_FOREIGN = {
    b"BZh9": "a bzip2 archive; unpack it first",
    b"\xfd7zXZ": "an xz archive; unpack it first",
    b"%PDF": "a PDF; save the table as CSV",
    b"PAR1": "a Parquet file; save it as CSV",
    b"\x89HDF": "an HDF5 file; save it as CSV or .npz",
    b"MATLAB 7.3": "a MATLAB 7.3 file; save it with the option -v7",
    b"\x80\x04\x95": "a pickle, which is never opened; save it as CSV or .npz",
}


def open_file(path: str | Path) -> File:
    try:
        check_bytes(Path(path).stat().st_size, MAX_BYTES, f"{path}")
        with Path(path).open("rb") as stream:  # a pipe has no size to check beforehand
            return File(Path(path).name, stream.read() if stream.seekable() else stream.read(MAX_BYTES + 1))
    except OSError as error:
        raise ValueError(f"cannot read {path}: {error.strerror}") from None


def read_table(file: File, reading: Reading, progress: Progress = silent) -> Table:
    check_bytes(len(file.content), MAX_BYTES, "the file")
    content = _gunzipped(file.content, progress) if file.content.startswith(b"\x1f\x8b") else file.content
    for start, what in _FOREIGN.items():
        if content.startswith(start):
            raise ValueError(f"this is {what}")
    if content.startswith(b"PK\x03\x04"):
        return _read_archive(content, reading, progress)
    if content.startswith(b"\xd0\xcf\x11\xe0"):
        with _damaged("Excel"):
            return excel.read(content, None, reading, progress)
    if content.startswith(b"\x93NUMPY"):
        with _damaged("NumPy"):
            return arrays.read_npy(content)
    if content[124:128] in (b"\x00\x01IM", b"\x01\x00MI"):
        with _damaged("MATLAB"):
            return arrays.read_mat(content, reading)
    text = Text.of(content, reading.encoding)
    if text.sample[0].lstrip().lower().startswith("%%matrixmarket"):
        with _damaged("Matrix Market"):
            return arrays.read_matrix_market(text)
    table = libsvm.read(text, progress) if libsvm.recognises(text) else delimited.read(text, reading, progress)
    table.notes[:0], table.from_text = text.notes, True
    return table


def _read_archive(content: bytes, reading: Reading, progress: Progress) -> Table:
    with _damaged(".xlsx, .npz or zip"):
        archive = zipfile.ZipFile(io.BytesIO(content))
    check_bytes(sum(member.file_size for member in archive.infolist()), MAX_UNPACKED, "once unpacked, the file")
    if "xl/workbook.xml" in archive.namelist():
        with _damaged("Excel"):
            return excel.read(content, archive, reading, progress)
    if any(name.endswith(".npy") for name in archive.namelist()):
        with _damaged("NumPy"):
            return arrays.read_npz(content, archive, reading)
    raise ValueError("this zip archive is neither an .xlsx workbook nor an .npz file; unpack it, or save it as CSV")


def _gunzipped(content: bytes, progress: Progress) -> bytes:
    """The size is counted first, a piece at a time: the one that gzip declares can be too small."""
    declared = int.from_bytes(content[-4:], "little")
    if declared < 1100 * len(content):  # what deflate can reach; a file that is cut short declares any number
        check_bytes(declared, MAX_UNPACKED, "the gzip file is cut short or, once unpacked, the file")
    try:
        with gzip.GzipFile(fileobj=io.BytesIO(content)) as stream:
            size = 0
            while piece := stream.read(2**22):
                size += len(piece)
                check_bytes(size, MAX_UNPACKED, "once unpacked, the file")
                progress(0, "Unpacking")
            stream.seek(0)
            return stream.read(size)
    except (OSError, EOFError, zlib.error) as error:
        raise ValueError(f"the gzip file is damaged or cut short: {error}") from None


@contextmanager
def _damaged(kind: str) -> Iterator[None]:
    """Parsing libraries fail on a damaged file in many ways. This project's own refusals pass through."""
    try:
        yield
    except Cancelled:
        raise
    except BaseException as error:
        trace = error.__traceback__
        while trace and trace.tb_next:
            trace = trace.tb_next
        ours = trace is not None and trace.tb_frame.f_globals["__name__"].startswith("ppa_core")
        # A panic in a Rust library is not an Exception; neither is an interrupt, which must pass.
        failure = isinstance(error, Exception) or type(error).__name__ == "PanicException"
        if not failure or (ours and isinstance(error, ValueError)):
            raise
        raise ValueError(f"the {kind} file is damaged or unsupported: {error or type(error).__name__}") from None

"""Numbers as people write them."""

import math
import re
from collections.abc import Iterable, Sequence

from .table import NeedsChoice, quoted

_SIGNS = str.maketrans({"−": "-", "–": "-", "\u00a0": " ", "\u202f": " ", "’": "'", "\u200b": None, "\ufeff": None})
_SIGNS |= {0xFEE0 + code: chr(code) for code in range(0x21, 0x7F)}  # full-width forms
_FORMATTED = re.compile(r"'?([-+]?) ?[$€£¥]? ?([-+]?[\d.,][\d.,' ]*?(?:[eEdD][-+]?\d+)?) ?[$€£¥%]?")
_PATTERNS = {
    point: re.compile(rf"[-+]?(?:[1-9]\d{{0,2}}(?:[{group}' ]\d{{3}})+|\d*)(?:[{point}]\d*)?(?:[eEdD][-+]?\d+)?")
    for point, group in (".,", ",.")
}
_ENOUGH_VOTES = 200


def number(cell: str, decimal: str) -> float | None:
    """The finite number in a cell, allowing for thousands marks, a currency or per cent sign, and (negatives)."""
    text = cell.translate(_SIGNS).strip()
    if len(text) > 400 or re.fullmatch(r"\d+[dD]\d+", text):  # the second is a label, not Fortran
        return None
    if text.startswith("(") and text.endswith(")"):
        text = "-" + text[1:-1]
    elif text.endswith("-"):  # as accounting programs write it
        text = "-" + text[:-1]
    if not (formatted := _FORMATTED.fullmatch(text)) or not _PATTERNS[decimal].fullmatch(
        bare := formatted[1] + formatted[2]
    ):
        return None
    try:
        value = float(re.sub(rf"[^-+\deEdD{decimal}]", "", bare).replace(",", ".").lower().replace("d", "e"))
    except ValueError:
        return None
    return value if math.isfinite(value) else None


def is_number(cell: str) -> bool:
    """With either decimal mark."""
    return number(cell, ".") is not None or number(cell, ",") is not None


def decimal_mark(rows: Iterable[Sequence[object]], doubted: str = ",") -> str:
    """By a vote of the cells that only one mark can explain. Without one, a mark among `doubted` is a question."""
    votes, doubtful = {".": 0, ",": 0}, None
    for row in rows:
        for cell in row:
            if isinstance(cell, str) and ("," in cell or "." in cell):
                fits = [mark for mark in votes if number(cell, mark) is not None]
                if len(fits) == 1:
                    votes[fits[0]] += 1
                    if votes[fits[0]] >= _ENOUGH_VOTES:
                        return fits[0]
                elif fits and any(mark in cell for mark in doubted):
                    doubtful = doubtful or cell
    if doubtful and not any(votes.values()):
        message = f"the mark in {quoted(doubtful)} could be for decimals or thousands: choose the decimal mark"
        raise NeedsChoice(message, "decimal")
    return "," if votes[","] > votes["."] else "."

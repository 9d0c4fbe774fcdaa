"""LIBSVM's format: a label, then index:value for each entry that is not zero."""

import re
from array import array

import numpy as np

from ..basics import Progress
from .encoding import Text
from .table import Table, check_cells, quoted

_START = re.compile(r"\s*[-+.\deE,]+\s+(qid:\d+\s+)?\d+:[-+.\dna]", re.IGNORECASE)


def recognises(text: Text) -> bool:
    rows = [fields for line in text.sample if len(fields := line[:300].partition("#")[0].split()[:8]) > 1]
    paired = [_START.match(" ".join(fields)) and all(":" in field for field in fields[1:-1]) for fields in rows]
    return 2 * sum(map(bool, paired)) > len(rows)


def read(text: Text, progress: Progress) -> Table:
    labels, lines, counts, indices, entries = array("d"), array("q"), array("q"), array("q"), array("d")
    widest = 0
    for number, line in enumerate(text.lines(), 1):
        if not (fields := line.partition("#")[0].split()):
            continue
        field, row = fields[0], {}
        try:
            labels.append(float(field))
            for field in fields[1:]:
                index, _, value = field.partition(":")
                if index != "qid":
                    if not index.isdecimal() or int(index) in row:
                        raise ValueError
                    row[int(index)] = float(value)
        except ValueError:
            wanted = "a LIBSVM line is one number, then index:value pairs with no index twice"
            raise ValueError(f"cannot read {quoted(field)} on line {number}: {wanted}") from None
        widest = max(widest, max(row, default=0))
        check_cells(max(len(labels), text.line_count // 2), widest + 1)
        indices.extend(row)
        entries.extend(row.values())
        counts.append(len(row))
        lines.append(number)
        progress(min(number / text.line_count, 1), "Reading the file")
    first = min(1, int(np.min(indices, initial=1)))
    values = np.zeros((len(labels), widest - first + 2))
    values[np.repeat(np.arange(len(labels)), counts), np.asarray(indices) - first] = entries
    values[:, -1] = labels
    names = [*(f"feature {index}" for index in range(first, widest + 1)), "label"]
    return Table(
        names, values, ["Read as LIBSVM: entries that are not listed are zero."], lines=lines, vectors=("label",)
    )

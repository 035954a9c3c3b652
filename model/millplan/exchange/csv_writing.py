"""Writing a table as a CSV file."""

import csv
import re
from collections.abc import Iterable, Sequence
from pathlib import Path

from millplan.common.wording import exact_number

# A spreadsheet runs text that begins like a formula, so we write an apostrophe before it.
_FORMULA = re.compile(r"'*[=+\-@]")


def write_csv(path: Path, columns: Sequence[str], rows: Iterable[Sequence[object]]) -> None:
    with path.open("w", encoding="utf-8", newline="") as file:
        writer = csv.writer(file)
        writer.writerow(map(_written, columns))
        writer.writerows(map(_written, row) for row in rows)


def _written(cell: object) -> object:
    if isinstance(cell, float):
        return exact_number(cell)
    return f"'{cell}" if isinstance(cell, str) and _FORMULA.match(cell) else cell

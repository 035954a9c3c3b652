"""Writing a table as a CSV file, with a decimal point or a decimal comma."""

import csv
import io
import re
from collections.abc import Iterable, Sequence
from functools import partial
from pathlib import Path
from typing import Literal

from millplan.common.wording import exact_number
from millplan.schema.fields import Field, Value
from millplan.schema.values import write_value

DecimalMark = Literal[".", ","]

# A spreadsheet runs text that begins like a formula, so we write an apostrophe before it.
_FORMULA = re.compile(r"'*[=+\-@]")
_LIKE_THOUSANDS = re.compile(r"^-?[1-9][0-9]{0,2},[0-9]{3}(?![0-9])")


class _NumberText(str):
    """A number that is written as text, such as 150.5%. Unlike a name, it has a decimal mark."""


def cell_for(field: Field, value: Value) -> Value:
    """What an export holds for a field's value."""
    cell = write_value(field, value)
    return _NumberText(cell) if isinstance(cell, str) and not field.is_text else cell


def refuse_unknown_mark(decimal: str) -> None:
    if decimal not in (".", ","):
        raise ValueError(f'decimal must be "." or ",", not {decimal!r}')


def write_csv(
    path: Path, columns: Sequence[str], rows: Iterable[Sequence[object]], decimal: DecimalMark = "."
) -> None:
    """With a decimal comma it also has a byte-order mark, by which Excel knows UTF-8."""
    with path.open("w", encoding="utf-8-sig" if decimal == "," else "utf-8", newline="") as file:
        file.write(format_csv(columns, rows, decimal))


def format_csv(
    columns: Sequence[str], rows: Iterable[Sequence[object]], decimal: DecimalMark = "."
) -> str:
    """A table as CSV text, to the last digit. With a decimal comma, semicolons part the cells."""
    refuse_unknown_mark(decimal)
    text, written = io.StringIO(newline=""), partial(_written, decimal == ",")
    writer = csv.writer(text, delimiter=";" if decimal == "," else ",")
    writer.writerow(map(written, columns))
    writer.writerows(map(written, row) for row in rows)
    return text.getvalue()


def _written(comma: bool, cell: object) -> object:
    if isinstance(cell, float | _NumberText):
        text = exact_number(cell) if isinstance(cell, float) else cell
        # 1,125 could be read as a thousand and more, and 1,1250 cannot.
        return _LIKE_THOUSANDS.sub(r"\g<0>0", text.replace(".", ",")) if comma else text
    return f"'{cell}" if isinstance(cell, str) and _FORMULA.match(cell) else cell

"""Writing tables as an .xlsx workbook, to the last digit and with text kept as text."""

import io
import math
import re
from collections.abc import Callable, Sequence
from typing import Any

from xlsxwriter import Workbook
from xlsxwriter.exceptions import FileCreateError
from xlsxwriter.worksheet import Worksheet

from millplan.common.wording import exact_number
from millplan.exchange.grid import Listing
from millplan.exchange.layout.data_marks import IS_DATA
from millplan.files.scratch import scratch_folder
from millplan.schema.fields import Table
from millplan.schema.problems import FileError

_ROWS = 1_048_576
_UNSAFE = re.compile("_(?=x[0-9A-Fa-f]{4})|^<(?=r>)|[\x00-\x08\x0b-\x1f\ufffe\uffff]")


class _Exact(float):
    """A float that prints in full: XlsxWriter prints 16 digits, and some numbers need 17."""

    def __format__(self, spec: str) -> str:
        return exact_number(self)


class EscapingSheet(Worksheet):  # type: ignore[misc]
    """An XlsxWriter worksheet that escapes any text so that it reads back unchanged."""

    @staticmethod
    def _escape_control_characters(text: str) -> str:
        """XlsxWriter's own misses escapes that overlap, and takes <r>…</r> for markup."""
        return _UNSAFE.sub(lambda found: f"_x{ord(found[0]):04X}_", text)


def workbook_bytes(listings: Sequence[Listing]) -> bytes:
    for listing in listings:
        if len(listing.rows) >= _ROWS:
            raise FileError(
                f"{listing.name} has more rows than a sheet holds ({_ROWS:,}). Export to a folder."
            )

    def fill(book: Any) -> None:
        for listing in listings:
            _write_sheet(book, listing)

    return built_workbook(fill)


def built_workbook(fill: Callable[[Any], None]) -> bytes:
    """`fill` adds the sheets to an XlsxWriter workbook, and must write each one's rows in order."""
    file = io.BytesIO()
    with scratch_folder() as scratch:
        book = Workbook(file, {"constant_memory": True, "tmpdir": str(scratch)})
        fill(book)
        try:
            book.close()
        except FileCreateError as error:
            raise error.args[0] from None  # the OSError that it wraps
    return file.getvalue()


def _write_sheet(book: Any, listing: Listing) -> None:
    name, columns, rows, table = listing
    sheet = book.add_worksheet(name, EscapingSheet)
    heading = book.add_format({"bold": True, "bottom": 1, "bg_color": "#DDE5F0"})
    text = book.add_format({"num_format": "@"})
    # Data shows every digit that was typed; results are rounded for the eye only.
    number = book.add_format({"num_format": "General" if table else "#,##0.00", "align": "right"})
    sheet.freeze_panes(1, 0)
    for index, column in enumerate(columns):
        sample = [row[index] for row in rows[:500]]
        texts = [cell for cell in sample if isinstance(cell, str)]
        if table:
            field = table.by_name.get(column)
            is_text = field.is_text if field else column not in ("value", "above")
            sheet.write_comment(0, index, _help(table, column), {"x_scale": 2.5, "y_scale": 1.5})
        else:
            is_text = bool(texts)
        width = min(50, max(14, len(column), *map(len, texts)) + 2)
        sheet.set_column(index, index, width, text if is_text else number)
        sheet.write_string(0, index, column, heading)
    for at, row in enumerate(rows, 1):
        for index, cell in enumerate(row):
            if isinstance(cell, int | float) and math.isfinite(cell):
                sheet.write_number(at, index, _Exact(cell))
            elif cell is not None:
                sheet.write_string(at, index, str(cell))


def _help(table: Table, column: str) -> str:
    if field := table.by_name.get(column):
        return f"{field.help} Enter {field.kind.value}."
    if column == "time" and table.timed:
        return "A period from the times sheet. Leave it blank for every period."
    if column == IS_DATA:
        return "yes where a name could be taken for a total or a footer, and is real."
    if column == "side":
        return "buy or sell."
    if column == "above":
        return "The quantity in a period at which the tier begins."
    if column in table.key_columns:
        return f"A name. {table.help}"
    return f"{table.help} The keys are: {', '.join(table.by_name)}."

"""Reading .xls with xlrd."""

import io
from functools import partial
from typing import IO, Any

import xlrd

from millplan.exchange.grid import Cells, Unreadable
from millplan.exchange.number_formats import NumberFormats
from millplan.exchange.sheet_cells import SheetCells, Sheets, error_cell

# The format saves a formula that was never calculated just as one that gives "".
_EMPTY = Unreadable(
    "This formula has no saved value, or gives empty text. Type the value, clear the cell, or "
    "save the workbook as .xlsx."
)


def sheets(file: IO[bytes]) -> Sheets:
    book = xlrd.open_workbook(
        file_contents=file.read(),
        logfile=io.StringIO(),
        formatting_info=True,
        on_demand=True,
        ragged_rows=True,
    )
    codes = {  # without the American forms that xlrd fills in for the built-in formats
        key: each.format_str
        for key, each in book.format_map.items()
        if each.format_str and each.format_str != xlrd.formatting.std_format_strings.get(key)
    }
    formats = NumberFormats(codes, [style.format_key for style in book.xf_list], book.datemode)
    return [(name, partial(_read, book, name, formats)) for name in book.sheet_names()]


def _read(book: Any, name: str, formats: NumberFormats) -> Cells:
    sheet = book.sheet_by_name(name)
    cells = SheetCells(hidden=bool(sheet.visibility))
    for row in range(sheet.nrows):
        for column, cell in enumerate(sheet.row(row), 1):
            cells.put(row + 1, column, _value(cell, formats))
    for top, bottom, left, right in sheet.merged_cells:
        cells.merge(top + 1, left + 1, bottom, right)
    for row, layout in sheet.rowinfo_map.items():
        if layout.hidden:
            cells.hide_rows(row + 1, row + 1)
    for column, layout in sheet.colinfo_map.items():
        if layout.hidden:
            cells.hide_columns(column + 1, column + 1)
    book.unload_sheet(name)
    return cells.finish()


def _value(cell: Any, formats: NumberFormats) -> object:
    match cell.ctype:
        case xlrd.XL_CELL_TEXT:
            return cell.value or _EMPTY
        case xlrd.XL_CELL_ERROR:
            return error_cell(xlrd.error_text_from_code.get(cell.value, "#N/A"))
        case xlrd.XL_CELL_BOOLEAN:
            return bool(cell.value)
        case xlrd.XL_CELL_DATE | xlrd.XL_CELL_NUMBER:
            return formats.cell(cell.value, cell.xf_index)
    return None

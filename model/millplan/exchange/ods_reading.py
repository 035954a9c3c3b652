"""Reading .ods as a stream of XML, so that a repeat count is checked before it is expanded."""

import datetime
import zipfile
from functools import partial
from xml.etree.ElementTree import Element

from defusedxml.ElementTree import iterparse

from millplan.exchange.grid import BadGrid, Cells, ShownDate, Unreadable
from millplan.exchange.number_formats import false_percentage, labelled
from millplan.exchange.sheet_cells import UNSAVED, SheetCells, Sheets, error_cell
from millplan.schema import limits
from millplan.schema.numbers import Percentage

_TABLE, _OFFICE, _TEXT, _STYLE = (
    f"{{urn:oasis:names:tc:opendocument:xmlns:{name}:1.0}}"
    for name in ("table", "office", "text", "style")
)
_SHEET, _ROW, _COLUMN = f"{_TABLE}table", f"{_TABLE}table-row", f"{_TABLE}table-column"
_NAMED_STYLE = f"{_STYLE}style"
_CALC_TYPE = "{urn:org:documentfoundation:names:experimental:calc:xmlns:calcext:1.0}value-type"


def sheets(archive: zipfile.ZipFile) -> Sheets:
    found: Sheets = []
    hidden_styles = set()
    cells, row, column = SheetCells(), 1, 1
    fault: BadGrid | None = None  # kept for later: the sheet may be one that nobody reads
    for _, node in iterparse(archive.open("content.xml")):
        if node.tag == _ROW:
            times = _count(node, "rows-repeated")
            if fault is None:
                try:
                    _read_row(node, row, cells)
                    cells.repeat(row, times)
                except BadGrid as error:
                    fault = error
            if _is_hidden(node):
                cells.hide_rows(row, row + times - 1)
            row += times
            node.clear()
        elif node.tag == _COLUMN:
            times = _count(node, "columns-repeated")
            if _is_hidden(node):
                cells.hide_columns(column, column + times - 1)
            column += times
        elif node.tag == _SHEET:
            cells.hidden = node.get(f"{_TABLE}style-name", "") in hidden_styles
            found.append((node.get(f"{_TABLE}name", ""), partial(_finish, cells, fault)))
            cells, row, column, fault = SheetCells(), 1, 1, None
            node.clear()
        elif node.tag == _NAMED_STYLE and any(
            each.get(f"{_TABLE}display") == "false" for each in node
        ):
            hidden_styles.add(node.get(f"{_STYLE}name"))
    return found


def _is_hidden(row_or_column: Element) -> bool:
    return row_or_column.get(f"{_TABLE}visibility") in ("collapse", "filter")


def _finish(cells: SheetCells, fault: BadGrid | None) -> Cells:
    if fault:
        raise fault
    return cells.finish()


def _count(node: Element, what: str) -> int:
    return max(1, int(node.get(f"{_TABLE}number-{what}", 1)))


def _read_row(node: Element, row: int, cells: SheetCells) -> None:
    column = 1
    for cell in node:
        times = _count(cell, "columns-repeated")
        value = _value(cell) if cell.tag == f"{_TABLE}table-cell" else None
        if value is not None:
            for each in range(column, column + times):
                cells.put(row, each, value)
            down, across = _count(cell, "rows-spanned"), _count(cell, "columns-spanned")
            if down * across > 1:
                cells.merge(row, column, row + down - 1, column + across - 1)
        column += times


def _value(cell: Element) -> object:
    kind, paragraphs = cell.get(f"{_OFFICE}value-type"), cell.findall(f"{_TEXT}p")
    shown = "\n".join(map(_text, paragraphs))
    formula = f"{_TABLE}formula" in cell.attrib
    if cell.get(_CALC_TYPE) == "error" or (formula and shown.startswith(("#", "Err:"))):
        return error_cell(shown)
    if formula and not paragraphs and cell.get(f"{_OFFICE}value", "0") == "0":
        return UNSAVED
    if kind in ("float", "percentage", "currency"):
        number = float(cell.attrib[f"{_OFFICE}value"])
        if kind == "percentage":
            return Percentage(number)
        if shown.endswith("%"):
            return false_percentage(number)
        padded = shown.startswith("0") and shown.isdecimal() and float(shown) == number
        return shown if padded else labelled(number, shown)
    if kind == "date":
        date = datetime.datetime.fromisoformat(cell.attrib[f"{_OFFICE}date-value"])
        return ShownDate.of(date, shown.strip()) if shown.strip() else date
    if kind == "time":
        return Unreadable(f"This is the time {shown}. Format the cell as text and retype it.")
    if kind == "boolean":
        return cell.get(f"{_OFFICE}boolean-value") == "true"
    text = cell.get(f"{_OFFICE}string-value") or shown
    return text if text.strip() else None


def _text(node: Element) -> str:
    if node.tag == f"{_TEXT}s":
        return " " * min(int(node.get(f"{_TEXT}c", 1)), limits.NAME_LENGTH)
    own = {f"{_TEXT}tab": "\t", f"{_TEXT}line-break": "\n"}.get(node.tag, node.text or "")
    return own + "".join(_text(child) + (child.tail or "") for child in node)

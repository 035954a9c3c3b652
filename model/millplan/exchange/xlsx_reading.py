"""Reading .xlsx, in its usual and its Strict form, as a stream of XML.

openpyxl's public reader gives either formulas or values, never both, drops merged and hidden cells
when it streams, and finds no sheets in the Strict form.
"""

import datetime
import re
from collections.abc import Iterator
from functools import cache, partial
from xml.etree.ElementTree import Element

from defusedxml.ElementTree import iterparse, parse

from millplan.exchange.excel_package import ExcelPackage
from millplan.exchange.grid import Cells, Unreadable
from millplan.exchange.number_formats import NumberFormats
from millplan.exchange.sheet_cells import UNSAVED, SheetCells, Sheets, error_cell

_NAMESPACES = (
    "{http://schemas.openxmlformats.org/spreadsheetml/2006/main}",
    "{http://purl.oclc.org/ooxml/spreadsheetml/main}",
)
_ESCAPE = re.compile("_x([0-9A-Fa-f]{4})_")
_TRUE = ("1", "true")


def sheets(package: ExcelPackage) -> Sheets:
    root = parse(package.open(package.workbook)).getroot()
    book, found = _Book(package, root), Sheets()
    for sheet in root.iterfind("{*}sheets/{*}sheet"):
        link = next((value for name, value in sheet.items() if name.endswith("}id")), "")
        if part := package.sheet_part(link):
            hidden = sheet.get("state", "visible") != "visible"
            found.append((sheet.attrib["name"], partial(book.read_sheet, part, hidden)))
    return found


class _Book:
    """What a workbook's sheets share, and the reading of each."""

    def __init__(self, package: ExcelPackage, root: Element) -> None:
        def is_set(tag: str, flag: str) -> bool:
            return any(each.get(flag) in _TRUE for each in root.iterfind(f"{{*}}{tag}"))

        self._package = package
        self._formats = _formats(package, is_set("workbookPr", "date1904"))
        # Programs that cannot calculate save 0 for each formula, and ask for that on opening.
        self._uncalculated = is_set("calcPr", "fullCalcOnLoad")
        part = package.shared_part("sharedStrings")
        self._strings = [_text(node) for _, node in self._stream(part, "si")] if part else []

    def read_sheet(self, part: str, hidden: bool) -> Cells:
        cells, row = SheetCells(hidden), 0
        for tag, node in self._stream(part, "row", "col", "mergeCell"):
            if tag == "row":
                row = int(float(node.get("r", row + 1)))
                self._read_row(node, row, cells)
                if _is_hidden(node, "ht"):
                    cells.hide_rows(row, row)
            elif tag == "mergeCell":
                corners = node.attrib["ref"].replace("$", "").split(":")
                cells.merge(*_position(corners[0]), *_position(corners[-1]))
            elif _is_hidden(node, "width"):
                cells.hide_columns(int(node.attrib["min"]), int(node.attrib["max"]))
        return cells.finish()

    def _stream(self, part: str, *tags: str) -> Iterator[tuple[str, Element]]:
        wanted = {namespace + tag: tag for namespace in _NAMESPACES for tag in tags}
        for _, node in iterparse(self._package.open(part)):
            if node.tag in wanted:
                yield wanted[node.tag], node
                node.clear()

    def _read_row(self, node: Element, row: int, cells: SheetCells) -> None:
        namespace, column = node.tag.removesuffix("row"), 0
        for cell in node.findall(f"{namespace}c"):
            reference = cell.get("r")
            row, column = _position(reference) if reference else (row, column + 1)
            if len(cell):
                cells.put(row, column, self._value(cell, namespace))

    def _value(self, cell: Element, namespace: str) -> object:
        kind, saved = cell.get("t", "n"), cell.findtext(f"{namespace}v")
        if kind == "inlineStr" and (inline := cell.find(f"{namespace}is")) is not None:
            return _text(inline)
        if cell.find(f"{namespace}f") is not None:
            empty_text = saved == "" and kind == "str" and not self._uncalculated
            if (not saved and not empty_text) or (self._uncalculated and saved == "0"):
                return UNSAVED
        if kind == "e":
            return error_cell(saved or "#N/A")
        if not saved:
            return None
        match kind:
            case "n":
                return self._formats.cell(float(saved), int(cell.get("s") or 0))
            case "s":
                return self._strings[int(saved)]
            case "b":
                return saved in _TRUE
            case "d":
                return self._date(saved, int(cell.get("s") or 0))
        return _unescaped(saved)

    def _date(self, saved: str, style: int) -> object:
        try:
            return self._formats.date_cell(datetime.datetime.fromisoformat(saved), style)
        except ValueError:
            return Unreadable(f"This is the time {saved}. Format the cell as text and retype it.")


def _formats(package: ExcelPackage, from_1904: bool) -> NumberFormats:
    part = package.shared_part("styles")
    styles = parse(package.open(part)).getroot() if part else Element("styleSheet")
    codes = {
        int(each.attrib["numFmtId"]): each.get("formatCode", "")
        for each in styles.iterfind("{*}numFmts/{*}numFmt")
    }
    used = [int(each.get("numFmtId", 0)) for each in styles.iterfind("{*}cellXfs/{*}xf")]
    return NumberFormats(codes, used, from_1904)


def _is_hidden(row_or_column: Element, size: str) -> bool:
    return row_or_column.get("hidden") in _TRUE or row_or_column.get(size) == "0"


def _text(node: Element) -> str:
    """A string's runs, without the phonetic guides that may follow them."""
    runs = (*node.findall("{*}t"), *node.findall("{*}r/{*}t"))
    return _unescaped("".join(run.text or "" for run in runs))


def _unescaped(text: str) -> str:
    return _ESCAPE.sub(lambda found: chr(int(found[1], 16)), text)


def _position(reference: str) -> tuple[int, int]:
    """The row and column of a cell such as B7."""
    letters = reference.rstrip("0123456789")
    return int(reference[len(letters) :]), _column_number(letters)


@cache
def _column_number(letters: str) -> int:
    if not re.fullmatch("[A-Za-z]{1,3}", letters):
        raise ValueError(f"{letters} is no column")
    return sum((int(letter, 36) - 9) * 26**place for place, letter in enumerate(letters[::-1]))

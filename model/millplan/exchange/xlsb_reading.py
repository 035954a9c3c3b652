"""Reading .xlsb, whose parts are streams of binary records. Names are those of [MS-XLSB]."""

from collections.abc import Iterator
from functools import partial
from struct import pack, unpack, unpack_from

from xlrd import error_text_from_code

from millplan.exchange.excel_package import ExcelPackage
from millplan.exchange.grid import Cells
from millplan.exchange.number_formats import NumberFormats
from millplan.exchange.sheet_cells import UNSAVED, SheetCells, Sheets, error_cell

_WB_PROP, _BUNDLE_SH, _CALC_PROP = 153, 156, 157
_SST_ITEM, _FMT, _XF, _BEGIN_CELL_XFS = 19, 44, 47, 617
_ROW_HDR, _COL_INFO, _MERGE_CELL = 0, 60, 176
_END_SHEET, _END_BOOK, _END_SST, _END_STYLE_SHEET = 130, 132, 160, 279
_BLANK, _RK, _ERROR, _BOOL, _REAL, _ST, _ISST, _RSTRING = 1, 2, 3, 4, 5, 6, 7, 62
_PLAIN_CELLS = (_BLANK, _RK, _ERROR, _BOOL, _REAL, _ST, _ISST)
# Each of these holds its value as a plain cell does. A short cell stands right of the one before.
_FORMULAS = {8: _ST, 9: _REAL, 10: _BOOL, 11: _ERROR}
_SHORT_CELLS = dict(enumerate(_PLAIN_CELLS, 12))
_CELLS = {kind: kind for kind in (*_PLAIN_CELLS, _RSTRING)} | _FORMULAS | _SHORT_CELLS
_ROW_IS_HIDDEN = 0x1000
_NO_STRING = 0xFFFFFFFF


def sheets(package: ExcelPackage) -> Sheets:
    records = list(_records(package, package.workbook, _END_BOOK))
    book, found = _Book(package, dict(records)), Sheets()
    for kind, body in records:
        if kind == _BUNDLE_SH:
            link, after = _string(body, 8)
            if part := package.sheet_part(link):
                found.append((_string(body, after)[0], partial(book.read_sheet, part, body[0] > 0)))
    return found


class _Book:
    """What a workbook's sheets share, and the reading of each."""

    def __init__(self, package: ExcelPackage, settings: dict[int, bytes]) -> None:
        def is_set(kind: int, at: int) -> bool:
            return any(flags & 1 for flags in settings.get(kind, b"")[at : at + 1])

        self._package = package
        self._formats = _formats(package, from_1904=is_set(_WB_PROP, 0))
        self._uncalculated = is_set(_CALC_PROP, 24)  # fFullCalcOnLoad
        records = _records(package, package.shared_part("sharedStrings"), _END_SST)
        self._strings = [_string(body, 1)[0] for kind, body in records if kind == _SST_ITEM]

    def read_sheet(self, part: str, hidden: bool) -> Cells:
        cells, row, column = SheetCells(hidden), 0, 0
        for kind, body in _records(self._package, part, _END_SHEET):
            if kind in _CELLS:
                if kind in _SHORT_CELLS:
                    column += 1
                else:
                    column, body = unpack_from("<I", body)[0] + 1, body[4:]
                style, saved = int.from_bytes(body[:3], "little"), body[4:]
                if kind in _FORMULAS and self._is_placeholder(_CELLS[kind], saved):
                    cells.put(row, column, UNSAVED)
                else:
                    cells.put(row, column, self._value(_CELLS[kind], saved, style))
            elif kind == _ROW_HDR:
                index, flags = unpack_from("<I6xH", body)
                row, column = index + 1, 0
                if flags & _ROW_IS_HIDDEN:
                    cells.hide_rows(row, row)
            elif kind == _COL_INFO:
                first, last, flags = unpack_from("<II8xH", body)
                if flags & 1:
                    cells.hide_columns(first + 1, last + 1)
            elif kind == _MERGE_CELL:
                top, bottom, left, right = unpack_from("<4I", body)
                cells.merge(top + 1, left + 1, bottom + 1, right + 1)
        return cells.finish()

    def _is_placeholder(self, kind: int, saved: bytes) -> bool:
        """Programs that cannot calculate save 0 or "", and ask for a calculation on opening."""
        size = {_REAL: 8, _ST: 4, _BOOL: 1}.get(kind)
        return self._uncalculated and size is not None and not any(saved[:size])

    def _value(self, kind: int, saved: bytes, style: int) -> object:
        if kind == _RK:
            return self._formats.cell(_rk_number(unpack_from("<i", saved)[0]), style)
        if kind == _REAL:
            return self._formats.cell(unpack_from("<d", saved)[0], style)
        if kind == _ISST:
            return self._strings[unpack_from("<I", saved)[0]]
        if kind in (_ST, _RSTRING):
            return _string(saved, 1 if kind == _RSTRING else 0)[0]
        if kind == _ERROR:
            return error_cell(error_text_from_code.get(saved[0], "#N/A"))
        return bool(saved[0]) if kind == _BOOL else None


def _formats(package: ExcelPackage, from_1904: bool) -> NumberFormats:
    codes, used, in_cell_styles = {}, [], False
    for kind, body in _records(package, package.shared_part("styles"), _END_STYLE_SHEET):
        if kind == _FMT:
            codes[unpack_from("<H", body)[0]] = _string(body, 2)[0]
        elif kind == _BEGIN_CELL_XFS:  # the named styles come before, in records of the same kind
            in_cell_styles = True
        elif kind == _XF and in_cell_styles:
            used.append(unpack_from("<2xH", body)[0])
    return NumberFormats(codes, used, from_1904)


def _records(package: ExcelPackage, part: str | None, last: int) -> Iterator[tuple[int, bytes]]:
    """Each record's kind and body. A part that is cut off before its `last` raises IndexError."""
    if part is None:
        return
    content, at, kind = package.open(part).read(), 0, None
    while kind != last:
        kind, at = _varint(content, at)
        size, at = _varint(content, at)
        yield kind, content[at : at + size]
        at += size


def _varint(content: bytes, start: int) -> tuple[int, int]:
    """A number of up to four bytes with seven bits each, and where it ends."""
    number = 0
    for place in range(4):
        byte = content[start + place]
        number |= (byte & 0x7F) << 7 * place
        if byte < 0x80:
            break
    return number, start + place + 1


def _string(body: bytes, start: int) -> tuple[str, int]:
    """An XLWideString, and where it ends."""
    (length,) = unpack_from("<I", body, start)
    size = 0 if length == _NO_STRING else 2 * length
    (text,) = unpack_from(f"{size}s", body, start + 4)
    return text.decode("utf-16-le", "surrogatepass"), start + 4 + size


def _rk_number(bits: int) -> float:
    """30 bits of an integer or of a double's upper end, then two flags: integer, hundredths."""
    number: float = bits >> 2 if bits & 2 else unpack("<d", pack("<4xi", bits & ~3))[0]
    return number / 100 if bits & 1 else float(number)

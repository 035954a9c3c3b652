"""Workbooks in every format from one description, `{sheet's name: rows or Sheet}`."""

import datetime
import zipfile
from struct import pack
from typing import NamedTuple

import xlsxwriter
import xlwt


class Formatted(NamedTuple):
    value: object
    code: str


class Sheet(NamedTuple):
    """Rows and columns count from 0. A merge is (top, left, bottom, right)."""

    rows: list
    hidden_rows: tuple = ()
    hidden_columns: tuple = ()
    hidden: bool = False
    merges: tuple = ()


def write_book(path, sheets, **options):
    sheets = {
        name: each if isinstance(each, Sheet) else Sheet(each) for name, each in sheets.items()
    }
    {".xlsx": _xlsx, ".xls": _xls, ".xlsb": _xlsb}[path.suffix](path, sheets, **options)
    return path


def write_ods(path, rows):
    """A sheet from the XML of its rows."""
    spaces = " ".join(
        f'xmlns:{short}="urn:oasis:names:tc:opendocument:xmlns:{name}:1.0"'
        for short, name in (("t", "table"), ("o", "office"), ("x", "text"))
    )
    table = f'<t:table t:name="a">{rows}</t:table>'
    with zipfile.ZipFile(path, "w") as archive:
        archive.writestr(
            "content.xml", f"<o:document-content {spaces}>{table}</o:document-content>"
        )


def _cells(sheet):
    for row, cells in enumerate(sheet.rows):
        for column, cell in enumerate(cells):
            value, code = cell if isinstance(cell, Formatted) else (cell, "General")
            if isinstance(value, datetime.date):
                value = (value - datetime.date(1899, 12, 30)).days
            if value is not None:
                yield row, column, value, code


def _xlsx(path, sheets):
    with xlsxwriter.Workbook(path) as book:
        for name, sheet in sheets.items():
            page = book.add_worksheet(name)
            for merge in sheet.merges:
                page.merge_range(*merge, "")
            for row, column, value, code in _cells(sheet):
                page.write(row, column, value, book.add_format({"num_format": code}))
            for row in sheet.hidden_rows:
                page.set_row(row, options={"hidden": True})
            for column in sheet.hidden_columns:
                page.set_column(column, column, options={"hidden": True})
            if sheet.hidden:
                page.hide()


def _xls(path, sheets):
    book = xlwt.Workbook()
    for name, sheet in sheets.items():
        page = book.add_sheet(name, cell_overwrite_ok=True)
        for top, left, bottom, right in sheet.merges:
            page.merge(top, bottom, left, right)
        for row, column, value, code in _cells(sheet):
            page.write(row, column, value, xlwt.easyxf(num_format_str=code))
        for row in sheet.hidden_rows:
            page.row(row).hidden = True
        for column in sheet.hidden_columns:
            page.col(column).hidden = True
        page.visibility = int(sheet.hidden)
    book.save(path)


# .xlsb, from the records that [MS-XLSB] describes.


class Record(NamedTuple):
    """An .xlsb cell as it is saved: the record's kind, and what follows its column and style."""

    kind: int
    saved: bytes


def wide(text):
    encoded = text.encode("utf-16-le")
    return pack("<I", len(encoded) // 2) + encoded


def formula(kind, saved):
    """A formula's record, with =1 as the formula."""
    return Record(kind, saved + pack("<HIBHI", 0, 3, 0x1E, 1, 0))


def _record(kind, body=b""):
    def varint(number):
        return (
            bytes([number]) if number < 128 else bytes([number & 127 | 128]) + varint(number >> 7)
        )

    return varint(kind) + varint(len(body)) + body


def _between(begin, records, head=b""):
    return _record(begin, head) + b"".join(records) + _record(begin + 1)


def _counted(begin, records):
    return _between(begin, records, pack("<I", len(records)))


def _xlsb_sheet(sheet, codes, strings):
    data, last = [], None
    for row, column, value, code in _cells(sheet):
        if row != last:
            flags, last = 0x1000 * (row in sheet.hidden_rows), row
            data.append(_record(0, pack("<IIHHBI", row, 0, 300, flags, 0, 0)))
        if isinstance(value, str):
            value = Record(7, pack("<I", strings.setdefault(value, len(strings))))
        elif isinstance(value, bool):
            value = Record(4, bytes([value]))
        elif isinstance(value, int):
            value = Record(2, pack("<i", value << 2 | 2))
        elif isinstance(value, float):
            value = Record(5, pack("<d", value))
        style = codes.setdefault(code, len(codes))
        data.append(_record(value.kind, pack("<II", column, style) + value.saved))
    extent = pack("<4I", 0, len(sheet.rows) - 1, 0, max(map(len, sheet.rows)) - 1)
    columns = [_record(60, pack("<4IH", at, at, 2304, 0, 1)) for at in sheet.hidden_columns]
    merges = [
        _record(176, pack("<4I", top, bottom, left, right))
        for top, left, bottom, right in sheet.merges
    ]
    parts = [_record(148, extent), _between(390, columns) if columns else b"", _between(145, data)]
    return _between(129, [*parts, _counted(177, merges) if merges else b""])


def _links(targets):
    kinds = "http://schemas.openxmlformats.org/officeDocument/2006/relationships"
    links = "".join(
        f'<Relationship Id="rId{index}" Type="{kinds}/{kind}" Target="{target}"/>'
        for index, (target, kind) in enumerate(targets.items())
    )
    space = "http://schemas.openxmlformats.org/package/2006/relationships"
    return f'<Relationships xmlns="{space}">{links}</Relationships>'


def _xlsb(path, sheets, uncalculated=False, from_1904=False):
    codes, strings = {"General": 0}, {}
    parts = {
        f"worksheets/sheet{number}.bin": _xlsb_sheet(sheet, codes, strings)
        for number, sheet in enumerate(sheets.values(), 1)
    }
    targets = dict.fromkeys(parts, "worksheet")
    targets |= {"styles.bin": "styles", "sharedStrings.bin": "sharedStrings"}
    listing = [
        _record(156, pack("<II", sheet.hidden, index + 1) + wide(f"rId{index}") + wide(name))
        for index, (name, sheet) in enumerate(sheets.items())
    ]
    properties = _record(153, pack("<II", from_1904, 0) + wide(""))
    calculation = _record(157, pack("<IIIdIH", 0, 1, 100, 0.001, 1, 0x6A | uncalculated))
    parts["workbook.bin"] = _between(131, [properties, _between(143, listing), calculation])
    formats = [_record(44, pack("<H", 164 + at) + wide(code)) for code, at in codes.items()]
    named = [_record(47, pack("<HH12x", 0xFFFF, 0))]
    styles = [_record(47, pack("<HH10xH", 0, 164 + at, 1)) for at in codes.values()]
    lists = [_counted(615, formats), _counted(626, named), _counted(617, styles)]
    parts["styles.bin"] = _between(278, lists)
    items = [_record(19, b"\0" + wide(text)) for text in strings]
    parts["sharedStrings.bin"] = _between(159, items, pack("<II", len(items), len(items)))
    parts["_rels/workbook.bin.rels"] = _links(targets)
    with zipfile.ZipFile(path, "w") as archive:
        archive.writestr(
            "[Content_Types].xml",
            '<Types xmlns="http://schemas.openxmlformats.org/package/2006/content-types"><Default '
            'Extension="bin" ContentType="application/vnd.ms-excel.sheet.binary.macroEnabled.main"'
            "/></Types>",
        )
        archive.writestr("_rels/.rels", _links({"xl/workbook.bin": "officeDocument"}))
        for name, content in parts.items():
            archive.writestr(f"xl/{name}", content)

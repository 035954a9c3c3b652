"""A small mill, to be written with some of its sheets laid out as a planner would."""

import csv

import openpyxl

from millplan.data.snapshot import Snapshot
from millplan.data.view import typed_rows
from millplan.edits.draft import Draft
from millplan.exchange.read_options import ReadOptions
from millplan.exchange.sources import Source
from millplan.schema.problems import DataError, errors_in
from millplan.schema.tables import TABLES

MILL = {
    "times": "time / Jan / Feb / Mar",
    "materials": "material / Slab / Coil",
    "material_times": "material|buy_price|sell_price / Slab|300| / Coil||500",
    "facilities": "facility / Mill",
    "facility_times": "facility|cap_min / Mill|1",
    "activities": "facility|activity|rate / Mill|Roll|20 / Mill|Trim|30",
    "activity_inputs": "facility|activity|material / Mill|Roll|Slab",
    "activity_outputs": "facility|activity|material / Mill|Roll|Coil",
}


def _rows(text):
    """Rows are parted by " / " and cells by "|". A row of ~ is empty."""
    return [[] if row == "~" else row.split("|") for row in text.split(" / ")]


def write_csv_files(tmp_path, sheets, delimiter=","):
    (folder := tmp_path / "data").mkdir(exist_ok=True)
    for name, text in sheets.items():
        with (folder / f"{name}.csv").open("w", newline="", encoding="utf-8") as file:
            csv.writer(file, delimiter=delimiter).writerows(_rows(text))
    return folder


def write_workbook(tmp_path, sheets):
    book = openpyxl.Workbook()
    book.remove(book.active)
    for name, text in sheets.items():
        sheet = book.create_sheet(name)
        for row in _rows(text):
            sheet.append([int(cell) if cell.isdigit() else cell or None for cell in row])
    book.save(path := tmp_path / "data.xlsx")
    return path


class Read:
    """The outcome of reading the mill with these sheets added or replaced. None removes one."""

    def __init__(self, tmp_path, sheets, write=write_csv_files, **options):
        path = write(tmp_path, {name: text for name, text in (MILL | sheets).items() if text})
        self._draft = Draft(Snapshot())
        try:
            self.problems = Source(path, ReadOptions(**options)).merge_into(self._draft, True)
        except DataError as error:
            self.problems = error.problems
        self.refusal = "\n".join(map(str, errors_in(self.problems)))
        self.warnings = "\n".join(str(e) for e in self.problems if e.severity == "warning")
        self.unknown = {each.unknown.name: each.unknown for each in self.problems if each.unknown}

    def rows(self, table):
        assert not self.refusal, self.refusal
        table = TABLES[table]
        rows = typed_rows(self._draft.data, table)
        return [dict(zip(table.columns, row, strict=True)) for row in rows]

    def names(self, table):
        return [row[TABLES[table].key_columns[-1]] for row in self.rows(table)]

    def values(self, table, field):
        """By the last key and the period, as in "Coil Jan"."""
        key = TABLES[table].key_columns[-1]
        return {
            f"{row[key]} {row.get('time') or ''}".strip(): row[field]
            for row in self.rows(table)
            if row[field] is not None
        }

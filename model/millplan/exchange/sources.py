"""Reading any scenario: a folder of CSV files, one such file, or a workbook."""

from collections.abc import Sequence
from pathlib import Path

from millplan.edits.draft import Draft
from millplan.exchange import csv_files, workbooks
from millplan.exchange.case_tables import case_table_of
from millplan.exchange.decimal_mark import DecimalMark
from millplan.exchange.grid import Grid
from millplan.exchange.layout.field_words import NUMBER_FIELDS
from millplan.exchange.layout.mappings import IGNORED, Mappings
from millplan.exchange.merge import Merger
from millplan.exchange.read_options import ReadOptions
from millplan.exchange.suffixes import CSV_SUFFIXES, WORKBOOK_SUFFIXES
from millplan.exchange.table_reading import TableReader
from millplan.files.writing import reason
from millplan.schema.lookup import find_table
from millplan.schema.names import fold
from millplan.schema.problems import DataError, FileError, Problem, errors_in
from millplan.schema.tables import TABLES

_MATRICES = {each.field.name for each in NUMBER_FIELDS if "_" in each.field.name}


class Source:
    """A scenario's files or sheets, and what the user has said about reading them."""

    def __init__(self, path: Path, options: ReadOptions) -> None:
        """Raises DataError for a mapping that cannot be right."""
        self.mappings, self.mark = Mappings(options), DecimalMark(options.decimal)
        grids = _grids(path, options)
        if faults := self.mappings.faults(grids):
            raise DataError(faults)
        grids = [grid for grid in grids if self.mappings.of_sheet(grid) != IGNORED]
        self.case_grids = [grid for grid in grids if case_table_of(grid, self.mappings)]
        self._grids = [grid for grid in grids if grid not in self.case_grids]

    def merge_into(self, draft: Draft, whole: bool) -> list[Problem]:
        """Returns the warnings. Raises DataError with all problems if one is an error."""
        if self.case_grids and not self._grids and not whole:
            return self.mark.warnings()
        reader = TableReader(self._grids, self.case_grids, self.mappings)
        problems = Merger(draft, self.mark).merge(reader, whole) + self.mark.warnings()
        order = {name: rank for rank, name in enumerate(TABLES)}
        problems.sort(key=lambda e: (order.get(e.table or "", -1), e.table or "", e.row or 0))
        if errors_in(problems):
            raise DataError(problems)
        return problems


def _grids(path: Path, options: ReadOptions) -> Sequence[Grid]:
    if path.is_dir():
        return _folder_grids(path, options)
    if path.suffix.lower() in WORKBOOK_SUFFIXES:
        return workbooks.workbook_grids(path)
    return csv_files.csv_grids([path], options.encoding)


def _folder_grids(folder: Path, options: ReadOptions) -> list[Grid]:
    mapped = {fold(name) for name in (*options.mappings, *options.remembered)}

    def is_data(file: Path) -> bool:
        """A .txt file is usually a note, unless its name says otherwise."""
        is_named = fold(file.stem) in _MATRICES | mapped or fold(file.name) in mapped
        return is_named or find_table(file.stem) is not None

    try:
        files = sorted(each for each in folder.iterdir() if not each.name.startswith((".", "~$")))
    except OSError as error:
        raise FileError(f"{folder} cannot be read: {reason(error)}.") from None
    tables = [
        each
        for each in files
        if each.suffix.lower() == ".csv" or (each.suffix.lower() in CSV_SUFFIXES and is_data(each))
    ]
    if not tables:
        raise FileError(
            f"{folder} holds no CSV files. A scenario has at least times.csv and materials.csv."
        )
    present = {find_table(each.stem) for each in tables}
    for each in files:
        is_matrix = each.suffix.lower() in WORKBOOK_SUFFIXES and fold(each.stem) in _MATRICES
        if is_matrix and all(fold(other.stem) != fold(each.stem) for other in tables):
            raise FileError(f"{each.name} would not be read. Save it as {each.stem}.csv.")
        table = find_table(each.name.partition(".")[0])
        if table and table not in present and each not in tables:
            message = f"{each.name} would not be read. Save it as {table.name}.csv."
            raise FileError([Problem(message, table.name)])
    return csv_files.csv_grids(tables, options.encoding)

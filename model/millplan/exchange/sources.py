"""Reading any scenario: a folder of CSV files, one such file, or a workbook."""

from collections.abc import Sequence
from pathlib import Path

from millplan.edits.draft import Draft
from millplan.exchange import csv_files, workbooks
from millplan.exchange.case_tables import case_table_of
from millplan.exchange.grid import Grid
from millplan.exchange.merge import Merger
from millplan.exchange.read_options import ReadOptions
from millplan.files.writing import reason
from millplan.schema.lookup import find_table
from millplan.schema.problems import DataError, FileError, Problem, errors_in
from millplan.schema.tables import TABLES

SUFFIXES = (*csv_files.SUFFIXES, *workbooks.SUFFIXES)


class Source:
    """A scenario's files or sheets, and what the user has said about reading them."""

    def __init__(self, path: Path, options: ReadOptions) -> None:
        self._one_file = not path.is_dir() and path.suffix.lower() in workbooks.SUFFIXES
        grids = _grids(path, options)
        self.case_grids = [grid for grid in grids if case_table_of(grid)]
        self._grids = [grid for grid in grids if not case_table_of(grid)]

    def merge_into(self, draft: Draft, whole: bool) -> list[Problem]:
        """Returns the warnings. Raises DataError with all problems if one is an error."""
        if not self._grids and not whole:
            return []
        problems = Merger(draft).merge(self._grids, whole, self._one_file)
        order = {name: rank for rank, name in enumerate(TABLES)}
        problems.sort(key=lambda each: (order.get(each.table or "", -1), each.row or 0))
        if errors_in(problems):
            raise DataError(problems)
        return problems


def _grids(path: Path, options: ReadOptions) -> Sequence[Grid]:
    if path.is_dir():
        return _folder_grids(path, options.encoding)
    if path.suffix.lower() in workbooks.SUFFIXES:
        return workbooks.workbook_grids(path)
    return csv_files.csv_grids([path], options.encoding)


def _folder_grids(folder: Path, encoding: str | None) -> list[Grid]:
    try:
        files = sorted(each for each in folder.iterdir() if not each.name.startswith((".", "~$")))
    except OSError as error:
        raise FileError(f"{folder} cannot be read: {reason(error)}.") from None
    tables = [
        each
        for each in files
        if each.suffix.lower() == ".csv"
        or (each.suffix.lower() in csv_files.SUFFIXES and find_table(each.stem))
    ]
    if not tables:
        raise FileError(
            f"{folder} holds no CSV files. A scenario has at least times.csv and materials.csv."
        )
    present = {find_table(each.stem) for each in tables}
    for each in files:
        table = find_table(each.name.partition(".")[0])
        if table and table not in present and each not in tables:
            message = f"{each.name} would not be read. Save it as {table.name}.csv."
            raise FileError([Problem(message, table.name)])
    return csv_files.csv_grids(tables, encoding)

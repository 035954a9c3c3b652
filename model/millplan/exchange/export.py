"""Writing data or results as a set of tables."""

import contextlib
import os
from collections.abc import Iterator, Sequence
from pathlib import Path

from millplan.checks.diagnose import refuse_faults
from millplan.data.snapshot import Snapshot
from millplan.data.view import typed_rows, uses
from millplan.exchange.csv_writing import DecimalMark, cell_for, write_csv
from millplan.exchange.destinations import Format, export_format
from millplan.exchange.grid import Listing
from millplan.exchange.layout.contents import KnownNames
from millplan.exchange.layout.data_marks import IS_DATA, marks_for
from millplan.exchange.lp_files import lp_lines, mps_lines
from millplan.exchange.periods import PeriodFinder
from millplan.exchange.suffixes import CSV_SUFFIXES
from millplan.exchange.workbooks import workbook_grids
from millplan.files.scratch import cleaning_up
from millplan.files.writing import reason, refuse_to_overwrite, replacing
from millplan.lp.generate import generate
from millplan.schema.fields import Table
from millplan.schema.lookup import find_table
from millplan.schema.problems import FileError
from millplan.schema.tables import MATERIALS, SETTINGS, TABLES, TIMES

_PROGRAMS = {"lp": lp_lines, "mps": mps_lines}


def data_listings(data: Snapshot, replacing_in: Path | None = None) -> Iterator[Listing]:
    """Every basic table, even an empty one: a missing facility_inputs would be derived on import.

    What few plants need is written where it is used, and in the template that an empty plan gives.
    """
    template, known = not data.rows[MATERIALS], KnownNames(data, PeriodFinder(data))
    for table in TABLES.values():
        old_file = replacing_in is not None and os.path.exists(replacing_in / f"{table.name}.csv")
        is_offered = template and not table.holds_commitments
        if table.advanced and not (is_offered or uses(data, table) or old_file):
            continue
        columns = ("key", "value") if table is SETTINGS else table.columns
        rows = [_written(table, row) for row in typed_rows(data, table)]
        advanced = [field.name for field in table.fields if field.advanced]
        unused = {name for name in advanced if not (template or uses(data, table, name))}
        if kept := unused and [index for index, name in enumerate(columns) if name not in unused]:
            columns = tuple(columns[index] for index in kept)
            rows = [[row[index] for index in kept] for row in rows]
        if table.defines:
            at = len(table.key_columns) - 1
            marks = list(marks_for(table, [str(row[at]) for row in rows], known))
            if any(marks):
                columns = (*columns, IS_DATA)
                rows = [(*row, mark) for row, mark in zip(rows, marks, strict=True)]
        yield Listing(table.name, columns, rows, table)


def _written(table: Table, row: Sequence[float | str | None]) -> Sequence[object]:
    if table is SETTINGS:
        return row[0], cell_for(table.by_name[str(row[0])], row[1])
    first = len(row) - len(table.fields)
    return (*row[:first], *map(cell_for, table.fields, row[first:]))


def export_data(
    data: Snapshot,
    destination: Path,
    force: bool,
    cases: Sequence[Listing],
    minimise: bool,
    decimal: DecimalMark,
) -> None:
    form = export_format(destination, "data")
    lines = _PROGRAMS.get(form)
    if lines is None:
        if minimise:
            raise FileError(
                f"{destination} would hold tables, which have no objective to minimise. Name an "
                ".lp or .mps file, or leave --minimise out."
            )
        # Empty tables of cases are written only over old ones, which would bring those cases back.
        if not any(each.rows or os.path.exists(destination / f"{each.name}.csv") for each in cases):
            cases = ()
        _write_tables(
            destination, form, [*data_listings(data, destination), *cases], force, decimal
        )
        return
    refuse_to_overwrite(destination, force)
    refuse_faults(data)
    with replacing(destination) as scratch, scratch.open("w", encoding="utf-8") as file:
        file.writelines(f"{line}\n" for line in lines(generate(data), minimise))


def write_results(
    destination: Path, listings: Sequence[Listing], force: bool, decimal: DecimalMark = "."
) -> None:
    form = export_format(destination, "results")
    if holds_data(destination):  # result tables have the names of data tables
        raise FileError(
            f"{destination} is a scenario: results would overwrite its data. Choose another name."
        )
    _write_tables(destination, form, listings, force, decimal)


def holds_data(path: Path) -> bool:
    """Only a scenario has a table of periods."""
    try:
        if path.is_dir():
            names = [each.stem for each in path.iterdir() if each.suffix.lower() in CSV_SUFFIXES]
        else:
            names = [grid.name for grid in workbook_grids(path)]
    except (OSError, FileError):
        return False
    return any(find_table(name) is TIMES for name in names)


def _write_tables(
    destination: Path, form: Format, listings: Sequence[Listing], force: bool, decimal: DecimalMark
) -> None:
    if form == "xlsx":
        from millplan.exchange.xlsx_writing import workbook_bytes

        refuse_to_overwrite(destination, force)
        with replacing(destination) as scratch:
            scratch.write_bytes(workbook_bytes(listings))
    else:
        write_folder(destination, listings, force, decimal)


def write_folder(
    folder: Path, listings: Sequence[Listing], force: bool, decimal: DecimalMark
) -> None:
    """All files are written in full before any takes its place."""
    if folder.exists() and not folder.is_dir():
        raise FileError(f"{folder} is a file, not a folder. Choose another name.")
    made = not folder.exists()
    try:
        if not (force or made) and any(each.suffix.lower() == ".csv" for each in folder.iterdir()):
            raise FileError(
                f"{folder} holds CSV files already. Choose another, or overwrite them with --force."
            )
        folder.mkdir(parents=True, exist_ok=True)
    except OSError as error:
        raise FileError(f"The folder {folder} could not be made: {reason(error)}.") from None
    with contextlib.ExitStack() as files:
        if made:
            files.enter_context(cleaning_up(folder.rmdir))  # only if it is empty
        for name, columns, rows, _ in listings:
            scratch = files.enter_context(replacing(folder / f"{name}.csv"))
            write_csv(scratch, columns, rows, decimal)
            with scratch.open("rb") as written:  # some disks say only now that they are full
                os.fsync(written.fileno())

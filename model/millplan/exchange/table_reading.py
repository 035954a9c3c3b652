"""Reading all of a source's sheets into entries, each in the light of the names before it."""

from collections import Counter
from collections.abc import Sequence

from millplan.common.wording import quoted
from millplan.data.snapshot import Snapshot
from millplan.exchange.grid import Grid
from millplan.exchange.layout.contents import KnownNames, text_of
from millplan.exchange.layout.field_words import NUMBER_FIELDS, optional_records, sure_fields
from millplan.exchange.layout.from_to import FromToSheet, facilities_in
from millplan.exchange.layout.mappings import Mappings
from millplan.exchange.layout.meanings import Meanings
from millplan.exchange.layout.other_sheets import OtherSheet
from millplan.exchange.layout.placing import Placer, named_table
from millplan.exchange.layout.reading import Reading, read_sheet
from millplan.exchange.layout.sheet import Sheet
from millplan.exchange.periods import PeriodFinder
from millplan.schema.fields import Table
from millplan.schema.lookup import find_table
from millplan.schema.names import squeeze
from millplan.schema.problems import Problem
from millplan.schema.tables import CHANGEOVERS, TABLES, TIMES


class TableReader:
    """Reads a source in two steps, since the periods must be known before any other header."""

    def __init__(
        self, grids: Sequence[Grid], case_grids: Sequence[Grid], mappings: Mappings
    ) -> None:
        self._mappings, self._is_alone = mappings, len(grids) == 1
        self._named: dict[Table, list[Grid]] = {}
        self._others: list[Grid] = []
        self.problems: list[Problem] = []
        self.meant: set[Table] = set()  # by sheets that were refused
        for grid in sorted(grids, key=lambda each: find_table(each.name) is None):
            if table := named_table(grid, mappings):
                self._add_named(table, grid)
            else:
                self._others.append(grid)
        self.timed_grids = [
            *(grid for table, own in self._named.items() if table.timed for grid in own),
            *case_grids,
        ]
        self._data_grids = [
            *(grid for own in self._named.values() for grid in own),
            *(
                g
                for g in self._others
                if mappings.of_sheet(g) or sure_fields(g.name, NUMBER_FIELDS)
            ),
            *case_grids,
        ]

    def _add_named(self, table: Table, grid: Grid) -> None:
        own = self._named.setdefault(table, [])
        if own and not self._mappings.of_sheet(grid):
            both = f"{quoted(own[0].title)} and {quoted(grid.title)}"
            self.problems.append(Problem(f"Both {both} are this table. Keep one.", table.name))
        else:
            own.append(grid)

    def read_times(self, data: Snapshot) -> list[Reading]:
        return self._read_named(TIMES, KnownNames(data, PeriodFinder(data)))

    def read_rest(self, data: Snapshot, periods: PeriodFinder) -> list[Reading]:
        known = KnownNames(data, periods)
        self._set_namesakes_aside(known)
        tables = (table for table in TABLES.values() if table not in (TIMES, CHANGEOVERS))
        readings = [reading for table in tables for reading in self._read_named(table, known)]
        unplaced = self._others
        while True:  # one sheet may define the names by which another is recognised
            matrices = self._read_matrices(unplaced, data, readings, known)
            readings += matrices.values()
            unplaced = [grid for grid in unplaced if grid not in matrices]
            others = {g: OtherSheet(g, known, self._mappings, self._named) for g in unplaced}
            sheets = [sheet for each in others.values() if (sheet := each.place(self._is_alone))]
            sheets.sort(key=lambda each: list(TABLES).index(each.table.name))
            readings += [self._read_other(sheet, known) for sheet in sheets]
            unplaced = [g for g in unplaced if all(sheet.grid is not g for sheet in sheets)]
            if not sheets:
                break
        readings += self._read_changeovers(data, readings, known)
        for other in others.values():
            self.problems.append(other.problem())
            self.meant.update(TABLES[name] for name in other.meant_tables() if name in TABLES)
        return readings

    def _read_matrices(
        self, grids: Sequence[Grid], data: Snapshot, readings: list[Reading], known: KnownNames
    ) -> dict[Grid, Reading]:
        """Those of the grids that hold from-to matrices of changeovers."""
        facilities = facilities_in(data, readings) if grids else []
        sheets = {grid: FromToSheet(grid, facilities, known, self._mappings) for grid in grids}
        return {grid: sheet.read() for grid, sheet in sheets.items() if sheet.is_meant}

    def _read_changeovers(
        self, data: Snapshot, readings: list[Reading], known: KnownNames
    ) -> list[Reading]:
        """Last, since a matrix is recognised by the activities' names."""
        grids = self._named.get(CHANGEOVERS, [])
        matrices = self._read_matrices(grids, data, readings, known)
        lists = [grid for grid in grids if grid not in matrices]
        aside = {grid: found for grid in lists if (found := self._as_namesake(grid, known))}
        self.problems += aside.values()
        self._named[CHANGEOVERS] = [grid for grid in lists if grid not in aside]
        return [*matrices.values(), *self._read_named(CHANGEOVERS, known)]

    def _as_namesake(self, grid: Grid, known: KnownNames) -> Problem | None:
        """What to say of a sheet called Changeovers that has neither our header nor an activity.

        It is skipped only if it has no numbers.
        """
        placer = Placer(grid, known, self._mappings)
        cells = [cell for _, row in placer.lines for cell in row]
        is_meant = self._is_alone or self._mappings.of_sheet(grid) or not cells
        if is_meant or any(known.has("activity", cell) for cell in cells):
            return None
        if not placer.header_as(CHANGEOVERS).missing:
            return None
        problem = OtherSheet(grid, known, self._mappings, self._named).problem()
        has_numbers = any(map(str.isdigit, "".join(map(text_of, cells))))
        return None if has_numbers and problem.severity == "warning" else problem

    def _set_namesakes_aside(self, known: KnownNames) -> None:
        """A sheet called Rules or Projects may be a planner's notes, if no table rests on it."""
        kinds = Counter(map(optional_records, self._named))
        for table, (grid, *more) in list(self._named.items()):
            is_meant = more or self._is_alone or self._mappings.of_sheet(grid)
            if table.defines and known.lacks(table) and kinds[table.defines] == 1 and not is_meant:
                placer = Placer(grid, known, self._mappings)
                if placer.lines and not placer.may_be(table):
                    self._others += self._named.pop(table)

    def _read_named(self, table: Table, known: KnownNames) -> list[Reading]:
        return [
            self._read(Placer(grid, known, self._mappings).in_table(table, not place), known)
            for place, grid in enumerate(self._named.get(table, ()))
        ]

    def _read_other(self, sheet: Sheet, known: KnownNames) -> Reading:
        reading, grid = self._read(sheet, known), sheet.grid
        is_told = self._mappings.of_sheet(grid) or squeeze(grid.name) == squeeze(sheet.field or "")
        if not is_told and not self._is_alone:
            what = f"{sheet.field} in {sheet.table.name}" if sheet.field else sheet.table.name
            message = f"{quoted(grid.title)} was read as {what}. If it is not data, use --ignore."
            reading.problems.append(Problem(message, grid.name, severity="warning"))
        return reading

    def _read(self, sheet: Sheet, known: KnownNames) -> Reading:
        kind, column = sheet.table.defines, sheet.table.key_columns[-1:]
        # A matrix only adds numbers to records that are listed elsewhere: a new name is a typo.
        defines = kind and not (sheet.field and not sheet.is_main and known.has_any(kind))
        reading = read_sheet(Meanings(sheet, known, self._mappings), self._data_grids)
        reading.defines = bool(defines)
        if kind and defines:
            known.add(kind, (entry.keys.get(column[0]) for entry in reading.entries))
        return reading

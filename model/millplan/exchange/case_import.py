"""Reading the tables of cases that case_export writes, or that someone has typed."""

from collections.abc import Mapping, Sequence

from millplan.data.case_tree import BASE
from millplan.edits.case_tree_draft import CaseTreeDraft
from millplan.exchange.case_changes import CaseChanger
from millplan.exchange.case_tables import (
    Line,
    case_table_of,
    noting,
    numbers_in,
    period_named,
    read_lines,
)
from millplan.exchange.decimal_mark import DecimalMark
from millplan.exchange.layout.contents import text_of
from millplan.exchange.layout.footers import skipped_row
from millplan.exchange.layout.totals import is_total
from millplan.exchange.layout.words import is_footer
from millplan.exchange.sources import Source
from millplan.schema.names import fold
from millplan.schema.numbers import Notation
from millplan.schema.problems import DataError, Problem
from millplan.schema.tables import OUTLAY
from millplan.schema.values import read_text, read_value


class CaseMerger:
    """Imports the tables of cases. With `replace`, each case that they list starts afresh."""

    def __init__(self, revision: CaseTreeDraft, replace: bool) -> None:
        self._revision, self._replace = revision, replace
        self._mark = DecimalMark(None)
        self._trusts_point: dict[str, bool] = {}
        self.problems: list[Problem] = []

    def read(self, source: Source) -> dict[str, list[Line]]:
        tables: dict[str, list[Line]] = {}
        self._mark = source.mark
        for grid in source.case_grids:
            name = case_table_of(grid, source.mappings) or ""
            with noting(self.problems, name, None):
                if name in tables:
                    raise DataError(f"{grid.title} is this table a second time. Keep one.")
                tables[name] = read_lines(name, grid, source.mappings, self.problems)
                self._trusts_point[name] = grid.read().trust_point
        tables = {name: self._without_footers(name, tables) for name in tables}
        for name, lines in tables.items():
            self._mark.observe(name, numbers_in(lines), self._trusts_point[name])
        return tables

    def _without_footers(self, table: str, tables: Mapping[str, list[Line]]) -> list[Line]:
        """A case may be called Total too, but then the plan has it or another table names it."""
        others = [line for name in tables if name != table for _, line in tables[name]]
        used = {fold(text_of(line["case"])) for line in others}
        kept = []
        for row, line in tables[table]:
            name = text_of(line["case"])
            is_case = fold(name) in used or self._revision.case_tree.find(name) is not None
            is_odd = is_footer(name) or is_total(name)
            if is_odd and not is_case and line.keys().isdisjoint(("parent", "table")):
                self.problems.append(skipped_row(name, table, row))
            else:
                kept.append((row, line))
        return kept

    def _notation(self, table: str) -> Notation:
        return self._mark.notation(self._trusts_point.get(table, True))

    def merge(self, tables: Mapping[str, Sequence[Line]]) -> None:
        self._declare(tables.get("cases", ()))
        changes = self._by_case("case_changes", tables.get("case_changes", ()))
        outlays = self._by_case("outlays", tables.get("outlays", ()))
        notation = self._notation("case_changes")
        for case in self._revision.case_tree.cases:
            if case in changes:
                CaseChanger(self._revision, case, notation, self.problems).change(changes[case])
            if case in outlays:
                self._pay(case, outlays[case])

    def _declare(self, lines: Sequence[Line]) -> None:
        revision, seen = self._revision, set()
        for row, line in lines:
            with noting(self.problems, "cases", row):
                tree, name = revision.case_tree, read_text(line.get("case", ""))
                case = tree.find(name)
                if "parent" in line:
                    parent = tree.named(read_text(line["parent"]))
                else:
                    parent = BASE if self._replace else tree.parents.get(case or BASE, BASE)
                if fold(name) in seen or case in tree.lineage(parent):
                    raise DataError(
                        f"{name} is listed twice, is base, or rests on itself. List each case "
                        "once, after its parent."
                    )
                seen.add(fold(name))
                if case is None:
                    revision.new_case(name, parent)
                elif self._replace:
                    emptied = dict.fromkeys(key for key in tree.entries if key[1] == case)
                    revision.amend(emptied | {("case", case): (name, parent)})
                elif parent != tree.parents[case]:
                    raise DataError(
                        f"{name} rests on {tree.name(tree.parents[case])} in the "
                        "plan. To give it another parent, use --replace."
                    )

    def _by_case(self, table: str, lines: Sequence[Line]) -> dict[int, list[Line]]:
        found: dict[int, list[Line]] = {}
        for row, line in lines:
            with noting(self.problems, table, row):
                case = self._revision.case_tree.named(read_text(line.get("case", "")))
                if case == BASE:
                    raise DataError("base is the plan's own data. Put this in its own table.")
                found.setdefault(case, []).append((row, line))
        return found

    def _pay(self, case: int, lines: Sequence[Line]) -> None:
        """Rows for one period add up. A period with no row keeps its outlay."""
        revision, notation = self._revision, self._notation("outlays")
        data, old = revision.case_tree.data(case), revision.case_tree.named_outlays(case)
        given: list[tuple[float | str, str | None]] = []
        for row, line in lines:
            with noting(self.problems, "outlays", row):
                amount = read_value(OUTLAY, line.get("amount"), notation)
                outlay = "" if amount is None else amount, period_named(data, line.get("time"))
                revision.set_outlays(case, [outlay])  # refuses it, at its own row
                given.append(outlay)
        times = {time and fold(time) for _, time in given}
        kept = [(amount, time) for amount, time in old if (time and fold(time)) not in times]
        revision.set_outlays(case, [*kept, *given])

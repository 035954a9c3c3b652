"""Reading the tables of cases that case_export writes, or that someone has typed."""

from collections.abc import Mapping, Sequence

from millplan.data.case_tree import BASE
from millplan.edits.case_tree_draft import CaseTreeDraft
from millplan.exchange.case_changes import CaseChanger
from millplan.exchange.case_tables import Line, case_table_of, noting, period_named, read_lines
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
        self._notations: dict[str, Notation] = {}
        self.problems: list[Problem] = []

    def read(self, source: Source) -> dict[str, list[Line]]:
        tables: dict[str, list[Line]] = {}
        for grid in source.case_grids:
            name = case_table_of(grid) or ""
            with noting(self.problems, name, None):
                if name in tables:
                    raise DataError(f"{grid.title} is this table a second time. Keep one.")
                tables[name], self._notations[name] = read_lines(name, grid, self.problems)
        return tables

    def merge(self, tables: Mapping[str, Sequence[Line]]) -> None:
        self._declare(tables.get("cases", ()))
        changes = self._by_case("case_changes", tables.get("case_changes", ()))
        outlays = self._by_case("outlays", tables.get("outlays", ()))
        notation = self._notations.get("case_changes", Notation())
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
        revision, notation = self._revision, self._notations.get("outlays", Notation())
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

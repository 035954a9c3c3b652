"""The sections of a report that say what has changed since an older plan."""

from collections.abc import Sequence

from millplan.common.wording import printable, spans
from millplan.data.naming import time_names
from millplan.reports.cells import Cell, abbreviated, cells_of, name_cell
from millplan.reports.charts import Chart
from millplan.reports.grids import Grid, grid_of
from millplan.reports.sections import Extent, Section
from millplan.studies.compare_plans import PlanComparison
from millplan.studies.comparing.bridge import Bridge
from millplan.studies.comparing.value_change import ValueChange

_ON_DATA = (
    "The largest come first, by the money that they touch. Opening values and receipts are set "
    "against what the old plan had planned for that moment. Where a change varies by period, "
    "the largest is shown."
)
_ON_PLAN = (
    "Totals over the shared periods, or for a stock the average. The largest come first, by the "
    "value of what moved. With a change of 0, only the timing differs."
)


def comparison_sections(found: PlanComparison, extent: Extent) -> list[Section]:
    """A list with nothing in it has no section."""
    notes, bridge = [*found.notes], found.bridge()
    if found.times and not found.data_changes:
        notes.append("No value of the data differs in the shared periods.")
    if found.times and found.old.summary and not found.plan_changes:
        notes.append("No quantity of the plan differs in the shared periods.")
    sections = [Section("Comparison", list(map(printable, notes)), [_plans(found)])]
    if bridge:
        sections.append(_bridge(bridge, printable(found.explanation())))
    lists = [
        ("Data changes", [_ON_DATA], _changes(found.data_changes, extent.lines)),
        ("Plan changes", [_ON_PLAN], _changes(found.plan_changes, extent.lines)),
        ("In one plan only", [], _unmatched(found, extent.lines)),
    ]
    return sections + [Section(title, notes, [grid]) for title, notes, grid in lists if grid.rows]


def _plans(found: PlanComparison) -> Grid:
    results = found.old, found.new
    times = [time_names(each._data) for each in results]
    statuses = ["not proven optimal" if r.status == "stopped" else r.status for r in results]
    return grid_of(
        "",
        [
            ("plan", "text", ["Old", "New"]),
            ("file", "text", found.names),
            ("periods", "text", [spans(each, range(len(each))) for each in times]),
            ("status", "text", statuses),
        ],
    )


def _bridge(exact: Bridge, explanation: str) -> Section:
    decimals = cells_of([exact.old, exact.new], "money")[0].decimals
    bridge = exact.rounded(decimals)
    labels = ["Old profit", *(printable(each.label) for each in bridge.steps), "New profit"]
    values = [bridge.old, *(each.amount for each in bridge.steps), bridge.new]
    rows = [
        [Cell(label), Cell(x, "money", decimals)] for label, x in zip(labels, values, strict=True)
    ]
    ends, title = bridge.waterfall(), "From the old profit to the new"
    if origin := ends[0][0]:
        title += f" (the axis begins at {abbreviated(origin, 9)})"
    grid = Grid("", ["step", "amount"], rows, totalled=True)
    return Section("Bridge", [explanation], [grid], [Chart(title, labels, values, ends=ends)])


def _changes(changes: Sequence[ValueChange], most: int) -> Grid:
    rows = [
        [name_cell(each.label), name_cell(each.unit), *_figures(each), name_cell(each.when)]
        for each in changes[:most]
    ]
    return _abridged(
        Grid("", ["what", "unit", "old", "new", "change", "when"], rows, 2), len(changes)
    )


def _figures(change: ValueChange) -> list[Cell]:
    """Amounts are real numbers, with the decimals that tell them apart."""
    if change.difference is None:
        return [*(Cell(printable(text), "number") for text in change.texts), Cell(None, "number")]
    decimals = max(len(text.partition(".")[2]) for text in change.texts)
    values = (change.old, change.new, change.difference)
    return [Cell(float(each or 0), "number", decimals) for each in values]


def _unmatched(found: PlanComparison, most: int) -> Grid:
    sides = ("old", found.only_old), ("new", found.only_new)
    rows = [
        [name_cell(each.label), Cell(each.kind), Cell(f"the {side} plan")]
        for side, only in sides
        for each in only[:most]
    ]
    count = len(found.only_old) + len(found.only_new)
    return _abridged(Grid("", ["name", "kind", "only in"], rows), count)


def _abridged(grid: Grid, count: int) -> Grid:
    if len(grid.rows) < count:
        grid.notes.append(f"These are the first {len(grid.rows):,} of {count:,} lines.")
    return grid

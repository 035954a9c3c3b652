"""Which plan tables follow a report's overview, in what order, and how much of each."""

from collections import defaultdict
from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import NamedTuple

from millplan.reports.charts import Chart, ranking_charts
from millplan.reports.grids import (
    Column,
    Grid,
    active_lines,
    add_money_totals,
    grid_of,
    number,
    overall_grid,
    period_grid,
    select,
    text_grid,
)
from millplan.reports.overview import MOST_SENTENCES
from millplan.reports.schedule import Gantt, gantts, order_grids
from millplan.results.plan_tables.catalogue import PLAN_TABLES
from millplan.results.plan_tables.table import PlanColumn, PlanTable
from millplan.results.result import Result

MOST_COST_SHEETS = 6
FEWEST_LINES = 15


class Extent(NamedTuple):
    """How much of one table a format has room for."""

    lines: int
    periods: int
    figures: int  # lines times periods, in a grid that may be abridged
    complete: bool = False  # every column by period, where print has the main ones
    draws: bool = False  # it can have a Gantt chart


@dataclass
class Section:
    """One plan table in a report."""

    title: str
    notes: list[str]
    grids: list[Grid]
    charts: list[Chart] = field(default_factory=list)
    gantts: list[Gantt] = field(default_factory=list)


class _Choices(NamedTuple):
    """How one plan table is printed. Columns go by their names."""

    largest: str = ""  # picks the lines if not all fit; by default they are the first
    overall_only: tuple[str, ...] = ()  # not printed by period
    by_period: bool = True  # whether any column is
    chart: tuple[str, str] | None = None  # a column of money, and a title
    totalled: bool = False  # its columns of money add up
    undiscounted: bool = False  # its marginal values are never in present value
    heat: bool = False  # it begins with a heat map
    with_zeros: bool = False  # a row of zeros says something, and is printed
    statement: bool = False  # its last line follows from the others


_CHOICES = {
    "concerns": _Choices(),
    "make": _Choices("made"),
    "buy": _Choices(
        "cost", ("price", "cost"), chart=("cost", "What purchases cost"), totalled=True
    ),
    "sales": _Choices(chart=("revenue", "Revenue by product"), totalled=True),
    "demand": _Choices("unmet", ("wanted",)),
    "load": _Choices("percent", ("used", "capacity"), heat=True),
    "schedule": _Choices(),
    "limits": _Choices(),
    "rule_limits": _Choices(undiscounted=True, with_zeros=True),
    "project_starts": _Choices(),
    "commitments": _Choices(with_zeros=True),
    "margins": _Choices(
        chart=("total_margin", "Margin by product"), totalled=True, undiscounted=True
    ),
    "statement": _Choices(statement=True, with_zeros=True),
    "stock": _Choices("inventory"),
    "costs": _Choices(
        "sold", ("quantity", "sold", "price", "margin", "marginal_value"), undiscounted=True
    ),
    "cost_sheet": _Choices(),
    "books": _Choices(),
    "balance": _Choices("made", by_period=False),
}
_LEFT_OUT = ("limits_nominal",)
"""Any other plan table comes last, with the default choices."""


def sections_of(result: Result, extent: Extent, leads: Mapping[str, str]) -> list[Section]:
    """A table with nothing but idle lines has no section. `leads` has first notes, by table."""
    names = [name for name in dict.fromkeys((*_CHOICES, *PLAN_TABLES)) if name not in _LEFT_OUT]
    if len(result.plan_table("concerns").lines) <= MOST_SENTENCES:  # the overview has them all
        names.remove("concerns")
    tables = (name for name in names if active_lines(result.plan_table(name)))
    sections = (_section(result, name, extent, leads.get(name, "")) for name in tables)
    return [each for each in sections if each.grids or each.gantts]


def _schedule(table: PlanTable, times: list[str], extent: Extent) -> Section:
    shown, notes = times[: extent.periods], [table.note]
    if len(shown) < len(times):
        notes.append(f"These are the first {len(shown):,} of {len(times):,} periods.")
    charts, left_out = gantts(table, shown, extent.lines) if extent.draws else ([], [])
    if charts:
        notes += ["A period is as wide as its capacity. A dark bar is a run.", *left_out]
    if any(not bar.is_run for chart in charts for bar in chart.bars):
        notes.append("A light one with an outline is a changeover or a set-up.")
    return Section(table.title, notes, order_grids(table, shown, extent.lines), gantts=charts)


def _section(result: Result, name: str, extent: Extent, lead: str) -> Section:
    table, choices = result.plan_table(name), _CHOICES.get(name, _Choices())
    if name == "schedule" and not extent.complete:
        return _schedule(table, result.times, extent)
    if name == "cost_sheet" and not extent.complete:
        grids = _cost_sheets(table, result.plan_table("sales"), extent)
    elif name == "cost_sheet" and len(table.lines) * len(table.times) > extent.figures:
        grids = [overall_grid(select(table, extent.lines), table.columns)]
        grids[0].notes.append(
            "It is too large by period. `millplan show PLAN cost_sheet` has that."
        )
    else:
        grids = _grids(table, choices, extent)
    for grid in grids:
        grid.heat = choices.heat
        grid.totalled |= choices.statement and not (extent.complete and len(table.columns) > 1)
    notes = list(filter(None, (lead, table.note)))
    notes += filter(None, (line.sentence for line in active_lines(table)[: extent.lines]))
    if name == "limits" or any(column.name == "marginal_value" for column in table.columns):
        notes += _marginal_notes(result, choices.undiscounted)
    if idle := sum(line.idle for line in table.lines):
        notes.append(f"Lines with nothing to show are left out: {idle:,} of {len(table.lines):,}.")
    charts = ranking_charts(table, *choices.chart) if choices.chart else []
    return Section(table.title, notes, grids, charts)


def _marginal_notes(result: Result, undiscounted: bool) -> list[str]:
    """The first caveat of an unproven plan stands on top of the report instead."""
    notes = result.caveats[1:] if result.status == "stopped" else result.caveats
    if undiscounted and result.present_value:
        notes = [note for note in notes if "present value" not in note]
        notes.append("Marginal values here are in each period's own money, not in present value.")
    return notes


def _grids(table: PlanTable, choices: _Choices, extent: Extent) -> list[Grid]:
    largest = next((each for each in table.columns if each.name == choices.largest), None)
    most = 2 * extent.lines if choices.heat else extent.lines  # its use is to show the whole plant
    chosen, timed = select(table, most, largest), len(table.times) > 1
    numeric = [each for each in table.columns if each.kind != "text"]
    in_words = [each for each in table.columns if each.kind == "text" and timed]
    worded = [text_grid(chosen, each, _by_period(each), not extent.complete) for each in in_words]
    worded = [_shortened(grid, extent.lines) for grid in worded if grid.rows]
    if timed and extent.complete:
        return [period_grid(chosen, numeric, extent.periods), *worded]

    by_period = numeric if timed and choices.by_period else []
    drawn = [each for each in by_period if each.name not in choices.overall_only]
    grids = []
    if drawn != table.columns:
        grids.append(overall_grid(chosen, table.columns, "All periods" if drawn else ""))
        if choices.totalled and len(chosen.lines) > 1:
            add_money_totals(grids[0], table)
    fitting = max(FEWEST_LINES, extent.figures // max(1, min(extent.periods, len(table.times))))
    few = chosen if choices.heat else select(table, min(most, fitting), largest)
    nothing = {None} if choices.with_zeros else {None, 0.0}
    for column in drawn:
        if lines := [line for line in few.lines if set(line.values(column.name)) - nothing]:
            own = few._replace(lines=lines)
            grids.append(period_grid(own, [column], extent.periods, _by_period(column)))
    if choices.heat:
        grids.reverse()
    return [*grids, *worded]


def _by_period(column: PlanColumn) -> str:
    return f"{column.label.capitalize()}, by period"


def _shortened(grid: Grid, most: int) -> Grid:
    if len(grid.rows) > most:
        grid.notes = [f"This stops after {most:,} rows."]
        del grid.rows[most:]
    return grid


def _cost_sheets(table: PlanTable, sales: PlanTable, extent: Extent) -> list[Grid]:
    """The main products side by side, with their sources down."""
    sold = [line for line in sales.lines if number(line, "sold")]
    sheets: dict[str, dict[str, float]] = {line.key[0]: {} for line in sold[:MOST_COST_SHEETS]}
    sizes = defaultdict[str, float](float)
    for line in table.lines:
        material, source = line.key
        if material in sheets and (cost := number(line, "unit_cost")):
            sheets[material][source] = sheets[material].get(source, 0.0) + cost
            sizes[source] += abs(cost)
    if not sizes:
        return []
    ranked = sorted(sizes, key=lambda source: -sizes[source])
    sources, others = ranked[: extent.lines], ranked[extent.lines :]
    last = [f"{len(others):,} others", "Full cost"] if others else ["Full cost"]
    columns: list[Column] = [("source", "text", [*sources, *last])]
    for line in (line for line in sold if sheets.get(line.key[0])):
        sheet = sheets[line.key[0]]
        rest = [sum(sheet.get(source, 0.0) for source in others)] if others else []
        heading = f"{line.key[0]}, per {line.units or 'unit'}"
        columns.append((heading, "price", [*map(sheet.get, sources), *rest, sum(sheet.values())]))
    grid = grid_of("", columns)
    grid.totalled = True
    grid.notes.append("It is the average over all periods, for the products with the most revenue.")
    return [grid]

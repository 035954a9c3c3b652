"""A report's first page, for a reader who knows the plant and has never seen millplan."""

from collections.abc import Sequence
from typing import NamedTuple

from millplan.common.wording import printable
from millplan.data.view import Data, field_at
from millplan.reports.cells import FULL, Cell, cells_of
from millplan.reports.charts import Chart, statement_charts
from millplan.reports.grids import Column, Grid, active_lines, grid_of, number
from millplan.results.plan_tables.costs import WHY_THEY_DIFFER
from millplan.results.plan_tables.table import PlanLine, PlanTable
from millplan.results.result import Result

MOST_LINES = 5
MOST_SENTENCES = 4


class KeyFigure(NamedTuple):
    label: str
    cell: Cell
    unit: str


class Overview(NamedTuple):
    """Each row of `grids` holds one grid, or two that can stand side by side."""

    figures: list[KeyFigure]
    charts: list[Chart]
    grids: list[list[Grid]]
    concerns: list[str]


def overview_of(data: Data, result: Result, currency: str) -> Overview:
    table = result.plan_table
    rows: list[list[Grid | None]] = [
        [_sales(table("sales"), table("margins"), data.uses("facility_times", "overhead"))],
        [_shortfalls(table("demand"))],
        [_purchases(table("buy")), _load(table("load"))],
        [_limits(result)],
    ]
    grids = [[grid for grid in row if grid] for row in rows]
    concerns = [printable(str(line.value("message"))) for line in table("concerns").lines]
    if len(concerns) > MOST_SENTENCES:
        more = len(concerns) - MOST_SENTENCES + 1
        concerns[MOST_SENTENCES - 1 :] = [f"{more:,} more are listed later in this report."]
    return Overview(
        _key_figures(result, currency),
        statement_charts(table("statement")),
        [row for row in grids if row],
        concerns,
    )


def _key_figures(result: Result, currency: str) -> list[KeyFigure]:
    assert result.summary is not None and result.objective is not None
    revenue, profit = (result.summary["nominal"][term] for term in ("revenue", "profit"))
    sums = {"Revenue": revenue, "Costs": revenue - profit, "Profit": profit}
    if any(factor != 1 for factor in result.discount_factors):
        sums["Profit in present value"] = result.summary["discounted"]["profit"]
    cells = cells_of(list(sums.values()), "money")
    figures = [KeyFigure(*each, currency) for each in zip(sums, cells, strict=True)]
    if result.measure == "production":
        figures.append(KeyFigure("Units sold", cells_of([result.objective], "quantity")[0], ""))
    if result.measure == "utilization":
        figures.append(KeyFigure("Utilization", Cell(100 * result.objective, "percent", 2), ""))
    return figures


def _titled(title: str, lines: Sequence[PlanLine]) -> str:
    return f"{title}: the top {MOST_LINES} of {len(lines):,}" if len(lines) > MOST_LINES else title


def _names(heading: str, lines: Sequence[PlanLine]) -> Column:
    return heading, "text", [line.key[0] for line in lines]


def _figures(table: PlanTable, lines: Sequence[PlanLine], name: str, heading: str = "") -> Column:
    column = next(each for each in table.columns if each.name == name)
    return heading or column.label, column.kind, [line.value(name) for line in lines]


def _units(lines: Sequence[PlanLine]) -> Column:
    return "unit", "text", [line.units for line in lines]


def _sales(sales: PlanTable, margins: PlanTable, has_overhead: bool) -> Grid:
    lines = [line for line in sales.lines if number(line, "sold")]
    top, by_key = lines[:MOST_LINES], {line.key: line for line in margins.lines}
    costed = [by_key[line.key] for line in top]
    columns: list[Column] = [
        _names("product", top),
        _figures(sales, top, "sold"),
        _units(top),
        _figures(sales, top, "met"),
        _figures(sales, top, "revenue"),
        _figures(sales, top, "price", "price a unit"),
        _figures(margins, costed, "unit_cost", "cost a unit"),
        _figures(margins, costed, "margin", "margin a unit"),
    ]
    grid = grid_of(_titled("What we sell", lines), columns)
    if not lines:
        grid.notes.append("Nothing is sold.")
    elif on_costs := margins.note.removeprefix(WHY_THEY_DIFFER).strip():
        grid.notes.append(on_costs)
    if lines and has_overhead:
        grid.notes.append("The cost of a unit includes overhead, which the profit leaves out.")
    return grid


def _shortfalls(demand: PlanTable) -> Grid | None:
    """Ranked by the share that is not met, which compares across units."""

    def share(line: PlanLine) -> float:
        return 100 * number(line, "unmet") / (number(line, "sold") + number(line, "unmet"))

    lines = sorted(
        (line for line in demand.lines if number(line, "unmet")), key=share, reverse=True
    )
    if not lines and not any(number(line, "wanted") for line in demand.lines):
        return None
    top = lines[:MOST_LINES]
    columns: list[Column] = [
        _names("product", top),
        _figures(demand, top, "unmet", "short by"),
        _units(top),
        ("share not met", "percent", [share(line) for line in top]),
        _figures(demand, top, "cause", "main cause"),
    ]
    grid = grid_of(_titled("Demand that we do not meet", lines), columns)
    if not lines:
        grid.notes.append("None: all demand is met.")
    can_wait = any(column.name == "backlog" for column in demand.columns)
    if can_wait and any(number(line, "backlog") for line in demand.lines):
        grid.notes.append("Some of what is sold is delivered late.")
    return grid


def _purchases(buy: PlanTable) -> Grid | None:
    lines = sorted(active_lines(buy), key=lambda line: -number(line, "cost"))
    top = lines[:MOST_LINES]
    columns: list[Column] = [
        _names("material", top),
        _figures(buy, top, "bought"),
        _units(top),
        _figures(buy, top, "cost"),
    ]
    return grid_of(_titled("What we buy", lines), columns) if lines else None


def _load(load: PlanTable) -> Grid | None:
    def periods_full(line: PlanLine) -> str:
        count = sum(isinstance(each, float) and each >= FULL for each in line.values("percent"))
        shut = line.values("capacity").count(0.0)
        return f"{count:,} of {len(load.times):,}" + (f", shut in {shut:,}" if shut else "")

    limited = (line for line in active_lines(load) if line.value("percent") is not None)
    lines = sorted(limited, key=lambda line: -number(line, "percent"))
    top = lines[:MOST_LINES]
    columns = [_names("facility or store", top), _figures(load, top, "percent")]
    if len(load.times) > 1:
        columns[1] = _figures(load, top, "percent", "average load")
        columns.append(("periods full", "text", [periods_full(line) for line in top]))
    grid = grid_of(_titled("What is fullest", lines), columns)
    grid.heat = True
    return grid if lines else None


def _limits(result: Result) -> Grid:
    def kind(line: PlanLine) -> str:
        relief = field_at(line.record)[1].relief if line.record else None
        return relief.name.lower() if relief else line.key[1]

    limits = result.plan_table("limits")
    lines = active_lines(limits) or limits.lines
    top, label = lines[:MOST_LINES], limits.columns[0].label.removesuffix(" (PV)")
    columns: list[Column] = [
        _names("name", top),
        ("limit on", "text", [kind(line) for line in top]),
        _figures(limits, top, "one_percent", f"{label} up to"),
    ]
    if len(result.times) > 1:
        columns.append(_figures(limits, top, "periods", "when"))
    title = (
        "What drives cost up" if result.measure == "cost" else f"What holds {result.measure} back"
    )
    grid = grid_of(_titled(title, lines), columns)
    if not top:
        grid.notes.append("Raising any one maximum a little would gain nothing.")
    elif result.present_value:
        grid.notes.append("These sums are in present value.")
    if result.gap is not None:
        grid.notes.append(
            "This holds as long as all-or-nothing choices, such as batches, stay the same."
        )
    return grid

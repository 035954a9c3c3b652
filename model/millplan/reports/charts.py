"""What a report's charts show. Each is of money, which compares across any units."""

from typing import NamedTuple

from millplan.common.wording import printable
from millplan.reports.grids import active_lines, number
from millplan.results.plan_tables.table import PlanTable

MOST_BARS = 10


class Chart(NamedTuple):
    """One series of bars: upright if they are periods, and else lying."""

    title: str
    labels: list[str]
    values: list[float]
    upright: bool = False
    ends: list[tuple[float, float]] | None = None  # of a waterfall: where each bar begins and ends


def statement_charts(statement: PlanTable) -> list[Chart]:
    """The profit in each period, and what the costs are made of."""
    _, *costs, profit = statement.lines
    charts = []
    if len(statement.times) > 1:
        values = [float(each or 0.0) for each in profit.values("nominal")]
        times = list(map(printable, statement.times))
        charts.append(Chart("Profit in each period", times, values, upright=True))
    costs = [line for line in costs if not line.idle]
    totals = [number(line, "nominal") for line in costs]
    charts.append(Chart("What the costs are", [line.key[0] for line in costs], totals))
    return [chart for chart in charts if len(chart.values) > 1 and any(chart.values)]


def ranking_charts(table: PlanTable, column: str, title: str) -> list[Chart]:
    """The lines with the largest sums of money, if there are at least two to compare."""
    lines = [line for line in active_lines(table) if number(line, column)]
    largest = sorted(lines, key=lambda line: -abs(number(line, column)))[:MOST_BARS]
    largest.sort(key=lambda line: -number(line, column))
    if len(largest) < len(lines):
        title += f", the largest {len(largest)} of {len(lines):,}"
    labels = [printable(line.key[0]) for line in largest]
    values = [number(line, column) for line in largest]
    return [Chart(title, labels, values)] if len(lines) > 1 else []

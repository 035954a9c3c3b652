"""A report's schedule: a Gantt chart of each facility, and the order of its runs in words."""

from itertools import groupby
from typing import NamedTuple

from millplan.common.wording import format_number, printable
from millplan.reports.grids import Grid, grid_of, number
from millplan.results.plan_tables.schedule import CHANGEOVER, RUN
from millplan.results.plan_tables.table import PlanLine, PlanTable


class Bar(NamedTuple):
    """One step, from `start` to `end` as parts of its period's capacity."""

    activity: str
    period: int
    start: float
    end: float
    is_run: bool


class Gantt(NamedTuple):
    """One facility's steps."""

    title: str
    times: list[str]
    bars: list[Bar]


def _by_facility(table: PlanTable) -> list[list[PlanLine]]:
    """Those with changeovers first, since there the order matters."""
    found = [list(lines) for _, lines in groupby(table.lines, lambda line: line.key[0])]
    return sorted(found, key=lambda lines: not number(lines[0], "order"))


def gantts(table: PlanTable, times: list[str], most_rows: int) -> tuple[list[Gantt], list[str]]:
    """The charts over these periods, and a sentence on any that do not fit."""
    facilities, charts, rows = _by_facility(table), list[Gantt](), 0
    period_of = {time: period for period, time in enumerate(times)}
    for lines in facilities:
        rows += len({line.key[2] for line in lines})
        if rows > most_rows and charts:
            return charts, [f"These are {len(charts):,} of {len(facilities):,} facilities."]
        if bars := [
            _bar(line, period_of[line.key[1]]) for line in lines if line.key[1] in period_of
        ]:
            charts.append(Gantt(printable(lines[0].key[0]), list(map(printable, times)), bars))
    return charts, []


def _bar(line: PlanLine, period: int) -> Bar:
    whole = number(line, "available") or 1.0
    start = number(line, "start") / whole
    _, _, activity, step = line.key
    return Bar(
        printable(activity), period, start, start + number(line, "length") / whole, step == RUN
    )


def order_grids(table: PlanTable, times: list[str], most: int) -> list[Grid]:
    """For each facility with changeovers, up to `most` of them: a row for each period."""
    grids = []
    for lines in [each for each in _by_facility(table) if number(each[0], "order")][:most]:
        periods = {t: list(own) for t, own in groupby(lines, lambda e: e.key[1]) if t in times}
        changes = [[e for e in own if e.key[3] == CHANGEOVER] for own in periods.values()]
        unit = f", {lines[0].units}" if lines[0].units else ""
        grid = grid_of(
            printable(f"Order of runs at {lines[0].key[0]}"),
            [
                ("period", "text", list(periods)),
                ("runs, with their levels", "text", list(map(_in_words, periods.values()))),
                (f"changing{unit}", "quantity", [_total(own, "length") for own in changes]),
                ("cost of changes", "money", [_total(own, "cost") for own in changes]),
            ],
        )
        grids += [grid] if periods else []
    return grids


def _total(lines: list[PlanLine], column: str) -> float:
    return sum((number(line, column) for line in lines), 0.0)


def _in_words(lines: list[PlanLine]) -> str:
    """As in "from Plain to Berry (120), then Vanilla (80)"."""
    runs = (line for line in lines if line.key[3] == RUN)
    words = ", then ".join(f"{e.key[2]} ({format_number(number(e, 'level'), 4)})" for e in runs)
    left = lines[0].value("from")
    return f"from {left} to {words}" if left else words

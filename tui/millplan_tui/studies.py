"""Studies as tables and charts, for the app and the command line alike."""

from __future__ import annotations  # so that the studies are imported only when used

from collections.abc import Iterable, Mapping, Sequence
from functools import partial
from typing import NamedTuple

import millplan
from millplan import (
    STATEMENT,
    Place,
    Result,
    format_number,
)
from millplan_tui.charts import Chart, Series
from millplan_tui.outcomes import measured, status_words
from millplan_tui.result_charts import curve_chart
from millplan_tui.text import TERM_LABELS, money, signed

MOST_LISTED = 200
BAR = 14
MOST_REASONS = 3


class Line(NamedTuple):
    cells: Sequence[str]
    link: Place | None = None


class Report(NamedTuple):
    """A table in which a plain string is a heading."""

    columns: Sequence[str]
    lines: Sequence[Line | str]
    notes: Sequence[str] = ()
    chart: Chart | None = None


def money_decimals(amounts: Iterable[float | None]) -> int:
    """One precision for a whole table."""
    return 2 if max((abs(each) for each in amounts if each), default=0) < 1e5 else 0


def _difference(value: float, decimals: int) -> str:
    text = money(value, decimals)
    if not text.strip("-0."):
        return "0"
    return f"+{text}" if value > 0 else text


def bridge_rows(bridge: millplan.Bridge, decimals: int) -> list[tuple[str, str]]:
    steps = [(each.label, _difference(each.amount, decimals)) for each in bridge.steps]
    old, new = (money(each, decimals) for each in (bridge.old, bridge.new))
    return [("Old profit", old), *steps, ("New profit", new)]


def comparison_report(found: millplan.Comparison, kind: str) -> Report:
    decimals = money_decimals(
        each.summary[kind]["revenue"] for each in found.results if each.summary
    )

    def line(label: str, values: Sequence[float | None], link: Place | None = None) -> Line:
        """A line with a link is a quantity, and any other is money."""
        cells, first = [label], values[0]
        for index, value in enumerate(values):
            cells.append(
                "-" if value is None else format_number(value) if link else money(value, decimals)
            )
            if index and (value is None or first is None):
                cells.append("")
            elif index and value is not None and first is not None:
                cells.append(
                    signed(value - first) if link else _difference(value - first, decimals)
                )
        return Line(cells, link)

    statuses = [
        "not proven" if each.status == "stopped" and each.summary else status_words(each)
        for each in found.results
    ]
    lines: list[Line | str] = [
        Line(["Status", statuses[0], *(cell for status in statuses[1:] for cell in (status, ""))])
    ]
    summaries = [each.summary for each in found.results]
    lines += [
        line(label, [each[kind].get(term, 0.0) if each else None for each in summaries])
        for term, label in TERM_LABELS.items()
        if not STATEMENT[term].optional or any(each and term in each[kind] for each in summaries)
    ]
    for name, bridge in zip(found.cases[1:], found.bridges(kind), strict=True):
        if bridge and (shown := bridge.rounded(decimals)).steps:
            before = [""] * 2 * found.cases.index(name, 1)
            lines.append(f"from the profit of {found.cases[0]} to that of {name}")
            lines += [Line([label, *before, text]) for label, text in bridge_rows(shown, decimals)]
    if found.plan_changes:
        lines.append("the largest changes in the plan, over all periods")
    for place, unit, totals in found.plan_changes:
        when = f" in {place.time}" if place.time else ""
        lines.append(
            line(
                f"{_subject(place, found)} {place.field}{when}{f', {unit}' if unit else ''}",
                totals,
                place,
            )
        )
    lines.append(f"the data that differs from {found.cases[0]}: {len(found.data_changes):,}")
    notes = [f"{case}: {each}" for case, each in found.data_changes[:MOST_LISTED]]
    columns = [
        kind,
        found.cases[0],
        *(cell for name in found.cases[1:] for cell in (name, "difference")),
    ]
    return Report(columns, lines, notes, _comparison_chart(found, kind))


def _subject(place: Place, found: millplan.Comparison) -> str:
    """An activity's facility is named only where another has an activity of that name."""
    own = 2 if "from" in millplan.RESULT_TABLES[place.table].source.key_columns else 1
    keys = {each.place.key for each in found.plan_changes if each.place.table == place.table}
    name, owners = " to ".join(place.key[-own:]), ", ".join(place.key[:-own])
    shared = sum(key[-own:] == place.key[-own:] for key in keys) > 1
    return f"{name} ({owners})" if shared else name


def _comparison_chart(found: millplan.Comparison, kind: str) -> Chart | None:
    profits = [
        {each["time"]: each[kind]["profit"] for each in result.summary["periods"]}
        if result.summary
        else {}
        for result in found.results
    ]
    series = [
        Series(
            f"{name} ",
            [own[time] - value if time in own else None for time, value in profits[0].items()],
        )
        for name, own in zip(found.cases[1:], profits[1:], strict=True)
    ]
    return (
        Chart(f"Profit by period, less that of {found.cases[0]}", list(profits[0]), series)
        if profits[0] and series
        else None
    )


def appraisal_report(found: millplan.Appraisal) -> Report:
    if found.npv is None:
        return Report([""], [], found.notes)
    decimals = money_decimals([found.outlay_now, *(each["cash_flow"] for each in found.periods)])
    cash = partial(money, decimals=decimals)
    irr = "none" if found.irr is None else f"{format_number(100 * found.irr, 4)}%"
    lines: list[Line | str] = [
        Line([f"NPV at {format_number(100 * (found.interest_rate or 0))}%", cash(found.npv)]),
        Line(["IRR a period", irr]),
        Line(["Payback", found.payback or "none"]),
        "cash flow by period",
        Line(["Now", cash(-found.outlay_now), "", cash(found.outlay_now), cash(-found.outlay_now)]),
    ]
    lines += [
        Line(
            [
                each["time"],
                *(cash(each[name]) for name in ("cash_flow", "gain", "outlay", "present_value")),
            ]
        )
        for each in found.periods
    ]
    flows = [-found.outlay_now, *(each["cash_flow"] for each in found.periods)]
    running = [sum(flows[: index + 1]) for index in range(len(flows))]
    chart = Chart(
        "Cash flow so far",
        ["Now", *(each["time"] for each in found.periods)],
        [Series("running total", running)],
    )
    return Report(
        [f"{found.case} against {found.against}", "cash flow", "gain", "outlay", "present value"],
        lines,
        found.notes,
        chart,
    )


def sweep_report(found: millplan.Sweep, charted: int | None = None) -> Report:
    """`charted` is the watched result to draw, in place of the objective."""
    decimals = money_decimals(each.objective for each in found.points)
    scale = 100 if found.relative else 1
    lines = [
        Line(
            [
                f"{signed(100 * point.value)}%"
                if found.relative
                else format_number(point.value, 8),
                "not proven"
                if point.status == "stopped" and point.objective is not None
                else point.status,
                "-" if point.objective is None else money(point.objective, decimals),
                *("-" if each is None else format_number(each) for each in point.watched),
            ]
        )
        for point in found.points
    ]
    reasons = [
        f"At {line.cells[0]}: {point.reason}"
        for line, point in zip(lines, found.points, strict=True)
        if point.reason
    ]
    label = "objective" if charted is None else found.watched[charted]
    points = sorted(
        (
            (scale * each.value, each.objective if charted is None else each.watched[charted])
            for each in found.points
        ),
        key=lambda each: each[0],
    )
    against = f"{found.label}, in % more" if found.relative else found.label
    chart = curve_chart(
        f"{label[:1].upper()}{label[1:]} against {against}",
        label,
        points,
    )
    return Report(
        ["change" if found.relative else "value", "status", "objective", *found.watched],
        lines,
        reasons[:MOST_REASONS],
        chart,
    )


def tornado_report(found: millplan.Tornado) -> Report:
    ends = [
        [None if end is None else end - found.objective for end in (each.low, each.high)]
        for each in found.swings
    ]
    widest = max((abs(end) for pair in ends for end in pair if end), default=1.0)
    lines = []
    for swing, pair in zip(found.swings, ends, strict=True):
        sides = ["", ""]
        for mark, end in sorted(zip("░█", pair, strict=True), key=lambda each: abs(each[1] or 0)):
            if end:
                sides[end > 0] = mark * max(1, round(BAR // 2 * abs(end) / widest))
        missing = "see note" if swing.reason else "no plan"
        figures = [
            missing if end is None else _difference(end, money_decimals([widest])) for end in pair
        ]
        lines.append(
            Line(
                [swing.label, *figures, f"{sides[0]:>{BAR // 2}}│{sides[1]:<{BAR // 2}}"],
                swing.place,
            )
        )
    percent = f"{format_number(100 * found.change)}%"
    return Report(
        ["change in the objective", f"░ -{percent}", f"█ +{percent}", "loss│gain   "],
        lines,
        [
            f"Moving {each.label} breaks a rule: {each.reason}"
            for each in found.swings
            if each.reason
        ],
    )


def objectives_report(results: Mapping[str, Result]) -> Report:
    lines = [
        Line(
            [
                name,
                *(measured(each, result.measures[each], 0) for each in results),
                "" if result.status == "optimal" else status_words(result),
            ]
        )
        if result.measures
        else Line([name, result.status])
        for name, result in results.items()
    ]
    return Report(["optimising", *results, ""], lines)

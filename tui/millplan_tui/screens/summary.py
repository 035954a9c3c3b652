"""The statements, the bottlenecks, and what is wrong."""

from __future__ import annotations

import math
from functools import partial
from typing import TYPE_CHECKING, Any

import millplan
from millplan import STATEMENT, TABLES, Bottleneck, Place, Result
from millplan_tui.charts import Chart
from millplan_tui.outcomes import gains, no_bottlenecks
from millplan_tui.result_charts import result_chart, statement_chart
from millplan_tui.screens.cells import ROOMY, change_mark, data_cell, number_cell, result_style
from millplan_tui.screens.page import Cell, Column, Heading, Page, notice
from millplan_tui.screens.periods import plan_heading
from millplan_tui.screens.problems import problems_page
from millplan_tui.screens.reports import study_page
from millplan_tui.screens.screen import Key, Screen, Tab
from millplan_tui.studies import objectives_report
from millplan_tui.text import TERM_LABELS, money

if TYPE_CHECKING:
    from millplan_tui.desk import Desk

SWITCHES = [
    Place("settings", (), each.name)
    for each in TABLES["settings"].fields
    if each.kind.name != "TEXT"
]


def statements(result: Result | None, kind: str) -> dict[str | None, dict[str, float]]:
    """The statement of each period, and under None that of them all."""
    summary: dict[str, Any] | None = result.summary if result else None
    return (
        {None: summary[kind]} | {each["time"]: each[kind] for each in summary["periods"]}
        if summary
        else {}
    )


def _statement(desk: Desk, _: Key) -> Page:
    now, before = (
        statements(desk.result, desk.money.kind),
        statements(desk.previous, desk.money.kind),
    )
    columns = [
        Column("", names=True),
        Column("total"),
        *(Column(time, time=time) for time in now if time),
    ]
    decimals = 2 if now and max(map(abs, now[None].values())) < 1e5 else 0
    currency = desk.data.settings["currency"]

    def cell(item: str | Place, column: int) -> Cell:
        if isinstance(item, Place):
            if column:
                return data_cell(desk, item) if column == 1 else Cell()
            return Cell(desk.data.field(item).label)
        bold = " bold" * (item == "profit")
        if not column:
            return Cell(TERM_LABELS[item], bold)
        time = columns[column].time
        value = now[time][item]
        old = before.get(time, {}).get(item, value)
        changed = not desk.stale and not math.isclose(value, old, rel_tol=1e-9, abs_tol=1e-6)
        hint = (
            f"{STATEMENT[item].help}, {f'in {time}' if time else 'over all periods'}: "
            f"{money(value, 2)} {currency or ''}"
        )
        hint = f"{hint.rstrip()}, {desk.money.kind}." + (
            f" It was {money(old, 2)}." if changed else ""
        )
        return Cell(
            money(value, decimals),
            result_style(desk) + bold,
            value,
            change_mark(value - old, not time or desk.width >= ROOMY) if changed else "",
            hint=hint,
        )

    def chart(item: str | Place) -> Chart | None:
        term = item if isinstance(item, str) else "profit"
        return statement_chart(desk.result, term, desk.money.kind) if desk.result and now else None

    switches = list(filter(desk.shows_field, SWITCHES))
    terms = list(TERM_LABELS) if now else [plan_heading(desk)]
    return Page(
        columns,
        [*terms, Heading("settings"), *switches],
        cell,
        frozen=2,
        first=1,
        note=f"{desk.money.kind}: $ switches",
        has_results=bool(now),
        chart=chart,
    )


def _bottlenecks(desk: Desk, _: Key) -> Page:
    result = desk.result
    if result is None or not desk.has_plan:
        return notice("There is no plan to show. Press s to solve.")
    data = desk.data

    def worth(each: Bottleneck) -> float:
        return each.worth * desk.money.scale(each.limit.time)

    def cell(each: Bottleneck, column: int) -> Cell:
        limit, unit = each.limit, data.unit(each.limit) or "unit"
        gain = number_cell(desk, worth(each))
        hint = (
            f"One more {unit} of {data.title(limit)}'s {limit.field} in {limit.time} "
            f"{gains(result)} at most {gain.text}{desk.money.words(limit.time)}. w checks it."
        )
        if column == 3:
            return data_cell(desk, limit)._replace(link=limit)
        if column == 4:
            return gain._replace(link=limit, hint=hint, place=each.quantity)
        text = (
            data.title(limit),
            data.field(limit).label,
            limit.time or "",
            "",
            "",
            f"per {unit}",
        )[column]
        return Cell(text, "dim" * (column == 5), place=each.quantity, link=limit, hint=hint)

    names = [Column(title, names=True, widest=18) for title in ("bottleneck", "limit", "period")]
    earns = f"one more {gains(result)}" + " (PV)" * desk.money.worth_is_present_value
    return Page(
        [*names, Column("now"), Column(earns), Column("", names=True)],
        sorted(result.bottlenecks(500), key=worth, reverse=True),
        cell,
        empty=no_bottlenecks(result),
        has_results=True,
        chart=lambda each: result_chart(data, result, each.quantity),
    )


def _objectives(desk: Desk, _: Key) -> Page:
    work = partial(millplan.under_each_objective, desk.plan)
    return study_page(desk, "Solving for each objective", work, objectives_report, ())


SUMMARY = Screen(
    "Summary",
    [
        Tab("Statement", _statement),
        Tab("Bottlenecks", _bottlenecks),
        Tab("Problems", problems_page),
        Tab("Objectives", _objectives),
    ],
)

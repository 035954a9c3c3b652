"""The statements, the bottlenecks, and what is wrong."""

import math
from functools import partial

import millplan
from millplan import STATEMENT, TABLES, Bottleneck, Place
from millplan_tui.charts import Chart
from millplan_tui.outcomes import gains, no_bottlenecks
from millplan_tui.pages.cells import data_cell, number_cell, result_style
from millplan_tui.pages.periods import plan_heading
from millplan_tui.pages.problems import problems_page
from millplan_tui.pages.reports import study_page
from millplan_tui.pages.statements import statements
from millplan_tui.result_charts import result_chart, statement_chart
from millplan_tui.screens.tabbed import TabbedScreen
from millplan_tui.state.outline import Key, Outline, Tab
from millplan_tui.state.page import Cell, Column, Heading, Page, notice
from millplan_tui.state.view import View
from millplan_tui.studies import objectives_report
from millplan_tui.text import TERM_LABELS, money

SWITCHES = [
    Place("settings", (), each.name)
    for each in TABLES["settings"].fields
    if each.kind.name != "TEXT"
]


def _statement(view: View, _: Key) -> Page:
    now, before = (
        statements(view.result, view.money.kind),
        statements(view.state.previous, view.money.kind),
    )
    columns = [
        Column("", names=True),
        Column("total"),
        *(Column(time, time=time) for time in now if time),
    ]
    decimals = 2 if now and max(map(abs, now[None].values())) < 1e5 else 0
    currency = view.data.settings["currency"]

    def cell(item: str | Place, column: int) -> Cell:
        if isinstance(item, Place):
            if column:
                return data_cell(view, item) if column == 1 else Cell()
            return Cell(view.data.field(item).label)
        bold = " bold" if item == "profit" else ""
        if not column:
            return Cell(TERM_LABELS[item], bold)
        time = columns[column].time
        value = now[time][item]
        old = before.get(time, {}).get(item, value)
        changed = not view.stale and not math.isclose(value, old, rel_tol=1e-9, abs_tol=1e-6)
        hint = (
            f"{STATEMENT[item].help}, {f'in {time}' if time else 'over all periods'}: "
            f"{money(value, 2)} {currency or ''}"
        )
        hint = f"{hint.rstrip()}, {view.money.kind}." + (
            f" It was {money(old, 2)}." if changed else ""
        )
        return Cell(
            money(value, decimals),
            result_style(view) + bold,
            value,
            change=value - old if changed else 0.0,
            hint=hint,
        )

    def chart(item: str | Place, _: int) -> Chart | None:
        term = item if isinstance(item, str) else "profit"
        return statement_chart(view.result, term, view.money.kind) if view.result and now else None

    switches = list(filter(view.shows_field, SWITCHES))
    terms = list(TERM_LABELS) if now else [plan_heading(view)]
    return Page(
        columns,
        [*terms, Heading("settings"), *switches],
        cell,
        frozen=2,
        first=1,
        note=f"{view.money.kind}: $ switches",
        has_results=bool(now),
        chart=chart,
    )


def _bottlenecks(view: View, _: Key) -> Page:
    result = view.result
    if result is None or not view.state.has_plan:
        return notice("There is no plan to show. Press s to solve.")
    data = view.data

    def worth(each: Bottleneck) -> float:
        return each.worth * view.money.scale(each.limit.time)

    def cell(each: Bottleneck, column: int) -> Cell:
        limit, unit = each.limit, data.unit(each.limit) or "unit"
        gain = number_cell(view, worth(each))
        hint = (
            f"One more {unit} of {data.title(limit)}'s {data.field(limit).label} in {limit.time} "
            f"{gains(result)} at most {gain.text}{view.money.words(limit.time)}. w checks it."
        )
        if column == 3:
            return data_cell(view, limit)._replace(link=limit)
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
        return Cell(text, "dim" if column == 5 else "", place=each.quantity, link=limit, hint=hint)

    names = [Column(title, names=True, widest=18) for title in ("bottleneck", "limit", "period")]
    earns = f"one more {gains(result)}" + (" (PV)" if view.money.worth_is_present_value else "")
    return Page(
        [*names, Column("now"), Column(earns), Column("", names=True)],
        sorted(result.bottlenecks(500), key=worth, reverse=True),
        cell,
        empty=no_bottlenecks(result),
        has_results=True,
        chart=lambda each, _: result_chart(data, result, each.quantity),
    )


def _objectives(view: View, _: Key) -> Page:
    work = partial(millplan.under_each_objective, view.plan)
    return study_page(view, "Solving for each objective", work, objectives_report, ())


class SummaryScreen(TabbedScreen):
    """The outcome of the last solve."""

    OUTLINE = Outline(
        "Summary",
        [
            Tab("Statement", _statement),
            Tab("Bottlenecks", _bottlenecks),
            Tab("Problems", problems_page),
            Tab("Objectives", _objectives),
        ],
    )

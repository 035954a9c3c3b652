"""A result's statements, by period."""

import math
from typing import Any

from millplan import STATEMENT, TABLES, Place, Result
from millplan_tui.charts import Chart
from millplan_tui.pages.cells import data_cell, result_style
from millplan_tui.pages.periods import plan_heading
from millplan_tui.result_charts import statement_chart
from millplan_tui.state.intents import OpenTab
from millplan_tui.state.outline import Key
from millplan_tui.state.page import Cell, Column, Heading, Idle, Page
from millplan_tui.state.view import View
from millplan_tui.text import TERM_LABELS, money

SWITCHES = [
    Place("settings", (), each.name)
    for each in TABLES["settings"].fields
    if each.kind.name != "TEXT"
]
_DETAILS = {
    "revenue": "Demand",
    "purchases": "Buy",
    "conversions": "Make",
    "activities": "Make",
    "inventory": "Stock",
    "outsourcing": "Load",
    "penalties": "Problems",
    "projects": "Projects",
    "profit": "Margins",
}
"""The tab of the Plan screen that shows what is behind each term."""


def statements(result: Result | None, kind: str) -> dict[str | None, dict[str, float]]:
    """The statement of each period, and under None that of them all."""
    summary: dict[str, Any] | None = result.summary if result else None
    return (
        {None: summary[kind]} | {each["time"]: each[kind] for each in summary["periods"]}
        if summary
        else {}
    )


def statement_page(view: View, _: Key) -> Page:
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
            action=OpenTab("Plan", _DETAILS[item], time=time),
        )

    def chart(item: str | Place, _: int) -> Chart | None:
        term = item if isinstance(item, str) else "profit"
        return statement_chart(view.result, term, view.money.kind) if view.result and now else None

    switches = list(filter(view.shows_field, SWITCHES))
    terms = list(now.get(None, ()))
    idle = [term for term in terms[1:-1] if not any(each[term] for each in now.values())]
    shown = [term for term in terms if view.options.idle_rows or term not in idle]
    return Page(
        columns,
        [*shown, *[plan_heading(view)] * (not now), Heading("settings"), *switches],
        cell,
        frozen=2,
        first=1,
        note=f"{view.money.kind}: $ switches",
        has_results=bool(now),
        idle=Idle(len(idle)),
        chart=chart,
    )

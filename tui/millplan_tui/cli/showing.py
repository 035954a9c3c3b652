"""Printing a plan's tables: the plan as a planner reads it, the results, and the data."""

from __future__ import annotations

import difflib
from collections.abc import Sequence
from typing import Any, Literal

import click

import millplan
from millplan_tui.cli import options
from millplan_tui.cli.committing import show_commitments
from millplan_tui.cli.data_tables import show_data
from millplan_tui.cli.opening import open_and_warn
from millplan_tui.cli.output import (
    EXIT,
    emit,
    in_json,
    say,
    say_csv,
    table_lines,
    tell,
    watched,
)
from millplan_tui.cli.show_request import Request

PAGES = ("summary", "statement", "bottlenecks", "schedule")
Rows = list[dict[str, Any]]


@click.command()
@click.argument("plan")
@click.argument("view")
@click.option("--time", metavar="T", help="One period only.")
@click.option(
    "--name", metavar="NAME", help="Only the rows with this material, facility or other key."
)
@click.option("--data", is_flag=True, help="The data's table, where a result has the same name.")
@click.option("--all", "with_idle", is_flag=True, help="Also print rows that are all zero.")
@click.option("--chart", is_flag=True, help="Draw it.")
@click.option("--csv", is_flag=True, help="Print CSV, with every row and exact numbers.")
@options.out_decimal
@click.option("--stale", is_flag=True, help="Show results even though the data has changed since.")
@options.reading
@options.case
@options.as_json
def show(
    plan: str,
    view: str,
    time: str | None,
    name: str | None,
    data: bool,
    with_idle: bool,
    chart: bool,
    csv: bool,
    out_decimal: Literal[".", ","] | None,
    stale: bool,
    reading: options.Reading,
    case: str | None,
    as_json: bool,
) -> int:
    """Print the plan, a result table or a table of the data.

    \b
    The plan:  make, buy, demand, stock, load, balance, sales, margins, costs,
               cost_sheet, books, limits, concerns, rule_limits, project_starts,
               commitments, summary, statement, bottlenecks, schedule
    Results:   materials, facilities, activities, conversions, and so on
    Data:      material_times, settings, or with --data any other table
    """
    if csv and (as_json or chart):
        raise click.UsageError("Give only one of --csv, --json and --chart.")
    results = () if data else (*PAGES, *millplan.PLAN_TABLES, *millplan.RESULT_TABLES)
    view = _view_named(view, list(dict.fromkeys((*results, *millplan.TABLES))))
    form = "json" if as_json else "csv" if csv else "chart" if chart else "text"
    mark = options.mark_to_write(csv, out_decimal, plan, reading)
    with open_and_warn(plan, case, **reading) as (opened, warnings):
        if time is not None:
            (time,) = opened.data.place("times", None, time=time).key
        request = Request(view, time, name, form, with_idle, mark)
        if view not in results:
            show_data(opened.data, request, warnings)
            return 0
        if view == "commitments":
            show_commitments(opened, request, warnings)
            return 0
        return _show_result(opened, _result_of(opened, plan, stale, view), request, warnings)


def _view_named(view: str, views: Sequence[str]) -> str:
    spelt = view.strip().lower().replace("-", "_").replace(" ", "_")
    if spelt not in views:
        guess = "".join(
            f' Did you mean "{each}"?' for each in difflib.get_close_matches(spelt, views, 1)
        )
        raise click.UsageError(
            f'There is no view "{view}".{guess} The views are {", ".join(views)}.'
        )
    return spelt


def _result_of(plan: millplan.Plan, name: str, stale: bool, view: str) -> millplan.Result:
    if plan.path is None:
        with watched() as watch:
            return plan.solve(**watch)
    result = plan.result
    if result is None:
        own = f"\nFor the data's table of {view}, add --data." if view in millplan.TABLES else ""
        raise millplan.FileError(f"{name} has not been solved. Run: millplan solve {name}{own}")
    needs_data = view in millplan.PLAN_TABLES and view not in PAGES
    if result.stale and (needs_data or not stale):
        raise millplan.FileError(
            f"The results are stale: the data has changed since. Run `millplan solve {name}`"
            + ("." if needs_data else ", or add --stale to see the old ones.")
        )
    return result


def _show_result(
    plan: millplan.Plan, result: millplan.Result, request: Request, warnings: list[millplan.Problem]
) -> int:
    from millplan_tui.cli import result_pages
    from millplan_tui.cli.plan_tables import say_plan_table
    from millplan_tui.cli.schedule import schedule_lines
    from millplan_tui.cli.solving import report

    view, time, _, form, *_ = request
    remark = tell if form == "csv" else say
    if result.stale and form != "json":
        remark("STALE: the data has changed since these results were solved.")
    if result.objective is None:
        if result.explanation is None and not result.stale:
            with watched() as watch:
                result.explanation = plan.explain(**watch)
        if form == "csv":
            tell(f"There is no plan: it is {result.status}. `millplan solve` says why.")
            return EXIT[result.status]
        return report(plan.data, result, form == "json")
    if form == "json":
        head = {"status": result.status, "stale": result.stale, "objective": result.objective}
        head |= {"gap": result.gap, "present_value": result.present_value}
        emit(head | in_json(warnings) | _as_json(result, request))
        return EXIT[result.status]
    if view != "summary" or form == "csv":
        remark(*result.caveats)
    if form == "csv":
        columns, rows = _listing(result, request)
        say_csv(columns, (list(row.values()) for row in rows), request.mark)
    elif view == "schedule":
        say(*schedule_lines(plan.data, result, request))
    elif view in PAGES:
        result_pages.say_page(plan.data, result, view, time, form == "chart")
    elif view in millplan.PLAN_TABLES:
        say_plan_table(*_plan_lines(result, request), request)
    elif form == "chart":
        result_pages.say_charts(plan.data, result, view, _listing(result, request)[1], time)
    else:
        columns, rows = _listing(result, request)
        names = columns.index("time") + 1
        say(*table_lines(columns, (list(row.values()) for row in rows), names))
    return EXIT[result.status]


def _plan_lines(
    result: millplan.Result, request: Request
) -> tuple[millplan.PlanTable, list[millplan.PlanLine]]:
    if request.view == "cost_sheet" and request.name:
        table = result.cost_sheet(request.name)
        return table, table.lines
    table = result.plan_table(request.view)
    if request.time and not table.times:
        raise click.UsageError(f"{request.view} is over all periods. Leave --time out.")
    return table, request.named(table.lines, lambda line: line.key)


def _listing(result: millplan.Result, request: Request) -> tuple[Sequence[str], Rows]:
    """The columns and rows of any view."""
    view, time, *_ = request
    if view == "bottlenecks":
        columns = ("table", "name", "limit", "time", "worth")
        found = ((each.limit, each.worth) for each in result.bottlenecks(time=time))
        cells = ((at.table, " / ".join(at.key), at.field, at.time, worth) for at, worth in found)
        return columns, [dict(zip(columns, each, strict=True)) for each in cells]
    if view == "schedule":
        rows = [row for row in result.table("activities", time) if row["level"]]
        return result.columns("activities"), rows
    if view in PAGES:
        rows = [
            {"time": each["time"], "money": kind, **each[kind]}
            for kind in ("nominal", "discounted")
            for each in _periods(result, time)
        ]
        return list(rows[0]), rows
    if view in millplan.PLAN_TABLES:
        table, lines = _plan_lines(result, request)
        return table.headings, table.rows(time, lines)
    declared = millplan.RESULT_TABLES[view]
    keys = declared.source.key_columns
    return result.columns(view), request.named(
        result.table(view, time), lambda row: map(row.get, keys)
    )


def _periods(result: millplan.Result, time: str | None) -> Rows:
    assert result.summary is not None
    return [each for each in result.summary["periods"] if time in (None, each["time"])]


def _as_json(result: millplan.Result, request: Request) -> dict[str, Any]:
    view, time, *_ = request
    if view == "bottlenecks":
        found = result.bottlenecks(time=time)
        return {view: [each.limit.to_json() | {"worth": each.worth} for each in found]}
    if view in ("summary", "statement"):
        return {"summary": (result.summary or {}) | {"periods": _periods(result, time)}}
    rows = _listing(result, request)[1]
    if view == "schedule":
        steps = None if result.stale else result.table(view, time)
        return {"results": {"activities": rows, view: steps}}
    return {"results": {view: rows}}

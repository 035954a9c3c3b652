"""The `commit` and `release` commands, and the list of commitments."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from typing import Any

import click

import millplan
from millplan_tui.cli import options
from millplan_tui.cli.opening import refuse_scenario
from millplan_tui.cli.output import done, emit, in_json, say, say_csv, say_wrapped, watched
from millplan_tui.cli.show_request import Request


def _decisions(command: Callable[..., Any]) -> Callable[..., Any]:
    """PLAN [TABLE FIELD KEY=VALUE...] [--until T] [--all]"""
    for option in (
        options.as_json,
        options.case,
        click.option("--all", "everything", is_flag=True, help="Everything, in all periods."),
        click.option("--until", metavar="T", help="Up to and including this period."),
        click.argument("keys", nargs=-1, callback=options.pairs, metavar="[KEY=VALUE...]"),
        click.argument("field", required=False),
        click.argument("table", required=False),
        click.argument("plan"),
    ):
        command = option(command)
    return command


@click.command()
@_decisions
def commit(**given: Any) -> None:
    """Hold decisions at their planned values. Without time=, in all periods.

    \b
    millplan commit a.plan materials bought material=Scrap time=Feb
    millplan commit a.plan --until Mar
    """
    _change("committed", **given)


@click.command()
@_decisions
def release(**given: Any) -> None:
    """Leave committed decisions to the plan again.

    \b
    millplan release a.plan materials bought material=Scrap time=Feb
    millplan release a.plan --all
    """
    _change("released", **given)


def _change(
    did: str,
    plan: str,
    table: str | None,
    field: str | None,
    keys: dict[str, str],
    until: str | None,
    everything: bool,
    case: str | None,
    as_json: bool,
) -> None:
    if table and (not field or "=" in field):
        raise click.UsageError("Give a TABLE and a FIELD, as in: materials bought material=Scrap.")
    if everything == bool(table or until is not None):
        raise click.UsageError(
            "Say which decisions: TABLE FIELD KEY=VALUE..., --until T or both, or else --all."
        )
    refuse_scenario(plan)
    with millplan.open(plan, case=case) as opened:
        places = [opened.data.place(table, field, **keys)] if table else None
        change = opened.commitments.commit if did == "committed" else opened.commitments.release
        changed = change(places, until=until)
        if changed:
            text = f"{opened.history(1)[0].description}."
            if did == "released":
                text += " Solve again to plan without that."
            elif opened.result and opened.result.stale:
                text += " Solve again, since this plan gives up profit to stay steady."
        else:
            held = "is committed already" if did == "committed" else "is not committed"
            text = f"Nothing changed: that {held}."
    done(as_json, text, **{did: _in_json(changed)})


def _in_json(values: Mapping[millplan.Place, float]) -> list[dict[str, Any]]:
    return [place.to_json() | {"value": value} for place, value in values.items()]


def show_commitments(
    plan: millplan.Plan, request: Request, warnings: list[millplan.Problem]
) -> None:
    """They are listed even with no current plan, which only their cost and worths need."""
    from millplan_tui.cli.plan_tables import say_plan_table

    cost = None
    with watched() as watch:
        if plan.path is None and plan.commitments.all():
            plan.solve(explain=False, **watch)
        table, result = plan.commitments.table(), plan.result
        if table.lines and result and not result.stale and request.form in ("json", "text"):
            cost = plan.commitments.cost(**watch)
    lines = request.named(table.lines, lambda line: line.key)
    rows = table.rows(request.time, lines)
    if request.form == "json":
        head = {"status": result and result.status, "stale": result is None or result.stale}
        found = {"cost": cost and cost.to_json(), "results": {request.view: rows}}
        emit(head | in_json(warnings) | found)
    elif request.form == "csv":
        say_csv(table.headings, (list(row.values()) for row in rows), request.mark)
    elif not table.lines:
        say("Nothing is committed.")
    else:
        say_plan_table(table, lines, request)
        if request.form == "text":
            say_wrapped(cost.text if cost else "Solve the plan to see what they cost.")

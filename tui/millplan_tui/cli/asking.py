"""Commands that ask about one number."""

from __future__ import annotations

import click

import millplan
from millplan_tui.cli import options
from millplan_tui.cli.opening import open_and_warn
from millplan_tui.cli.output import (
    EXIT,
    emit,
    in_json,
    say,
    say_chart,
    say_wrapped,
    table_lines,
    watched,
)

MOST_POINTS = 25


@click.command("range")
@options.one_cell
@options.time_limit
@options.reading
@options.case
@options.as_json
def range_(
    source: str,
    table: str,
    field: str,
    keys: dict[str, str],
    time_limit: float | None,
    reading: options.Reading,
    case: str | None,
    as_json: bool,
) -> int:
    """Show how the objective depends on one number.

    \b
    millplan range a.plan facility_times cap_max "facility=Hot mill" time=Feb
    """
    from millplan_tui.result_charts import range_chart

    with open_and_warn(source, case, **reading) as (plan, warnings), watched() as watch:
        found = plan.range(plan.data.place(table, field, **keys), time_limit=time_limit, **watch)
    if as_json:
        emit(found.to_json() | in_json(warnings))
        return EXIT[found.status]
    say_wrapped(found.text)
    if chart := range_chart(found):
        say("")
        say_chart(chart)
    if 0 < len(found.curve) <= MOST_POINTS:
        rows = [
            (millplan.format_number(value, 8), None if best is None else f"{best:,.2f}")
            for value, best in found.curve
        ]
        say("", *table_lines((field, "objective"), rows, left=0))
    return EXIT[found.status]


@click.command()
@options.one_cell
@options.time_limit
@options.reading
@options.case
@options.as_json
def why(
    source: str,
    table: str,
    field: str,
    keys: dict[str, str],
    time_limit: float | None,
    reading: options.Reading,
    case: str | None,
    as_json: bool,
) -> int:
    """Say why a result is what it is.

    \b
    millplan why a.plan materials sold material=Plate time=Sep
    millplan why a.plan materials marginal_value material=Scrap time=Mar
    """
    from millplan_tui.cli.solving import report, solved

    with open_and_warn(source, case, **reading) as (plan, warnings):
        place = plan.data.place(table, field, **keys)
        with watched() as watch:
            result = solved(plan, watch | {"time_limit": time_limit})
            text = (
                None
                if result.objective is None
                else plan.why(place, time_limit=time_limit, **watch)
            )
        if text is None:
            return report(plan.data, result, as_json)
    if as_json:
        emit({"status": result.status, **in_json(warnings), "place": place.to_json(), "text": text})
    else:
        say_wrapped(text)
    return 0

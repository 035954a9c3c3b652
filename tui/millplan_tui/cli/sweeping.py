"""Commands that move numbers and solve at each value."""

from __future__ import annotations

import os
import shlex
from typing import Any, Literal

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
    tell,
    watched,
)
from millplan_tui.cli.reports import say_report, worst


def _watched_place(data: millplan.Data, text: str) -> millplan.Place:
    try:
        table, field, *keys = shlex.split(text)
        named = dict(each.split("=", 1) for each in keys)
    except ValueError:
        raise click.UsageError(
            'Name a result for --watch, such as "materials sold material=Plate".'
        ) from None
    return data.place(table, field, **named)


def _tell_of_own_values(data: millplan.Data, place: millplan.Place) -> None:
    if place.time is None and place.table in millplan.TABLES and millplan.TABLES[place.table].timed:
        own = [each for each in data.times if data.cell(place._replace(time=each))[1] == "typed"]
        if 0 < len(own) < len(data.times):
            tell(f"These periods keep their own {place.field}: {', '.join(own)}.")


@click.command()
@options.one_cell
@click.option("--from", "first", required=True, metavar="A", help="A value, or a change: -20%.")
@click.option("--to", "last", required=True, metavar="B", help="The other end.")
@click.option(
    "--steps", "count", type=click.IntRange(1, 10_000), default=11, help="How many solves."
)
@click.option(
    "--watch",
    "results",
    multiple=True,
    metavar='"TABLE COLUMN KEY=VALUE..."',
    help="A result to show too.",
)
@click.option("--out", metavar="FILE", help="Write the points as CSV, or .xlsx.")
@options.out_decimal
@options.reading
@options.case
@options.running
@options.force
@options.as_json
def sweep(
    source: str,
    table: str,
    field: str,
    keys: dict[str, str],
    first: str,
    last: str,
    count: int,
    results: tuple[str, ...],
    out: str | None,
    out_decimal: Literal[".", ","] | None,
    reading: options.Reading,
    case: str | None,
    force: bool,
    as_json: bool,
    **running: Any,
) -> int:
    """Solve at N values of a number, both ends included.

    With percentages, every matching number is changed by that much: keys may then be left out or
    hold *, and type=NAME picks by type. For a ratio, such as a yield, 90% is a value and +5% a
    change.

    \b
    millplan sweep a.plan material_times buy_price material=Scrap --from 300 --to 500 --steps 5
    millplan sweep a.plan material_times buy_price type=raw --from -20% --to +20% --steps 9
    """
    from millplan_tui import studies, study_input

    options.refuse_source(out, source)
    options.refuse_existing(out, force)
    if out and (os.path.isdir(out) or not os.path.isdir(os.path.dirname(out) or ".")):
        raise millplan.FileError(f"{out} cannot be written. Name a file in a folder that exists.")
    decimal = options.mark_to_write(options.writes_csv(out, "sweep"), out_decimal, source, reading)
    with open_and_warn(source, case, **reading) as (plan, warnings), watched() as watch:
        data = plan.data
        spec = data.field(millplan.Place(table, (), field))
        try:
            low, high, relative = study_input.read_ends(first, last, spec, table.strip().lower())
        except millplan.PlanError as error:
            raise click.UsageError(str(error)) from None
        places = (
            millplan.select(data, table, field, **keys)
            if relative
            else [data.place(table, field, **keys)]
        )
        if not relative and not as_json:
            _tell_of_own_values(data, places[0])
        shown = [_watched_place(data, each) for each in results]
        found = millplan.sweep(
            plan,
            places,
            study_input.steps(low, high, count),
            relative=relative,
            watch=shown,
            **options.where(running),
            **watch,
        )
    if out:
        found.export(out, force=force, decimal=decimal)
    if as_json:
        emit(found.to_json() | in_json(warnings))
    else:
        say_report(studies.sweep_report(found))
        for chart in filter(
            None, (studies.sweep_report(found, each).chart for each in range(len(shown)))
        ):
            say("")
            say_chart(chart)
    return EXIT[worst(each.status for each in found.points if each.status == "stopped")]


@click.command()
@click.argument("source")
@click.option(
    "--by",
    type=click.FloatRange(0, 100, min_open=True),
    default=10.0,
    callback=options.finite,
    metavar="PERCENT",
    help="How far to move each.",
)
@click.option("--top", type=click.IntRange(1, 100), default=10, help="How many to show.")
@options.reading
@options.case
@options.running
@options.as_json
def tornado(
    source: str,
    by: float,
    top: int,
    reading: options.Reading,
    case: str | None,
    as_json: bool,
    **running: Any,
) -> int:
    """Show which prices and capacities matter most."""
    from millplan_tui.cli.solving import report, solved
    from millplan_tui.studies import tornado_report

    with open_and_warn(source, case, **reading) as (plan, warnings), watched() as watch:
        where = options.where(running)
        result = solved(plan, watch | {"time_limit": where["time_limit"]})
        if result.objective is None:
            return report(plan.data, result, as_json)
        found = millplan.tornado(plan, change=by / 100, most=top, **where, **watch)
    if as_json:
        emit(found.to_json() | in_json(warnings))
    else:
        say_report(tornado_report(found))
    return 0

"""Commands that make and move plans."""

from typing import Literal

import click

import millplan
from millplan_tui.cli import options
from millplan_tui.cli.opening import open_and_warn, reading_warnings
from millplan_tui.cli.output import (
    done,
    in_json,
    problem_lines,
    tell,
    watched,
)


@click.command()
@click.argument("plan")
@click.option("--from", "example", metavar="NAME", help="Copy an example, such as steel.")
@options.force
@options.as_json
def new(plan: str, example: str | None, force: bool, as_json: bool) -> None:
    """Make an empty plan, or a copy of an example."""
    millplan.new(plan, example=example, force=force).close()
    done(as_json, f"Made {plan}. Open it with: millplan {plan}", path=plan)


@click.command()
@click.argument("source")
@click.argument("dest")
@click.option(
    "--minimise",
    is_flag=True,
    help="In .lp or .mps, minimise the negated objective: for readers that ignore OBJSENSE.",
)
@options.out_decimal
@options.force
@options.reading
@options.case
@options.as_json
def export(
    source: str,
    dest: str,
    minimise: bool,
    out_decimal: Literal[".", ","] | None,
    force: bool,
    reading: options.Reading,
    case: str | None,
    as_json: bool,
) -> None:
    """Write the data as CSV files, .xlsx, .lp or .mps.

    A DEST with no well-known ending is a folder. With --case it holds that case's data alone, as
    a plan of its own.
    """
    decimal = options.mark_to_write(options.writes_csv(dest, "data"), out_decimal, source, reading)
    with millplan.open(source, case=case, **reading) as plan:
        plan.export(dest, force=force, minimise=minimise, decimal=decimal)
        warnings = reading_warnings(source, plan)
    if not as_json:
        tell(*problem_lines(warnings))
    done(as_json, f"Wrote {dest}.", path=dest, **in_json(warnings))


@click.command()
@click.argument("plan")
@click.argument("dest")
@options.force
@options.as_json
def backup(plan: str, dest: str, force: bool, as_json: bool) -> None:
    """Make a consistent copy, even while others edit."""
    with millplan.open(plan) as opened:
        opened.backup(dest, force=force)
    done(as_json, f"Copied {plan} to {dest}.", path=dest)


@click.command()
@click.argument("plan")
@click.argument("time")
@click.argument("new_plan")
@click.option(
    "--into", required=True, type=click.IntRange(min=1), metavar="N", help="How many periods."
)
@options.reading
@options.case
@options.force
@options.as_json
def refine(
    plan: str,
    time: str,
    new_plan: str,
    into: int,
    reading: options.Reading,
    case: str | None,
    force: bool,
    as_json: bool,
) -> int:
    """Make a new plan of one period, split into N."""
    from millplan_tui.cli.solving import report, solved

    options.refuse_existing(new_plan, force)
    with open_and_warn(plan, case, **reading) as (opened, warnings):
        with watched() as watch:
            result = solved(opened, watch)
        if result.objective is None:
            return report(opened.data, result, as_json)
        notes = millplan.refine(opened, time, new_plan, into=into, force=force)
    if not as_json:
        tell(*(f"note: {each}" for each in notes))
    done(
        as_json,
        f"Made {new_plan}. Solve it with: millplan solve {new_plan}",
        path=new_plan,
        notes=notes,
        **in_json(warnings),
    )
    return 0

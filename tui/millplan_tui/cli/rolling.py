"""The command that rolls a plan forward."""

from __future__ import annotations

import click

import millplan
from millplan_tui.cli import options
from millplan_tui.cli.opening import refuse_scenario
from millplan_tui.cli.output import EXIT, emit, in_json, problem_lines, say, say_wrapped, tell

_PERIODS = click.IntRange(min=1)


@click.command()
@click.argument("plan")
@click.argument("new_plan")
@click.option("--by", type=_PERIODS, default=1, metavar="N", help="Drop so many periods (1).")
@click.option(
    "--add",
    metavar="TIMES",
    help="A count, or names such as Jan..Mar. By default, as many as are dropped.",
)
@click.option(
    "--like", type=_PERIODS, metavar="N", help="New periods copy the period N before them."
)
@click.option("--actuals", metavar="FILE", help="Import this last, such as a stock count.")
@click.option(
    "--freeze",
    type=click.IntRange(min=0),
    default=0,
    metavar="N",
    help="Commit the new plan's first N periods to what the old one planned.",
)
@click.option("--dry-run", is_flag=True, help="Say what would be done, and write nothing.")
@options.reading
@options.case
@options.force
@options.as_json
def roll(
    plan: str,
    new_plan: str,
    by: int,
    add: str | None,
    like: int | None,
    actuals: str | None,
    freeze: int,
    dry_run: bool,
    reading: options.Reading,
    case: str | None,
    force: bool,
    as_json: bool,
) -> int:
    """Make a new plan that starts where a solved plan's first period ends.

    PLAN is left as it was. --map, --ignore, --decimal and --encoding say how to read the actuals.
    """
    from millplan_tui.roll_summary import headline, sections

    refuse_scenario(plan)
    with millplan.open(plan, case=case) as opened:
        try:
            rolled = millplan.roll(
                opened, new_plan, by=by, add=add, like=like, actuals=actuals, freeze=freeze,
                force=force, dry_run=dry_run, **reading,
            )  # fmt: skip
        except millplan.DataError as error:
            result = opened.result
            if result is None or result.stale or result.objective is not None:
                raise
            if as_json:
                emit({"status": result.status, "objective": None, **in_json(error.problems)})
            else:
                tell(*problem_lines(error.problems))
            return EXIT[result.status]
    if as_json:
        emit({"status": "done", "path": new_plan, "dry_run": dry_run, **rolled.to_json()})
        return 0
    say_wrapped(headline(rolled))
    for heading, lines in sections(rolled, actuals is not None).items():
        say("", heading)
        for line in lines:
            say_wrapped(f"  {line}")
    then = (
        "See what it lacks with: millplan check"
        if rolled.errors
        else "Solve it with: millplan solve"
    )
    tell("Nothing was written." if dry_run else f"Made {new_plan}. {then} {new_plan}")
    return 0

"""Writing a report of the plan."""

from contextlib import nullcontext
from typing import Any

import click

import millplan
from millplan_tui.cli import options
from millplan_tui.cli.opening import open_and_warn, reading_warnings
from millplan_tui.cli.output import EXIT, emit, in_json, problem_lines, tell, watched


@click.command()
@click.argument("source")
@click.argument("dest")
@options.force
@options.reading
@options.case
@options.older_plan
@options.as_json
def report(
    source: str,
    dest: str,
    force: bool,
    reading: dict[str, Any],
    case: str | None,
    older: str | None,
    older_case: str | None,
    as_json: bool,
) -> int:
    """Write the plan for printing and passing on.

    DEST ends in .html (a page that prints on A4), .xlsx (a workbook) or .txt (for mail). A plan
    file must be solved and current. A folder or workbook is solved first.
    """
    from millplan_tui.older_plan import open_older

    if older_case and not older:
        raise click.UsageError("--with-case needs an older plan. Name one with --with.")
    with (
        open_and_warn(source, case, **reading) as (plan, warnings),
        open_older(older, older_case, plan.case) if older else nullcontext() as old,
        watched() as watch,
    ):
        if older and old:
            tell(*problem_lines(reading_warnings(older, old)))
        try:
            result, refusal = millplan.report(plan, dest, force, compared_with=old, **watch), []
        except millplan.DataError as error:
            # Data that has no plan gets the exit status that `solve` gives it.
            stored = plan.result
            if stored is None or stored.stale or stored.objective is not None:
                raise
            result, refusal = stored, error.problems
    if as_json:
        head = {"status": result.status, "objective": result.objective, "gap": result.gap}
        emit(head | {"written": None if refusal else dest} | in_json([*refusal, *warnings]))
    elif refusal:
        tell(*problem_lines(refusal))
    else:
        tell(*result.caveats[:1] if result.status == "stopped" else (), f"Wrote {dest}.")
    return EXIT[result.status]

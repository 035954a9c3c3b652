"""Checking and solving."""

from __future__ import annotations

import os
import time
from collections.abc import Sequence
from typing import Any, Literal

import click

import millplan
from millplan_tui.cli import options
from millplan_tui.cli.output import EXIT, emit, in_json, problem_lines, say, tell, watched


@click.command()
@click.argument("source")
@options.reading
@options.case
@options.as_json
def check(source: str, reading: options.Reading, case: str | None, as_json: bool) -> int:
    """List everything that is wrong with the data."""
    try:
        with millplan.open(source, case=case, **reading) as plan:
            problems = plan.check()
    except millplan.DataError as error:
        problems = error.problems
    errors = sum(each.severity == "error" for each in problems)
    status = "invalid" if errors else "valid"
    if as_json:
        emit({"status": status, **in_json(problems)})
    else:
        counts = f" Errors: {errors:,}. Warnings: {len(problems) - errors:,}." if problems else ""
        say(*problem_lines(problems), f"{source} is {status}.{counts}")
    return EXIT[status]


@click.command()
@click.argument("source")
@click.option(
    "--set", "settings", multiple=True, callback=options.pairs, metavar="KEY=VALUE",
    help="A setting for this run alone. The result is then not stored.",
)  # fmt: skip
@click.option("--out", metavar="DEST", help="Write the results: a folder, or .xlsx.")
@options.out_decimal
@options.time_limit
@click.option(
    "--solver", type=click.Choice(["auto", "cbc"]), default="auto",
    help="auto lets HiGHS race CBC to the first basis of a large plan.",
)  # fmt: skip
@click.option("--regenerate", is_flag=True, help="Start from nothing, not from the stored basis.")
@options.force
@options.reading
@options.case
@options.as_json
def solve(
    source: str,
    settings: dict[str, str],
    out: str | None,
    out_decimal: Literal[".", ","] | None,
    time_limit: float | None,
    solver: Literal["auto", "cbc"],
    regenerate: bool,
    force: bool,
    reading: options.Reading,
    case: str | None,
    as_json: bool,
) -> int:
    """Find the best plan and print its summary."""
    began = time.perf_counter()
    options.refuse_source(out, source)
    options.refuse_existing(out, force)
    decimal = options.mark_to_write(
        options.writes_csv(out, "results"), out_decimal, source, reading
    )
    unwritten = []
    with millplan.open(source, case=case, **reading) as plan:
        with watched() as watch:
            result = plan.solve(
                settings=settings,
                time_limit=time_limit,
                solver=solver,
                regenerate=regenerate,
                **watch,
            )
        if out and result.objective is not None:
            result.export(out, force=force, decimal=decimal)
        elif out:
            earlier = " What is there is from an earlier run." if os.path.exists(out) else ""
            message = f"There is no plan, so nothing was written to {out}.{earlier}"
            unwritten = [millplan.Problem(message, severity="warning")]
        result.seconds["total"] = time.perf_counter() - began
        return report(plan.data, result, as_json, unwritten)


def solved(plan: millplan.Plan, watch: dict[str, Any]) -> millplan.Result:
    """Where there is no plan it is solved again, for the explanation."""
    result = plan.result
    if result is None or result.stale or result.objective is None:
        return plan.solve(**watch)
    return result


def report(
    data: millplan.Data,
    result: millplan.Result,
    as_json: bool,
    more: Sequence[millplan.Problem] = (),
    **keys: object,
) -> int:
    from millplan_tui.cli.summary import summary_lines

    problems = [*result.problems, *more]
    if as_json:
        emit(result.to_json() | in_json(problems) | keys)
    else:
        tell(*problem_lines(problems))
        say(*summary_lines(data, result))
    return EXIT[result.status]

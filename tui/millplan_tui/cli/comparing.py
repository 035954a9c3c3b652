"""Commands that set cases, or objectives, side by side."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import replace
from typing import Any

import click

import millplan
from millplan_tui.cli import options
from millplan_tui.cli.opening import open_and_warn, reading_warnings
from millplan_tui.cli.output import (
    EXIT,
    emit,
    in_json,
    problem_lines,
    say,
    say_wrapped,
    tell,
    watched,
)
from millplan_tui.cli.reports import say_report, worst

MOST_CHANGES = 15


def _in_cases(found: Iterable[tuple[str, Iterable[millplan.Problem]]]) -> list[millplan.Problem]:
    return [
        replace(problem, message=f"In the case {name}: {problem.message}")
        for name, problems in found
        for problem in problems
    ]


def _checked(plan: millplan.Plan, case: str) -> list[millplan.Problem]:
    plan.case = case
    return plan.check()


@click.command()
@click.argument("plan")
@click.argument("cases", nargs=-1, metavar="[CASE CASE...]")
@options.older_plan
@click.option("--case", metavar="NAME", help="With --with, the case of PLAN to compare.")
@click.option("--regenerate", is_flag=True, help="Solve every case again from nothing.")
@options.running
@options.as_json
def compare(
    plan: str,
    cases: tuple[str, ...],
    older: str | None,
    older_case: str | None,
    case: str | None,
    regenerate: bool,
    as_json: bool,
    **running: Any,
) -> int:
    """Show cases side by side, or what has changed since an older plan.

    Whatever has no current result is solved. The older plan's file is never written to.
    """
    from millplan_tui.studies import comparison_report

    if older and cases:
        raise click.UsageError("With --with, choose the cases by --case and --with-case.")
    if older:
        return _compare_plans(plan, case, older, older_case, regenerate, as_json, running)
    if len(cases) < 2 or case or older_case:
        raise click.UsageError(
            "Name two cases or more: the plan's own data is `base`. Or name an older plan with "
            "--with, which --case and --with-case go with."
        )
    with open_and_warn(plan) as (opened, warnings), watched() as watch:
        found = millplan.compare(
            opened, cases, regenerate=regenerate, **options.where(running), **watch
        )
    # A case with no plan is a column of the comparison, as it is a row of a sweep.
    status = worst(each.status for each in found.results if each.status in ("stopped", "invalid"))
    problems = _in_cases(
        (name, each.problems)
        for name, each in zip(found.cases, found.results, strict=True)
        if each.status == "invalid"
    )
    if as_json:
        emit(found.to_json() | in_json([*warnings, *problems]))
    else:
        tell(*problem_lines(problems))
        say_report(comparison_report(found, found.money))
    return EXIT[status]


def _compare_plans(
    source: str,
    case: str | None,
    older: str,
    older_case: str | None,
    regenerate: bool,
    as_json: bool,
    running: dict[str, Any],
) -> int:
    from millplan_tui.older_plan import changes_report, open_older

    with (
        open_and_warn(source, case) as (new, warnings),
        open_older(older, older_case, new.case) as old,
        watched() as watch,
    ):
        tell(*problem_lines(old_warnings := reading_warnings(older, old)))
        found = millplan.compare_plans(
            old, new, regenerate=regenerate, **options.where(running), **watch
        )
    results = found.old, found.new
    problems = [
        replace(problem, message=f"In {name}: {problem.message}")
        for name, each in zip(found.names, results, strict=True)
        for problem in (each.problems if each.status == "invalid" else ())
    ]
    if as_json:
        emit(found.to_json() | in_json([*warnings, *old_warnings, *problems]))
    else:
        tell(*problem_lines(problems))
        report = changes_report(found, found.money, MOST_CHANGES, "--json lists them all")
        for note in report.notes:
            say_wrapped(note)
        say("")
        say_report(report._replace(notes=()))
    return EXIT[worst(each.status for each in results if each.status in ("stopped", "invalid"))]


@click.command()
@click.argument("plan")
@click.argument("case")
@click.option("--against", default="base", metavar="CASE", help="The case to measure it against.")
@click.option(
    "--outlay", "outlays", multiple=True, metavar="AMOUNT[@TIME]",
    help="With no TIME it is paid now. These replace the outlays kept with the case.",
)  # fmt: skip
@options.running
@options.as_json
def appraise(
    plan: str, case: str, against: str, outlays: tuple[str, ...], as_json: bool, **running: Any
) -> int:
    """Show a case's NPV, IRR and payback."""
    from millplan_tui.studies import appraisal_report
    from millplan_tui.study_input import read_outlays

    with open_and_warn(plan) as (opened, warnings), watched() as watch:
        given = read_outlays(outlays) if outlays else None
        found = millplan.appraise(
            opened, case, against, outlays=given, **options.where(running), **watch
        )
        doubtful = (case, against) if found.status == "invalid" else ()
        problems = _in_cases((name, _checked(opened, name)) for name in doubtful)
    if as_json:
        emit(found.to_json() | in_json([*warnings, *problems]))
    else:
        tell(*problem_lines(problems))
        # The notes after the first repeat the problems, for callers that have no list of them.
        say_report(appraisal_report(replace(found, notes=found.notes[:1]) if problems else found))
    return EXIT[found.status]


@click.command()
@click.argument("source")
@options.reading
@options.case
@options.running
@options.as_json
def objectives(
    source: str, reading: options.Reading, case: str | None, as_json: bool, **running: Any
) -> int:
    """Show every measure under each objective."""
    from millplan_tui.studies import objectives_report

    with open_and_warn(source, case, **reading) as (plan, warnings), watched() as watch:
        results = millplan.under_each_objective(plan, **options.where(running), **watch)
    if as_json:
        rows = [
            {
                "objective": name,
                "status": each.status,
                "gap": each.gap,
                "measures": each.measures or None,
            }
            for name, each in results.items()
        ]
        emit({"objectives": rows, **in_json(warnings)})
    else:
        say_report(objectives_report(results))
    return EXIT[worst(each.status for each in results.values() if each.status != "unbounded")]

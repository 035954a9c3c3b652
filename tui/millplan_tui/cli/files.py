"""Commands that make and move plans."""

import click

import millplan
from millplan_tui.cli import options
from millplan_tui.cli.output import (
    done,
    emit,
    in_json,
    open_and_warn,
    problem_lines,
    reading_warnings,
    say,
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


@click.command("import")
@click.argument("source")
@click.argument("plan")
@click.option("--update", is_flag=True, help="Merge into PLAN. Blank cells change nothing.")
@click.option("--replace", is_flag=True, help="Replace PLAN's data, after a backup.")
@click.option("--dry-run", is_flag=True, help="List what would change, and change nothing.")
@options.encoding
@options.case
@options.as_json
def import_(
    source: str,
    plan: str,
    update: bool,
    replace: bool,
    dry_run: bool,
    encoding: str | None,
    case: str | None,
    as_json: bool,
) -> None:
    """Read SOURCE into a plan file: all of it, or nothing."""
    if update and replace:
        raise click.UsageError("Give either --update or --replace.")
    imported = millplan.import_data(
        source,
        plan,
        case=case,
        mode="update" if update else "replace" if replace else None,
        dry_run=dry_run,
        encoding=encoding,
    )
    listed = dry_run or update or replace
    if as_json:
        emit({
            "status": "done",
            **in_json(imported.warnings),
            "dry_run": dry_run,
            "changes": [each.to_json() for each in imported.differences] if listed else None,
            "backup": imported.backup and str(imported.backup),
        })  # fmt: skip
        return
    tell(*problem_lines(imported.warnings))
    if dry_run:
        say(*map(str, imported.differences))
        tell(
            f"Changes that this would make to {plan}: {len(imported.differences):,}. Nothing was "
            "written."
        )
    else:
        tell(
            f"Imported {source} into {plan}."
            + (f" Changes: {len(imported.differences):,}." if listed else "")
        )
    if imported.backup:
        tell(f"The plan as it was is in {imported.backup}.")


@click.command()
@click.argument("source")
@click.argument("dest")
@click.option(
    "--minimise",
    is_flag=True,
    help="In .lp or .mps, minimise the negated objective: for readers that ignore OBJSENSE.",
)
@options.force
@options.encoding
@options.case
@options.as_json
def export(
    source: str,
    dest: str,
    minimise: bool,
    force: bool,
    encoding: str | None,
    case: str | None,
    as_json: bool,
) -> None:
    """Write the data as CSV files, .xlsx, .lp or .mps.

    Any other DEST is a folder. With --case it holds that case's data alone, as a plan of its own.
    """
    with millplan.open(source, case=case, encoding=encoding) as plan:
        plan.export(dest, force=force, minimise=minimise)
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
@options.encoding
@options.case
@options.force
@options.as_json
def refine(
    plan: str,
    time: str,
    new_plan: str,
    into: int,
    encoding: str | None,
    case: str | None,
    force: bool,
    as_json: bool,
) -> int:
    """Make a new plan of one period, split into N."""
    from millplan_tui.cli.solving import report, solved

    options.refuse_existing(new_plan, force)
    with open_and_warn(plan, case, encoding) as (opened, warnings):
        with watched() as watch:
            result = solved(opened, watch)
        if result.objective is None:
            return report(opened.data, result, as_json)
        millplan.refine(opened, time, new_plan, into=into, force=force)
    done(
        as_json,
        f"Made {new_plan}. Solve it with: millplan solve {new_plan}",
        path=new_plan,
        **in_json(warnings),
    )
    return 0

"""Commands that read a source into a plan file, and list the names that it remembers."""

from __future__ import annotations

import click

import millplan
from millplan_tui.cli import options
from millplan_tui.cli.opening import refuse_scenario
from millplan_tui.cli.output import emit, in_json, problem_lines, say, table_lines, tell


@click.command("import")
@click.argument("source")
@click.argument("plan")
@click.option("--update", is_flag=True, help="Merge into PLAN. Blank cells change nothing.")
@click.option("--replace", is_flag=True, help="Replace PLAN's data, after a backup.")
@click.option("--dry-run", is_flag=True, help="List what would change, and change nothing.")
@options.reading
@options.case
@options.as_json
def import_(
    source: str,
    plan: str,
    update: bool,
    replace: bool,
    dry_run: bool,
    reading: options.Reading,
    case: str | None,
    as_json: bool,
) -> None:
    """Read SOURCE into a plan file: all of it, or nothing.

    PLAN remembers --map and --ignore, so the next import does not need them.
    """
    if update and replace:
        raise click.UsageError("Give either --update or --replace.")
    imported = millplan.import_data(
        source,
        plan,
        case=case,
        mode="update" if update else "replace" if replace else None,
        dry_run=dry_run,
        **reading,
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
    if reading["mappings"] and not dry_run:
        tell(f"{plan} remembers these names for the next import. See: millplan mappings {plan}")
    if imported.backup:
        tell(f"The plan as it was is in {imported.backup}.")


@click.command()
@click.argument("plan")
@click.option("--forget", multiple=True, metavar="NAME", help="Ask about this name again.")
@click.option("--forget-all", is_flag=True, help="Ask about every name again.")
@options.as_json
def mappings(plan: str, forget: tuple[str, ...], forget_all: bool, as_json: bool) -> None:
    """List or forget what imports were told by --map and --ignore."""
    refuse_scenario(plan)
    with millplan.open(plan) as opened:
        names = [*forget, *(opened.mappings if forget_all else ())]
        if names:
            opened.forget_mappings(names)
            tell(f"Forgot {', '.join(names)}.")
        known = opened.mappings
    if as_json:
        emit({"mappings": known})
    elif known:
        rows = [(name, target or "(ignored)") for name, target in known.items()]
        say(*table_lines(("name", "read as"), rows, left=2))
    else:
        tell(f"{plan} remembers no names.")

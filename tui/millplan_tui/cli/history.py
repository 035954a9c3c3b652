"""Commands that say who changed a plan file, and take changes back."""

from __future__ import annotations

from typing import Any

import click

import millplan
from millplan_tui.cli import options
from millplan_tui.cli.opening import refuse_scenario
from millplan_tui.cli.output import emit, say, table_lines, tell

MOST_TOLD = 10

_user = click.option("--user", metavar="NAME", help="This user's last, whoever has edited since.")


def _in_json(entry: millplan.HistoryEntry) -> dict[str, Any]:
    return vars(entry) | {"when": entry.when.isoformat()}


@click.command()
@click.argument("plan")
@click.option(
    "--last", type=click.IntRange(min=1), default=50, show_default=True, help="How many edits."
)
@options.as_json
def history(plan: str, last: int, as_json: bool) -> None:
    """List who changed what, and when."""
    refuse_scenario(plan)
    with millplan.open(plan) as opened:
        entries = opened.history(last)
    if as_json:
        emit({"history": list(map(_in_json, entries))})
    else:
        rows = [(f"{each.when:%Y-%m-%d %H:%M:%S}", each.who, each.description) for each in entries]
        say(*table_lines(("when", "who", "what"), rows, left=3))


@click.command()
@click.argument("plan")
@_user
@options.as_json
def undo(plan: str, user: str | None, as_json: bool) -> None:
    """Take back the last edit. Again, the one before it.

    It may have been made by a command, in the app or by a script, and in any case. Another user's
    edit is taken back only with --user.
    """
    refuse_scenario(plan)
    with millplan.open(plan) as opened:
        entry = opened.undo_saved(user=user)
    if entry is None:
        raise millplan.PlanError(
            f"{plan} has no edit{f' by {user}' if user else ''} left to undo. To go further back, "
            "use a backup."
        )
    _report(entry, as_json)


@click.command()
@click.argument("plan")
@_user
@options.as_json
def redo(plan: str, user: str | None, as_json: bool) -> None:
    """Make again the edit that was last undone."""
    refuse_scenario(plan)
    with millplan.open(plan) as opened:
        entry = opened.redo_saved(user=user)
    if entry is None:
        raise millplan.PlanError(
            f"{plan} has nothing{f' of {user}' if user else ''} to redo. An undone edit is kept "
            "only until the next edit."
        )
    _report(entry, as_json)


def _report(entry: millplan.HistoryEntry, as_json: bool) -> None:
    if not as_json:
        more = ["... and more"] if len(entry.details) > MOST_TOLD else []
        tell(entry.description, *(f"  {each}" for each in (*entry.details[:MOST_TOLD], *more)))
    else:
        emit({"status": "done", "problems": [], **_in_json(entry)})

"""The `delete` command, and how a command reports an edit."""

from __future__ import annotations

from collections.abc import Sequence

import click

import millplan
from millplan_tui.cli import options
from millplan_tui.cli.opening import refuse_scenario
from millplan_tui.cli.output import done, in_json, problem_lines, tell


def report_edit(
    differences: Sequence[millplan.Difference],
    told: Sequence[millplan.Difference],
    problems: Sequence[millplan.Problem],
    as_json: bool,
) -> None:
    """The JSON has all the differences, and the text those in `told`."""
    if not as_json:
        tell(*problem_lines(problems), *map(str, told[:-1]))
    done(
        as_json,
        str(told[-1]) if told else "Nothing changed.",
        changes=[each.to_json() for each in differences],
        **in_json(problems),
    )


@click.command()
@click.argument("plan")
@click.argument("table")
@click.argument("keys", nargs=-1, required=True, callback=options.pairs, metavar="KEY=VALUE...")
@click.option("--force", is_flag=True, help="Delete the rows that hang on it too.")
@options.unfinished
@options.case
@options.as_json
def delete(
    plan: str,
    table: str,
    keys: dict[str, str],
    force: bool,
    unfinished: bool,
    case: str | None,
    as_json: bool,
) -> None:
    """Delete a record or a link. With time=, in that period alone.

    \b
    millplan delete a.plan materials material=Coyl
    millplan delete a.plan facilities "facility=Old mill" --force --case Closure
    """
    refuse_scenario(plan)
    with millplan.open(plan, case=case) as opened, opened.edit(unfinished=unfinished) as edit:
        place = opened.data.place(table, None, **keys)
        edit.delete(place)
        differences = edit.differences
        others = [each for each in differences if each.place[:2] != place[:2]]
        if others and not force:
            raise millplan.DataError(_what_would_go(opened.data, others))
    removed = [each for each in differences if each.kind == "removed"]
    report_edit(differences, removed or differences, edit.problems, as_json)


def _what_would_go(
    data: millplan.Data, others: list[millplan.Difference]
) -> list[millplan.Problem]:
    rows = (each.place for each in others if each.kind == "removed")
    lost = [f"{millplan.TABLES[each.table].noun} {data.title(each)}" for each in rows]
    if values := sum(each.kind == "changed" for each in others):
        lost.append(f"typed values: {values:,}")
    return [
        millplan.Problem(
            "Nothing was deleted, as more would go with it. To go ahead, add --force."
        ),
        *(
            millplan.Problem(f"With it would go: {each}", severity="warning")
            for each in dict.fromkeys(lost)
        ),
    ]

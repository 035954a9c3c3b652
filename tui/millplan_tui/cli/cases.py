"""Commands that keep what-if cases."""

import click

import millplan
from millplan_tui.cli import options
from millplan_tui.cli.opening import open_and_warn, refuse_scenario
from millplan_tui.cli.output import done, emit, say, table_lines


@click.group()
def case() -> None:
    """Make, list and delete what-if cases.

    A case is a set of differences from its parent. The plan's own data is the case `base`. Other
    commands work in a case with --case NAME.
    """


def _opened(plan: str) -> "millplan.Plan":
    refuse_scenario(plan)
    return millplan.open(plan)


@case.command()
@click.argument("plan")
@click.argument("name")
@click.option("--from", "parent", default="base", metavar="CASE", help="Its parent.")
@options.as_json
def new(plan: str, name: str, parent: str, as_json: bool) -> None:
    """Add a case that is, so far, the same as its parent."""
    with _opened(plan) as opened:
        opened.cases.new(name, parent)
    done(as_json, f"Added the case {name}. Change it with `millplan set --case`.", case=name)


@case.command("list")
@click.argument("plan")
@click.argument("name", required=False)
@options.as_json
def list_(plan: str, name: str | None, as_json: bool) -> None:
    """List the cases, or with NAME, how one differs from its parent."""
    with open_and_warn(plan) as (opened, _):
        cases, changes = opened.cases.all(), opened.cases.differences(name) if name else None
    if changes is not None and as_json:
        emit({"case": name, "changes": [each.to_json() for each in changes]})
    elif changes is not None:
        say(*map(str, changes))
    elif as_json:
        rows = [
            {
                "case": c.name,
                "parent": c.parent,
                "changes": c.changes,
                "outlays": [each._asdict() for each in c.outlays],
            }
            for c in cases
        ]
        emit({"cases": rows})
    else:
        lines = [
            (c.name, c.parent, c.changes, sum(each.amount for each in c.outlays) or None)
            for c in cases
        ]
        say(*table_lines(("case", "parent", "changed rows", "outlays"), lines, left=2))


@case.command()
@click.argument("plan")
@click.argument("name")
@options.as_json
def delete(plan: str, name: str, as_json: bool) -> None:
    """Delete a case, with its results."""
    with _opened(plan) as opened:
        opened.cases.delete(name)
    done(as_json, f"Deleted the case {name}.", case=name)


@case.command()
@click.argument("plan")
@click.argument("name")
@options.as_json
def promote(plan: str, name: str, as_json: bool) -> None:
    """Make a case's data its parent's. The case is then gone."""
    with _opened(plan) as opened:
        opened.cases.promote(name)
    done(as_json, f"The parent of {name} now has its data.", case=name)

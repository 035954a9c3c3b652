"""Writing futures, and hedging across them."""

from __future__ import annotations

import shlex
from typing import Any

import click

import millplan
from millplan_tui.cli import options
from millplan_tui.cli.opening import open_and_warn, refuse_scenario
from millplan_tui.cli.output import (
    EXIT,
    done,
    emit,
    in_json,
    say,
    say_wrapped,
    tell,
    watched,
)
from millplan_tui.cli.reports import say_report

MOST_DECISIONS = 25
REPORTS = (".html", ".xlsx", ".txt")


@click.command()
@click.argument("source")
@click.argument("weights", nargs=-1, required=True, metavar="CASE=WEIGHT...")
@click.option("--until", required=True, metavar="TIME", help="The last period to decide now.")
@click.option("--worst", is_flag=True, help="Do best in the worst case, not on average.")
@click.option("--commit", is_flag=True, help="Make the hedge's decisions commitments.")
@click.option("--report", "dest", metavar="DEST", help="Write the first case's report with it.")
@options.force
@options.reading
@options.running
@options.as_json
def hedge(
    source: str,
    weights: tuple[str, ...],
    until: str,
    worst: bool,
    commit: bool,
    dest: str | None,
    force: bool,
    reading: options.Reading,
    as_json: bool,
    **running: Any,
) -> int:
    """Find what to do now, when any of several cases may come.

    Up to and including TIME, all the cases share their decisions. After it, each goes its own way.
    A weight says how likely its case is. The hedge is set against the first case's own plan.

    \b
    millplan hedge a.plan likely=2 low=1 high=1 --until Mar
    """
    given = _weights(weights)
    if dest and not dest.lower().endswith(REPORTS):  # before the wait, not after it
        raise millplan.FileError(f"{dest} is no name for a report. End it in .html, .xlsx or .txt.")
    options.refuse_existing(dest, force)
    if commit:
        refuse_scenario(source)
    with open_and_warn(source, **reading) as (plan, warnings):
        with watched() as watch:
            where = options.where(running)
            found = millplan.hedge(plan, given, until=until, worst=worst, **where, **watch)
        if not as_json:
            _say_hedge(found)
        is_usable = found.objective is not None and not watch["cancel"].is_set()
        if not is_usable and (dest or commit):
            why = "There is no hedge" if found.objective is None else "It was cancelled"
            message = f"{why}, so nothing was written or committed."
            warnings = [*warnings, millplan.Problem(message, severity="warning")]
            tell(message)
        if dest and is_usable:
            plan.case = found.cases[0].case
            millplan.report(plan, dest, force, hedge=found)
            tell(f"Wrote {dest}.")
        if commit and is_usable:
            tell(f"Committed {found.commit():,} decisions up to {found.until}.")
    if as_json:
        emit(found.to_json() | in_json(warnings))
    return EXIT[found.status]


def _weights(given: tuple[str, ...]) -> dict[str, str]:
    weights: dict[str, str] = {}
    for each in given:
        name, _, weight = (part.strip() for part in each.rpartition("="))  # a name may hold a =
        if not name:
            example = shlex.quote(f"{each.lstrip('=') or 'base'}=1")
            raise click.UsageError(f'"{each}" is not CASE=WEIGHT. Write one such as {example}.')
        if name in weights:
            raise millplan.DataError(
                f"The case {name} is given twice. Give it once, with its whole weight."
            )
        weights[name] = weight
    return weights


def _say_hedge(found: millplan.Hedge) -> None:
    from millplan_tui.hedge_summary import decisions_report, outcomes_report

    for sentence in found.summary:
        say_wrapped(sentence)
    if found.objective is not None:
        say("")
        say_report(decisions_report(found, MOST_DECISIONS, "--json lists them all"))
        say("")
        say_report(outcomes_report(found))


@click.command()
@options.one_cell
@click.option("--low", required=True, metavar="A", help="A value, or a change: -20%.")
@click.option("--likely", metavar="B", help="By default, the values as they are.")
@click.option("--high", required=True, metavar="C", help="A value, or a change: +20%.")
@click.option("--from", "start", metavar="TIME", help="The first period in which they differ.")
@click.option("--name", default="", metavar="WORD", help='To go before "low", "likely" and "high".')
@options.case
@options.as_json
def futures(
    source: str,
    table: str,
    field: str,
    keys: dict[str, str],
    low: str,
    likely: str | None,
    high: str,
    start: str | None,
    name: str,
    case: str | None,
    as_json: bool,
) -> int:
    """Make three cases from the low, likely and high values of a number.

    Keys may be left out or hold *, and type=NAME picks by type. FIELD may be several that move
    together, such as sell_min,sell_max.

    \b
    millplan futures a.plan material_times buy_price material=Ore --low 80 --high 140 --from Apr
    millplan futures a.plan material_times sell_max type=finished --low -20% --high +10%
    """
    refuse_scenario(source)
    if "time" in map(str.lower, keys):
        raise click.UsageError("Give the first period with --from, not with time=.")
    with millplan.open(source, case=case) as plan:
        data = plan.data
        places = [
            at for each in field.split(",") for at in _places(data, table, each.strip(), keys)
        ]
        names = millplan.add_futures(
            plan, places, low=low, likely=likely, high=high, start=start, name=name
        )
        first = data.times.index(data.place("times", None, time=start).key[0]) if start else 0
    weights = [f"{names[at]}={weight}" for at, weight in ((1, 2), (0, 1), (2, 1))]
    until = data.times[max(0, first - 1)]
    command = shlex.join(["millplan", "hedge", source, *weights, "--until", until])
    message = f"Added the cases {names[0]}, {names[1]} and {names[2]}. To hedge: {command}"
    done(as_json, message, cases=names)
    return 0


def _places(
    data: millplan.Data, table: str, field: str, keys: dict[str, str]
) -> list[millplan.Place]:
    spec = millplan.TABLES.get(table.strip().lower())
    names_one = spec and len(keys) == len(spec.key_columns) and "type" not in keys
    if names_one and not any("*" in each for each in keys.values()):
        return [data.place(table, field, **keys)]
    return millplan.select(data, table, field, **keys)

"""Commands that keep a plan steady from solve to solve, and sound at the end of its periods."""

from __future__ import annotations

import click

import millplan
from millplan_tui.cli import options
from millplan_tui.cli.opening import refuse_scenario
from millplan_tui.cli.output import done, emit, say, say_wrapped, table_lines, tell, watched
from millplan_tui.cli.solving import report, solved


@click.command()
@click.argument("plan")
@click.option("--forget", is_flag=True, help="Drop the accepted plan instead.")
@options.case
@options.as_json
def accept(plan: str, forget: bool, case: str | None, as_json: bool) -> None:
    """Accept the solved plan, so that later solves stay near it."""
    from millplan_tui.steady_words import after_accepting, after_forgetting

    refuse_scenario(plan)
    with millplan.open(plan, case=case) as opened:
        if forget:
            opened.steady.forget()
        else:
            opened.steady.accept()
        message = after_forgetting(opened) if forget else after_accepting(opened)
        done(as_json, message, accepted=_accepted(opened))


def _accepted(plan: millplan.Plan) -> dict[str, str] | None:
    own = plan.steady.accepted
    return {"who": own.who, "when": own.when.isoformat(), "case": own.case} if own else None


@click.command()
@click.argument("plan")
@click.argument("shares", nargs=-1, metavar="[SHARE]...")
@options.time_limit
@options.case
@options.as_json
def steady(
    plan: str, shares: tuple[str, ...], time_limit: float | None, case: str | None, as_json: bool
) -> None:
    """Show how much less the plan changes if it gives up some profit.

    \b
    millplan steady a.plan 0 0.1% 1%
    millplan set a.plan settings steady_share=0.1%
    """
    from millplan_tui.steady_words import TRADE_HEADINGS, accepted_by, trade_row

    refuse_scenario(plan)
    with millplan.open(plan, case=case) as opened:
        with watched() as watch:
            trade = opened.steady.trade(shares or None, time_limit=time_limit, **watch)
        if as_json:
            points = [each.to_json() for each in trade]
            emit({"status": "done", "problems": [], "accepted": _accepted(opened), "trade": points})
            return
        say(accepted_by(opened), "", *table_lines(TRADE_HEADINGS, map(trade_row, trade)), "")
        for reason in dict.fromkeys(each.reason for each in trade if each.reason):
            say_wrapped(f"* A plan that changes less may exist. {reason}")
        say("To choose one, set steady_share in settings, and solve.")


@click.command("closing-stock")
@click.argument("plan")
@click.option("--dry-run", is_flag=True, help="Say what it would set, and change no data.")
@options.time_limit
@options.case
@options.as_json
def closing_stock(
    plan: str, dry_run: bool, time_limit: float | None, case: str | None, as_json: bool
) -> int:
    """End the plan with the stock that it opens with, where it runs that down.

    It sets closing_min, and solves again.
    """
    refuse_scenario(plan)
    with millplan.open(plan, case=case) as opened:
        with watched() as watch:
            result = solved(opened, watch | {"time_limit": time_limit})
        if result.objective is None:
            return report(opened.data, result, as_json)
        cure = result.closing_cure()
        changes = cure.to_json()["changes"] if cure else []
        if cure is None or dry_run:
            message = f"Not saved: {cure.text}" if cure else "The plan runs no stock down."
            done(as_json, message, changes=changes)
            return 0
        with opened.edit() as edit:
            for place, value in cure.changes.items():
                edit.put(place, value)
        if not as_json:
            tell(f"{cure.text} `millplan undo` takes that back.")
        with watched() as watch:
            result = opened.solve(time_limit=time_limit, **watch)
        return report(opened.data, result, as_json, changes=changes)

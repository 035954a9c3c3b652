"""Accepting a plan, trading profit for steadiness, and keeping the closing stock."""

from functools import partial

from millplan import Place, PlanError, Result, Steadiness
from millplan_tui.actions import solving
from millplan_tui.actions.questions import answer, apply_repair
from millplan_tui.actions.saving import save
from millplan_tui.actions.session import Session
from millplan_tui.dialogs.confirm import Confirm
from millplan_tui.dialogs.picker import Choice, Picker
from millplan_tui.steady_words import (
    accepted_by,
    after_accepting,
    after_forgetting,
    percentage,
    trade_row,
)

SHARE = Place("settings", (), "steady_share")


def _current_plan(session: Session, to: str) -> Result:
    if session.result is None or not session.state.has_plan or session.stale:
        raise PlanError(f"There is no current plan to {to}. Press s to solve.")
    return session.result


def accept(session: Session) -> None:
    result = _current_plan(session, "accept")

    def agree() -> None:
        session.plan.steady.accept(result)
        session.refresh()
        session.say(f"{after_accepting(session.plan)} % shows what that is worth.")

    text = "Of all the best plans, each solve will then take the nearest to this one."
    if session.plan.steady.accepted:
        differs = result.steadiness.text if result.steadiness else ""
        text += f"\n\n{accepted_by(session.plan)} This takes its place, and u does not undo that."
        text += f" {differs}".rstrip()
    session.ui.ask(Confirm("Accept this plan?", text, "accept it", agree))


def choose_share(session: Session) -> None:
    if session.plan.steady.accepted is None:
        raise PlanError("No plan has been accepted. Solve, and press Y to accept the plan.")
    answer(session, "Steadying", session.plan.steady.trade, partial(_offer, session))


def _offer(session: Session, trade: list[Steadiness]) -> None:
    now = session.data.settings["steady_share"]

    def choice(point: Steadiness) -> Choice:
        share, _, lost, change, decisions = trade_row(point)
        label = f"{share:<8} gives up {lost}"
        note = f"changes {change}, decisions: {decisions}"
        return Choice(label, partial(_set_share, session, point.share), note)

    def typed(text: str) -> list[Choice]:
        share = f"{text.removesuffix('%')}%"
        is_number = text[0] in "0123456789."
        return [Choice(f"give up {share}", partial(_set_share, session, share))] * is_number

    choices = [*map(choice, trade), Choice("forget the accepted plan", partial(_forget, session))]
    note = f"{accepted_by(session.plan)} The share is now {percentage(now)}."
    if any(each.reason for each in trade):
        note += " * A plan that changes less may exist."
    at = next((number for number, each in enumerate(trade) if each.share == now), 0)
    heading = "Give up a share of profit for a plan that changes less"
    session.ui.offer(Picker(heading, choices, typed, note, typed_first=True, suggested=at))


def _set_share(session: Session, share: float | str) -> None:
    """A share would do nothing while the accepted plan is ignored, so it is followed again."""
    settings: dict[str, object] = {"steady_share": share}
    if session.data.settings["steady"] == "no":
        settings["steady"] = "auto"
    saved = save(session, lambda edit: edit.set("settings", **settings))
    if saved and session.options.mode != "Update":
        solving.solve(session)


def _forget(session: Session) -> None:
    def agree() -> None:
        session.plan.steady.forget()
        session.refresh()
        session.say(after_forgetting(session.plan))
        solving.keep_up(session)

    text = f"{accepted_by(session.plan)} Solves will no longer stay near it. u does not undo this."
    session.ui.ask(Confirm("Forget the accepted plan?", text, "forget it", agree))


def keep_closing_stock(session: Session) -> None:
    cure = _current_plan(session, "look at").closing_cure()
    if cure is None:
        raise PlanError("The plan runs no stock down, so there is none to keep.")
    apply_repair(session, cure)

"""An accepted plan, and the trade of profit for steadiness, in words."""

from millplan import Plan, Steadiness, format_number
from millplan_tui.text import money

TRADE_HEADINGS = ("share", "objective", "given up", "change", "decisions")


def percentage(share: float, digits: int = 6) -> str:
    return f"{format_number(100 * share, digits)}%"


def trade_row(point: Steadiness) -> tuple[str, ...]:
    """In the order of TRADE_HEADINGS. A star marks a plan that may not be the nearest."""
    objective, lost = (
        money(each) if abs(point.best) >= 1e4 else format_number(each)
        for each in (point.objective, abs(point.best - point.objective))
    )
    share = percentage(point.share) + (" *" if point.reason else "")
    return share, objective, lost, percentage(point.change or 0.0, 2), f"{point.decisions:,}"


def accepted_by(plan: Plan) -> str:
    own = plan.steady.accepted
    if own is None:
        return "No plan has been accepted."
    where = "" if own.case == plan.case else f" in {own.case}"
    return f"{own.who} accepted a plan{where} on {own.when:%Y-%m-%d at %H:%M}."


def after_accepting(plan: Plan) -> str:
    if plan.data.settings["steady"] == "no":
        return "Accepted, but solves ignore it while the setting steady is no."
    return "Accepted. Later solves stay near this plan."


def after_forgetting(plan: Plan) -> str:
    own = plan.steady.accepted
    return f"Forgotten. This case now follows {own.case}'s." if own else "Forgotten."

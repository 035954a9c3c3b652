"""What the plan is committed to, and what that costs."""

from millplan import TABLES, CommitmentCost, PlanError
from millplan_tui.pages.plan_table import FigureRow, Layout, table_page
from millplan_tui.state.outline import Key, Tab
from millplan_tui.state.page import Cell, Page
from millplan_tui.state.view import View

COMMITMENT_TABLES = [name for name, table in TABLES.items() if table.holds_commitments]
PRICING = "Pricing the commitments"


def has_commitments(view: View) -> bool:
    return any(map(view.data.uses, COMMITMENT_TABLES))


def _commitments_page(view: View, _: Key) -> Page:
    """They are listed with no current plan too, since releasing one may be the way to get one."""
    empty = "Nothing is committed. Press = on a decision of the plan, or V for whole periods."
    layout = Layout(empty, idle="committed to 0", finish=_with_keys)
    page = table_page(view, view.plan.commitments.table(), layout)
    page.preface = _cost(view) if has_commitments(view) else ""
    return page


def _with_keys(cell: Cell, row: FigureRow, time: str | None) -> Cell:
    if row.line.value("committed", time) is None:
        return cell._replace(hint=f"{row.line.key[0]} in {time}: not committed.")
    return cell


def _cost(view: View) -> str:
    if view.result is None or view.stale:
        return view.unless_solving("Press s to solve, and see what the commitments cost.")
    found = view.answers.get(PRICING, view.plan.commitments.cost, (view.data, view.result))
    if isinstance(found, CommitmentCost):
        return found.text
    return str(found) if isinstance(found, PlanError) else "Solving without the commitments…"


COMMITMENTS_TAB = Tab("Commitments", _commitments_page, COMMITMENT_TABLES, offered=has_commitments)

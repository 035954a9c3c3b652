"""The solved plan as a planner reads it: what to make and buy, what is full, and what earns."""

from functools import partial

from millplan_tui.pages.commitments import COMMITMENTS_TAB
from millplan_tui.pages.costs import COST_TAB
from millplan_tui.pages.limits import limits_page
from millplan_tui.pages.overview import overview_page
from millplan_tui.pages.plan_table import NARROW, FigureRow, Layout, stress, table_page
from millplan_tui.pages.problems import problems_page
from millplan_tui.pages.schedule import schedule_page
from millplan_tui.pages.statements import statement_page
from millplan_tui.screens.tabbed import TabbedScreen
from millplan_tui.state.intents import OpenTab
from millplan_tui.state.outline import Key, Outline, Tab
from millplan_tui.state.page import Cell, Page, notice
from millplan_tui.state.view import View
from millplan_tui.styles import BAD

_RULES = Layout(zero_counts=("min", "max"), finish=stress("penalty"))


def _named(name: str, layout: Layout, view: View, _: Key) -> Page:
    return table_page(view, view.tables.named(name), layout)


def _tab(name: str, layout: Layout) -> Tab:
    return Tab(name.capitalize(), partial(_named, name, layout))


def _load(view: View, _: Key) -> Page:
    """Where nothing has a limit there is no percentage, so what is used is shown at once."""
    load = view.tables.named("load")
    is_limited = isinstance(load, str) or any(each.value("percent") for each in load.lines)
    folded = ("used", "capacity") if is_limited else ()
    return table_page(view, load, Layout("Nothing is in use.", folded, grouped_by="kind"))


def _optional(title: str, name: str, records: str, layout: Layout) -> Tab:
    """A tab that a plan has only if it has such records."""
    return Tab(title, partial(_named, name, layout), offered=lambda view: view.data.uses(records))


def _to_cost_sheet(cell: Cell, row: FigureRow, _: str | None) -> Cell:
    style = BAD if cell.number and cell.number < 0 else cell.style
    return cell._replace(style=style, action=OpenTab("Materials", COST_TAB, row.line.key))


def _margins(view: View, _: Key) -> Page:
    folded = ("sold",) if view.options.width < NARROW else ()
    layout = Layout("Nothing is sold.", folded, idle="not sold", finish=_to_cost_sheet)
    return table_page(view, view.tables.named("margins"), layout)


def _signed(cell: Cell, row: FigureRow, _: str | None) -> Cell:
    rose = row.column.name == "change" and cell.number and cell.number > 0
    return cell._replace(text=f"+{cell.text}") if rose else cell


def _changes(view: View, _: Key) -> Page:
    earlier = view.state.previous
    if earlier is None:
        return notice("Change a number and solve again, and this lists what moved in the plan.")
    changes = view.tables.get("changes", lambda result: result.changes_since(earlier))
    layout = Layout("The last solve changed nothing.", ("before", "now"), finish=_signed)
    return table_page(view, changes, layout)


class PlanScreen(TabbedScreen):
    """The outcome of the last solve."""

    OUTLINE = Outline(
        "Plan",
        "what to make and buy, costs, margins and limits",
        [
            Tab("Overview", overview_page),
            _tab("make", Layout("The plan makes nothing.")),
            _tab("buy", Layout("The plan buys nothing.", ("price", "cost"))),
            _tab(
                "demand",
                Layout("Nothing is wanted or sold.", finish=stress("unmet", "short", "backlog")),
            ),
            _tab("stock", Layout("The plan keeps no stock.", finish=stress("wasted"))),
            Tab("Load", _load),
            Tab("Schedule", schedule_page, offered=lambda view: view.data.uses("changeovers")),
            Tab("Margins", _margins),
            Tab("Statement", statement_page),
            Tab("Limits", limits_page),
            Tab("Changes", _changes),
            _optional("Rules", "rule_limits", "rules", _RULES),
            _optional("Projects", "project_starts", "projects", Layout("No project is started.")),
            COMMITMENTS_TAB,
            Tab("Problems", problems_page),
        ],
    )

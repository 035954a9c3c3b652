"""The rules and the projects."""

from millplan_tui.pages.periods import details_page
from millplan_tui.pages.projects import costs_page, effects_page
from millplan_tui.pages.rules import limits_page, sentence, terms_page
from millplan_tui.quantities import TERM_TABLES
from millplan_tui.screens.tabbed import TabbedScreen
from millplan_tui.state.outline import Key, Outline, Tab
from millplan_tui.state.page import Page
from millplan_tui.state.view import View


def _is_project(item: Key) -> bool:
    return item[:1] == ("projects",)


def _periods(view: View, item: Key) -> Page:
    return (costs_page if _is_project(item) else limits_page)(view, item[1:])


def _links(view: View, item: Key) -> Page:
    return (effects_page if _is_project(item) else terms_page)(view, item[1:])


def _details(view: View, item: Key) -> Page:
    record = RulesScreen.OUTLINE.record_of(item)
    page = details_page(view, record.table, record.key)
    page.preface = sentence(view, record)
    return page


class RulesScreen(TabbedScreen):
    """A list of the rules and the projects, beside the chosen one in words and in numbers."""

    OUTLINE = Outline(
        "Rules",
        "contracts, caps, safety stock and projects",
        [
            Tab("Periods", _periods, ["rule_times", "project_times"]),
            Tab(
                "Terms",
                _links,
                [*TERM_TABLES, "project_facilities"],
                title=lambda item: "Effects" if _is_project(item) else "Terms",
            ),
            Tab("Details", _details, ["rules", "projects"]),
        ],
        "rules",
        "A rule is a limit across records or periods, such as a contract, a CO2 cap or safety "
        "stock. A project, such as an overhaul or a new line, is started when the plan finds it "
        "best. Many plans need neither. Press a to add one.",
        more_records="projects",
    )

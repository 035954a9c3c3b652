"""The Facilities file."""

from functools import partial

from millplan import Place
from millplan_tui.pages.changeovers import changeovers_page, has_changeovers
from millplan_tui.pages.periods import details_page, links_page, own_page
from millplan_tui.screens.tabbed import TabbedScreen
from millplan_tui.state.outline import Key, Outline, Tab
from millplan_tui.state.page import Page
from millplan_tui.state.view import View


def _listing(table: str, what: str, view: View, key: Key) -> Page:
    keys = view.data.keys(table, facility=key[0])
    return links_page(
        view, Place(table, key), keys, f"{key[0]} has no {what} yet. Press a to add one."
    )


class FacilitiesScreen(TabbedScreen):
    """A list of the facilities, beside the numbers of the chosen one."""

    OUTLINE = Outline(
        "Facilities",
        "machines and lines, and their capacity",
        [
            Tab(
                "Periods",
                lambda view, key: own_page(view, "facility_times", key),
                ["facility_times"],
            ),
            Tab("Inputs", partial(_listing, "facility_inputs", "inputs"), ["facility_inputs"]),
            Tab("Outputs", partial(_listing, "facility_outputs", "outputs"), ["facility_outputs"]),
            Tab("Activities", partial(_listing, "activities", "activities")),
            Tab("Changeovers", changeovers_page, ["changeovers"], wanted=has_changeovers),
            Tab("Details", lambda view, key: details_page(view, "facilities", key), ["facilities"]),
        ],
        "facilities",
        "A facility is a furnace, mill or line with a capacity. Press a to add one.",
    )

"""The Activities file."""

from millplan import Place
from millplan_tui.pages.blends import blend_page, is_blend
from millplan_tui.pages.periods import links_page, own_page
from millplan_tui.pages.recipe import recipe_page
from millplan_tui.screens.tabbed import TabbedScreen
from millplan_tui.state.outline import Key, Outline, Tab
from millplan_tui.state.page import Page
from millplan_tui.state.view import View


def _tiers(view: View, key: Key) -> Page:
    keys = view.data.keys("cost_tiers", facility=key[0], activity=key[1])
    empty = f"{key[1]} has one cost whatever its level. Press a to add a tier, such as overtime."
    return links_page(
        view, Place("cost_tiers", key), keys, empty, name=lambda each: (f"above {each[2]}", 2)
    )


class ActivitiesScreen(TabbedScreen):
    """A list of the activities by facility, beside the recipe of the chosen one."""

    OUTLINE = Outline(
        "Activities",
        "recipes, with their costs and rates",
        [
            Tab("Recipe", recipe_page, ["activity_inputs", "activity_outputs"]),
            Tab("Periods", lambda view, key: own_page(view, "activities", key), ["activities"]),
            Tab("Blend", blend_page, (), is_blend),
            Tab("Tiers", _tiers, ["cost_tiers"], lambda view, _: view.data.uses("cost_tiers")),
        ],
        "activities",
        "An activity is one way of running a facility: what it uses, what it makes and how fast. "
        "Press a to add one.",
    )

"""Where a material comes from, and where it goes."""

from millplan import Place, Result
from millplan_tui.pages.periods import Derived, Item, period_page
from millplan_tui.state.outline import SCREEN_KEYS, Key
from millplan_tui.state.page import Heading, Page
from millplan_tui.state.view import View


def flows_page(view: View, key: Key) -> Page:
    """The recipes that name the material, and with a plan, its balance in every period."""
    recipes: list[Item] = []
    for table, heading in (("activity_outputs", "made by"), ("activity_inputs", "used by")):
        rows = [Place(table, each, "amount") for each in view.data.keys(table, material=key[0])]
        recipes += [Heading(heading), *rows] if rows else []
    result = view.result
    balance = _balance(result, key[0]) if result and view.state.has_plan else [Heading("")]
    page = period_page(view, recipes, balance, lambda place: (place.key[1], 1))
    if not page.items and not view.options.shows_results:
        screen = SCREEN_KEYS["Activities"]
        page.empty = f"No activity makes or uses {key[0]}. Recipes are on screen {screen}."
    return page


def _balance(result: Result, material: str) -> list[Item]:
    flows, items = result.flows(material), list[Item]()
    for sign, heading in ((1, "comes from"), (-1, "goes to")):
        items.append(Heading(heading))
        items += [
            Derived(
                each.party, each.label, each.amounts.get, each.help, each.quantity, each.adds_up
            )
            for each in flows
            if each.sign == sign
        ]
    return items

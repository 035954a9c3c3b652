"""The Materials file."""

from collections.abc import Callable

from millplan import RESULT_TABLES, Place
from millplan_tui.pages.costs import COST_TAB, UPSTREAM_TAB, cost_page, full_cost_row, upstream_page
from millplan_tui.pages.flows import flows_page
from millplan_tui.pages.periods import Item, details_page, links_page, own_page, result_rows
from millplan_tui.result_charts import trade_chart
from millplan_tui.screens.tabbed import TabbedScreen
from millplan_tui.state.outline import Key, Outline, Tab
from millplan_tui.state.page import Page
from millplan_tui.state.view import View


def _periods(view: View, key: Key) -> Page:
    def is_possible(result: Place) -> bool:
        """A trade with no price has no row. Nor has a backlog or the like that never occurs."""
        field, times = RESULT_TABLES[result.table].by_name[result.field or ""], view.data.times
        prices = (view.data.cell(Place("material_times", key, field.price, at)) for at in times)
        if not field.advanced:
            return any(each.value is not None for each in prices)
        if field.price and any(each.origin != "default" for each in prices):
            return True
        solved = view.result if view.state.has_plan else None
        return bool(solved and any(solved.value(result._replace(time=at)) for at in times))

    rows = result_rows(view, "material_times", key, margins=not view.options.shows_data)
    results: list[Item] = [each for each in rows if is_possible(each)]
    if view.options.shows_results:
        at = results.index(Place("materials", key, "marginal_value"))
        results.insert(at + 1, full_cost_row(view, key))
    page = own_page(view, "material_times", key, results)
    if page.has_results and view.result and view.state.has_plan:
        result = view.result
        page.overview = lambda: trade_chart(view.data, result, key[0])
    return page


def _conversions(view: View, key: Key) -> Page:
    data = view.data
    keys = [*data.keys("conversions", **{"from": key[0]}), *data.keys("conversions", to=key[0])]
    return links_page(
        view,
        Place("conversions", key),
        keys,
        f"{key[0]} is not converted. Press a to add a material that it can be turned into.",
        name=lambda each: (f"to {each[1]}", 1) if each[0] == key[0] else (f"from {each[0]}", 0),
    )


def _compositions(view: View, key: Key) -> Page:
    keys = view.data.keys("compositions", material=key[0])
    empty = f"Nothing is known of what {key[0]} contains. Press a to add a constituent."
    return links_page(view, Place("compositions", key), keys, empty)


def _tiers(view: View, key: Key) -> Page:
    keys = view.data.keys("price_tiers", material=key[0])
    empty = (
        f"{key[0]} has one price whatever the quantity. Press a to add a tier, such as a volume "
        "discount."
    )
    return links_page(
        view,
        Place("price_tiers", key),
        keys,
        empty,
        name=lambda each: (f"{each[1]} above {each[2]}", 2),
    )


def _once_used(name: str, page: Callable[[View, Key], Page], table: str) -> Tab:
    return Tab(name, page, [table], wanted=lambda view, _: view.data.uses(table))


class MaterialsScreen(TabbedScreen):
    """A list of the materials, beside the numbers of the chosen one."""

    OUTLINE = Outline(
        "Materials",
        "prices, demand, stock, and what each costs",
        [
            Tab("Periods", _periods, ["material_times"]),
            Tab("Flows", flows_page),
            Tab(COST_TAB, cost_page, offered=lambda view: view.state.has_plan),
            Tab(UPSTREAM_TAB, upstream_page, offered=lambda _: False),
            _once_used("Conversions", _conversions, "conversions"),
            _once_used("Compositions", _compositions, "compositions"),
            _once_used("Tiers", _tiers, "price_tiers"),
            Tab("Details", lambda view, key: details_page(view, "materials", key), ["materials"]),
        ],
        "materials",
        "Materials are what you buy, make and sell. Press a to add one.",
    )

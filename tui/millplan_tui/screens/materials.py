"""The Materials file."""

from __future__ import annotations

from typing import TYPE_CHECKING

from millplan import RESULT_TABLES, Place
from millplan_tui.result_charts import trade_chart
from millplan_tui.screens.flows import flows_page
from millplan_tui.screens.page import Page
from millplan_tui.screens.periods import details_page, links_page, own_page, result_rows
from millplan_tui.screens.screen import Key, Screen, Tab

if TYPE_CHECKING:
    from millplan_tui.desk import Desk


def _periods(desk: Desk, key: Key) -> Page:
    def is_possible(result: Place) -> bool:
        """A trade with no price in any period has no results worth a row."""
        price = RESULT_TABLES[result.table].by_name[result.field or ""].price
        cells = (Place("material_times", key, price, time) for time in desk.data.times)
        return any(desk.data.cell(each).value is not None for each in cells)

    rows = result_rows(desk, "material_times", key, margins=not desk.shows_data)
    page = own_page(desk, "material_times", key, list(filter(is_possible, rows)))
    if page.has_results and desk.result and desk.has_plan:
        result = desk.result
        page.chart = lambda _: (
            trade_chart(desk.data, result, key[0]) if desk.position.on_list else None
        )
    return page


def _conversions(desk: Desk, key: Key) -> Page:
    data = desk.data
    keys = [*data.keys("conversions", **{"from": key[0]}), *data.keys("conversions", to=key[0])]
    return links_page(
        desk,
        Place("conversions", key),
        keys,
        f"{key[0]} is not converted. Press a to add a material that it can be turned into.",
        name=lambda each: (f"to {each[1]}", 1) if each[0] == key[0] else (f"from {each[0]}", 0),
    )


def _compositions(desk: Desk, key: Key) -> Page:
    keys = desk.data.keys("compositions", material=key[0])
    empty = f"Nothing is known of what {key[0]} contains. Press a to add a constituent."
    return links_page(desk, Place("compositions", key), keys, empty)


def _tiers(desk: Desk, key: Key) -> Page:
    keys = desk.data.keys("price_tiers", material=key[0])
    empty = (
        f"{key[0]} has one price whatever the quantity. Press a to add a tier, such as a volume "
        "discount."
    )
    return links_page(
        desk,
        Place("price_tiers", key),
        keys,
        empty,
        name=lambda each: (f"{each[1]} above {each[2]}", 2),
    )


MATERIALS = Screen(
    "Materials",
    [
        Tab("Periods", _periods, ["material_times"]),
        Tab("Flows", flows_page),
        Tab("Conversions", _conversions, ["conversions"]),
        Tab("Compositions", _compositions, ["compositions"]),
        Tab("Tiers", _tiers, ["price_tiers"], lambda desk, _: desk.data.uses("price_tiers")),
        Tab("Details", lambda desk, key: details_page(desk, "materials", key), ["materials"]),
    ],
    "materials",
    "Materials are what you buy, make and sell. Press a to add one.",
)

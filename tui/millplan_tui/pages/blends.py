"""A blend's recipe, and its analysis against the specification."""

from functools import partial

from millplan import Place
from millplan_tui.pages.periods import Derived, Item, period_page
from millplan_tui.state.outline import SCREEN_KEYS, Key
from millplan_tui.state.page import Heading, Page, notice
from millplan_tui.state.view import View


def is_blend(view: View, key: Key) -> bool:
    data = view.data
    cells = (data.cell(Place("activities", key, "blend", time)) for time in data.times)
    return data.uses("activities", "blend") and any(cell.value for cell in cells)


def blend_page(view: View, key: Key) -> Page:
    if not is_blend(view, key):
        return notice(f"{key[1]} is no blend. To make it one, set blend to yes on its Recipe tab.")
    data, where = view.data, {"facility": key[0], "activity": key[1]}
    specs = [
        each
        for output in data.keys("activity_outputs", **where)
        for each in data.keys("compositions", material=output[2])
    ]
    limits: list[Item] = [
        Place("compositions", each, field) for each in specs for field in ("min", "max")
    ]
    shares = [
        Place("blend_inputs", each, "share") for each in data.keys("activity_inputs", **where)
    ]

    def figure(spec: Key, column: str, time: str) -> float | None:
        value = (
            view.result.value(Place("blend_specs", (*key, *spec), column, time))
            if view.result
            else None
        )
        return value and value * (view.money.scale(time) if column == "marginal_value" else 1)

    results: list[Item] = [Heading("recipe"), *shares, Heading("analysis")]
    for spec in specs:
        output, constituent = spec
        for column, label, field, hint in (
            (
                "low",
                "at least",
                "min",
                f"The least {constituent} that the blend contains, against {output}'s min.",
            ),
            (
                "high",
                "at most",
                "max",
                f"The most {constituent} that the blend contains, against {output}'s max.",
            ),
            (
                "marginal_value",
                "gain if +1" + " PV" * view.money.worth_is_present_value,
                "max",
                f"What raising the limit on {constituent} that binds by 1 is "
                f"worth{view.money.words('the period')}.",
            ),
        ):
            limit = Place("compositions", spec, field)
            results.append(
                Derived(
                    constituent, label, partial(figure, spec, column), hint, limit, adds_up=False
                )
            )
    page = period_page(view, limits, results, lambda place: (place.key[-1], len(place.key) - 1))
    if not page.items and not view.options.shows_results:
        page.empty = (
            "Its product has no composition to meet. Give it one on screen "
            f"{SCREEN_KEYS['Materials']}; press m for the recipe."
        )
    return page

"""The pages of a rule: its limits with its value against them, and its terms."""

from functools import partial

from millplan import RESULT_TABLES, TABLES, Data, Place, describe
from millplan_tui.pages.cells import limit_reached
from millplan_tui.pages.periods import Derived, Item, data_rows, period_page
from millplan_tui.quantities import TERM_TABLES, Quantity
from millplan_tui.state.outline import Key
from millplan_tui.state.page import Page
from millplan_tui.state.view import View
from millplan_tui.text import runs_of
from millplan_tui.vocabulary import in_screen_words

_MISSES = {each.name: each.price for each in RESULT_TABLES["rules"].fields if each.price}
_OUTCOMES = {
    "under": "below the min",
    "over": "above the max",
    "min": "at the limit",
    "max": "at the limit",
}


def has_current_plan(view: View) -> bool:
    return view.options.shows_results and view.state.has_plan and not view.stale


def limits_page(view: View, key: Key) -> Page:
    """Optimal mode has no rows of data, so there the limits stand under the value."""
    data = view.data

    def is_filled_in(field: str) -> bool:
        cells = (Place("rule_times", key, field, time) for time in data.times)
        return any(data.cell(each).origin != "default" for each in cells)

    results: list[Item] = [Place("rules", key, "value")]
    if not view.options.shows_data:
        limits = (Place("rule_times", key, each) for each in ("min", "max") if is_filled_in(each))
        results += [_limit(data, each) for each in limits]
    results += [Place("rules", key, miss) for miss, cost in _MISSES.items() if is_filled_in(cost)]
    results.append(Place("rules", key, "marginal_value"))
    page = period_page(view, data_rows(view, "rule_times", key), results)
    page.preface = sentence(view, Place("rules", key))
    if has_current_plan(view):
        page.preface += f"\n{_outcome(view, key)}"
    return page


def sentence(view: View, record: Place) -> str:
    return in_screen_words(describe(view.data, record))


def _limit(data: Data, place: Place) -> Derived:
    def limit(time: str) -> float | None:
        value = data.cell(place._replace(time=time)).value
        return value if isinstance(value, float) and abs(value) < float("inf") else None

    field = data.field(place)
    return Derived(field.label, field.label, limit, field.help, place, adds_up=False)


def _outcome(view: View, key: Key) -> str:
    assert view.result is not None
    periods: dict[str, list[str]] = {words: [] for words in _OUTCOMES.values()}
    for time in view.data.times:
        place = Place("rules", key, "value", time)
        value = view.result.value(place)
        if value is not None and (reached := limit_reached(view, place, value)):
            periods[_OUTCOMES[reached]].append(time)
    parts = [f"{words} in {runs_of(view.data.times, own)}" for words, own in periods.items() if own]
    return f"The plan is {'; '.join(parts)}." if parts else "The plan stays within it."


def weights_in_use(data: Data, line: Place) -> list[Place]:
    """Those weights of a term's row that are filled in, in any period."""
    weights = (line._replace(field=name) for name in TABLES[line.table].by_name)
    return [
        weight
        for weight in weights
        if any(data.cell(weight._replace(time=t)).origin == "typed" for t in (None, *data.times))
    ]


def terms_page(view: View, key: Key) -> Page:
    """The weights that are filled in, and under them what each term adds to the rule."""
    data, rows, used = view.data, [], []
    for table in TERM_TABLES:
        for line in data.keys(table, rule=key[0]):
            own = weights_in_use(data, Place(table, line))
            rows += own if own and not view.options.all_fields else data_rows(view, table, line)
            used += own
    page = period_page(view, rows, [_contribution(view, each) for each in used], _name)
    page.adds = Place(next(iter(TERM_TABLES)), key)
    page.record = lambda item: item._replace(field=None) if isinstance(item, Place) else None
    page.preface = sentence(view, Place("rules", key)) if rows else ""
    if not rows:
        page.items = []
        page.empty = (
            f"{key[0]} has no terms yet. Press a to add a quantity that it counts, such as a "
            "material's sales."
        )
    return page


def _name(weight: Place) -> tuple[str, int]:
    joint = " to " if weight.table == "rule_conversions" else ", "
    names = weight.key[:0:-1] if weight.table == "rule_activities" else weight.key[1:]
    return joint.join(names), len(weight.key) - 1


def _contribution(view: View, weight: Place) -> Derived:
    quantity = Quantity.at(weight)
    hint = f"What {quantity.words(view.data)} adds to {weight.key[0]}."
    value = partial(_weighted, view, weight)
    label = view.data.field(weight).label
    return Derived(_name(weight)[0], label, value, hint, quantity.result)


def _weighted(view: View, weight: Place, time: str) -> float | None:
    size = view.data.cell(weight._replace(time=time)).value
    place = Quantity.at(weight).result._replace(time=time)
    amount = view.result.value(place) if view.result else None
    if not isinstance(size, float) or amount is None:
        return None
    return size * (float(amount > 0) if weight.field == "running" else amount)

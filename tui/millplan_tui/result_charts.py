"""Which chart goes with which numbers."""

from collections.abc import Sequence

from millplan import RESULT_TABLES, Data, Place, Range, Result, format_number
from millplan_tui.bounds import maximum_of, minimum_of
from millplan_tui.charts import Chart, Series
from millplan_tui.text import TERM_LABELS


def data_series(data: Data, place: Place, label: str) -> Series:
    values = [data.cell(place._replace(time=time)).value for time in data.times]
    return Series(label, [value if isinstance(value, float) else None for value in values])


def result_series(data: Data, result: Result, place: Place, label: str) -> Series:
    return Series(label, [result.value(place._replace(time=time)) for time in data.times])


def data_chart(data: Data, place: Place) -> Chart:
    label = data.field(place).label
    shown = f"{label}imum" if label in ("min", "max") else label
    return Chart(_title(data, place), data.times, [data_series(data, place, shown)], bars=False)


def result_chart(data: Data, result: Result, place: Place) -> Chart:
    """A result over time: a quantity as bars between its limits, a marginal value as a line."""
    field = RESULT_TABLES[place.table].by_name[place.field or ""]
    series = [result_series(data, result, place, field.label)]
    if not result.stale:  # or else the limits may have changed
        cells = [place._replace(time=time) for time in data.times]
        least = Series("min", [minimum_of(data, each) for each in cells])
        most = Series("max", [maximum_of(data, result, each) for each in cells])
        series += [each for each in (least, most) if any(each.values)]
    title = _title(data, place) + _money_of(result, place)
    return Chart(title, data.times, series, bars=field.is_quantity)


def trade_chart(data: Data, result: Result, material: str) -> Chart:
    fields = RESULT_TABLES["materials"].fields[:3]
    series = [
        result_series(data, result, Place("materials", (material,), f.name), f.label)
        for f in fields
    ]
    return Chart(f"{material}: bought, sold and stock", data.times, series)


def across_records(data: Data, result: Result, places: Sequence[Place]) -> Chart:
    """One result of several records in one period."""
    label = data.field(places[0]).label
    values = [result.value(place) for place in places]
    title = f"{label} in {places[0].time}{_money_of(result, places[0])}"
    return Chart(title, [place.key[-1] for place in places], [Series(label, values)])


def statement_chart(result: Result, term: str, money: str) -> Chart:
    periods = result.summary["periods"] if result.summary else []
    series = Series(TERM_LABELS[term].lower(), [each[money][term] for each in periods])
    return Chart(f"{TERM_LABELS[term]} by period, {money}", result.times, [series])


def curve_chart(
    title: str, label: str, points: Sequence[tuple[float, float | None]]
) -> Chart | None:
    if len(points) < 2:
        return None
    values = [value for value, _ in points]
    series = Series(label, [objective for _, objective in points])
    return Chart(title, [format_number(value, 5) for value in values], [series], False, values)


def range_chart(found: Range) -> Chart | None:
    how = "sampled" if found.sampled else "exact" if found.exact else "exact points"
    return curve_chart(
        f"The objective against {found.place.field} ({how})", "objective", found.curve
    )


def _title(data: Data, place: Place) -> str:
    unit = data.unit(place)
    return f"{data.title(place)}: {data.field(place).label}" + (f", {unit}" if unit else "")


def _money_of(result: Result, place: Place) -> str:
    is_quantity = RESULT_TABLES[place.table].by_name[place.field or ""].is_quantity
    return ", in present value" if result.present_value and not is_quantity else ""

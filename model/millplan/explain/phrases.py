"""Limits, and changes to them, in a planner's words."""

import re
from collections.abc import Iterable, Mapping

from millplan.common.wording import format_number, how_often, listed, spans
from millplan.data.commitments import commitment_cell
from millplan.data.naming import named_value, time_id, time_names, title
from millplan.data.snapshot import Snapshot
from millplan.data.view import field_at, unit_at
from millplan.schema.fields import Measure
from millplan.schema.problems import Place

MOST_NAMED = 6


def measured(data: Snapshot, place: Place, value: float, digits: int = 8) -> str:
    if (field := field_at(place)[1]).is_reference:
        return str(named_value(data, field, value))
    unit = unit_at(data, place)
    if value == 1 and field_at(place)[1].measure is Measure.PERIODS:
        unit = unit.removesuffix("s")
    return f"{format_number(value, digits)} {unit}".rstrip()


def money(data: Snapshot, amount: float) -> str:
    return f"{format_number(amount)} {data.setting('currency') or ''}".rstrip()


def name_of(place: Place) -> str:
    return title(field_at(place)[0], place.key)


def cell_name(place: Place) -> str:
    """As in "sell_max of Coil in Feb"."""
    if not place.key:
        return place.field or ""
    always = " in every period" if field_at(place)[0].timed else ""
    when = f" in {place.time}" if place.time else always
    return f"{place.field} of {name_of(place)}{when}"


def sentence(text: str) -> str:
    """For text that begins with our own words. A name keeps its letter case."""
    return f"{text[:1].upper()}{text[1:]}."


def periods(data: Snapshot, names: Iterable[str | None], preposition: str = "in") -> str:
    """As in " in Jan to Mar and May"."""
    rank = data.records["times"].rank
    numbers = [rank[time_id(data, name) or 0] for name in names if name]
    return f" {preposition} {spans(time_names(data), numbers)}" if numbers else ""


def _adds_up(place: Place) -> bool:
    return field_at(place)[1].measure not in (Measure.TOTAL, Measure.LOT, Measure.NONE)


def _by_line(values: Mapping[Place, float]) -> list[list[Place]]:
    """The places that one phrase can speak of. Values that do not add up have to be equal."""
    lines: dict[tuple[Place, float | None], list[Place]] = {}
    for place, value in values.items():
        own = None if _adds_up(place) else value
        lines.setdefault((place._replace(time=None), own), []).append(place)
    return list(lines.values())


def _phrase(
    data: Snapshot, places: list[Place], values: Mapping[Place, float], words: str, capital: bool
) -> str:
    first, amounts = places[0], [values[place] for place in places]
    same = len(set(amounts)) == 1
    amount = measured(data, first, amounts[0] if same else sum(amounts))
    times = how_often(amounts[0] if same else sum(amounts))
    at_most = f"at most {amount} of" if any(amounts) else "no"
    if capital and words.startswith("{at_most"):
        at_most = at_most[0].upper() + at_most[1:]
    if capital:
        words = words[0].upper() + words[1:]
    text = words.format(*first.key, amount=amount, at_most=at_most, times=times)
    if len(places) > 1 and not _adds_up(first):
        return text + periods(data, (place.time for place in places), "in each of")
    if len(places) > 1 and any(amounts):
        text += " a period" if same else " in all"
    return text + periods(data, (place.time for place in places))


def promises(data: Snapshot, committed: Mapping[Place, float], as_caps: bool = False) -> str:
    """As in "buy 200 t of Coil in Jan and start Line once in Feb". A cap is "only 200 t"."""
    values = {commitment_cell(place): value for place, value in committed.items()}
    parts = []
    for places in _by_line(values):
        words = field_at(places[0])[1].states
        if as_caps and any(values[each] for each in places):
            words = re.sub("{(amount|times)}", r"only \g<0>", words)
        parts.append(_phrase(data, places, values, words, False))
    return _joined(parts, "commitments")


def limit_words(
    data: Snapshot, values: Mapping[Place, float], capital: bool = False, as_caps: bool = False
) -> str:
    """As in "Hot mill has 10 h in Feb (cap_max) and no Coil can be stored in Jan (inv_max)"."""
    parts: list[str] = []
    committed = {at: value for at, value in values.items() if field_at(at)[1].commits}
    for places in _by_line({at: value for at, value in values.items() if at not in committed}):
        field = field_at(places[0])[1]
        words = _phrase(data, places, values, field.states, capital and not parts)
        parts.append(f"{words} ({field.name})")
    if not committed:
        return _joined(parts, "limits")
    limits = f"{_joined(parts, 'limits')}, and the" if parts else "The" if capital else "the"
    return f"{limits} plan is committed to {promises(data, committed, as_caps)}"


def repair_words(
    data: Snapshot, before: Mapping[Place, float], changes: Mapping[Place, float | None]
) -> str:
    after = {place: value for place, value in changes.items() if value is not None}
    amounts = {place: float(f"{abs(after[place] - before[place]):.10g}") for place in after}
    parts = []
    for places in _by_line(amounts):
        first = places[0]
        change = f" {format_number(before[first], 10)} to {format_number(after[first], 10)}"
        words = _phrase(data, places, amounts, field_at(first)[1].eased, False)
        parts.append(f"{words} ({first.field}{change if len(places) == 1 else ''})")
    if released := {place: before[place] for place in changes if place not in after}:
        which = "commitment" if len(released) == 1 else f"{len(released):,} commitments"
        parts.append(f"release the {which} to {promises(data, released)}")
    return sentence(_joined(parts, "changes"))


def lifting_words(data: Snapshot, places: list[Place]) -> str:
    """For a repair that does away with one condition which is no number."""
    first = places[0]
    words = field_at(first)[1].eased.format(*first.key)
    return sentence(f"{words}{periods(data, (place.time for place in places))} ({first.field})")


def _joined(parts: list[str], what: str) -> str:
    if len(parts) <= MOST_NAMED:
        return listed(parts)
    return f"{', '.join(parts[: MOST_NAMED - 1])}, and {len(parts) - MOST_NAMED + 1} more {what}"

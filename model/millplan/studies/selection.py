"""Choosing many numbers at once, such as all ore prices."""

import math
from collections.abc import Iterator, Mapping

from millplan.data.view import Data
from millplan.schema.lookup import field_named, find_column, table_named
from millplan.schema.names import fold, no_such
from millplan.schema.problems import DataError, Place

_TYPED_RECORDS = {"material": "materials", "from": "materials", "facility": "facilities"}


def matches(pattern: str, name: str) -> bool:
    """Only * is special, since names may have brackets and question marks in them."""
    first, *rest = fold(pattern).split("*")
    text = fold(name)
    if not rest:
        return text == first
    if not text.startswith(first):
        return False
    at = len(first)
    for part in rest[:-1]:
        if (at := text.find(part, at)) < 0:
            return False
        at += len(part)
    return len(text) - at >= len(rest[-1]) and text.endswith(rest[-1])


def select(data: Data, table: str, field: str, /, **patterns: str) -> list[Place]:
    """The cells whose keys match, for `sweep`. A key that is left out, or *, matches anything.

    `type` matches the type of the material or facility. With no `time`, the cells are those that
    together hold the field in every period.
    """
    spec = table_named(table)
    name = field_named(spec, field).name
    wanted = {find_column(spec, column) or column: pattern for column, pattern in patterns.items()}
    known = (*spec.key_columns, "type", "time") if spec.timed else (*spec.key_columns, "type")
    for column in wanted.keys() - set(known):
        raise DataError(no_such("key", column, known))
    places = [
        place
        for key in data.keys(spec.name)
        if _wanted(data, dict(zip(spec.key_columns, key, strict=True)), wanted)
        for place in _cells(data, Place(spec.name, key, name), wanted.get("time"), spec.timed)
    ]
    if not places:
        cure = "Check the names; * stands for any text."
        raise DataError(f"No {name} with a number in it matches. {cure}")
    return places


def _wanted(data: Data, key: dict[str, str], wanted: Mapping[str, str]) -> bool:
    if "type" in wanted:
        types = [
            data.cell(Place(_TYPED_RECORDS[column], (name,), "type")).value
            for column, name in key.items()
            if column in _TYPED_RECORDS
        ]
        if not any(matches(wanted["type"], str(each or "")) for each in types):
            return False
    return all(matches(wanted[column], name) for column, name in key.items() if column in wanted)


def _cells(data: Data, place: Place, time: str | None, timed: bool) -> Iterator[Place]:
    for each in (None, *data.times) if timed else (None,):
        value, origin = data.cell(at := place._replace(time=each))
        # A link that exists in some periods only has no every-period value for them to follow.
        own = each is None or origin == "typed" or data.cell(place).origin == "absent"
        chosen = own if time is None else each is not None and matches(time, each)
        if chosen and isinstance(value, float) and math.isfinite(value) and value:
            yield at

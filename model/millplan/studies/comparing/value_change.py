"""A figure of the data or the plan that differs between two plans."""

import math
from collections.abc import Sequence
from typing import Any, NamedTuple

from millplan.common.wording import format_number, spans
from millplan.data.naming import title
from millplan.data.view import field_at
from millplan.schema.fields import Kind, Value
from millplan.schema.problems import Place
from millplan.schema.values import format_value


class ValueChange(NamedTuple):
    """One figure that differs, with its `periods` that do: each a name, an old value and a new.

    For the data, `old` and `new` are the values in the place's period, where it moved most. For
    the plan they are totals over the shared periods, or for a stock averages.
    """

    place: Place
    label: str
    unit: str
    old: Value
    new: Value
    periods: tuple[tuple[str, Value, Value], ...] = ()
    when: str = ""  # in words, what `old` and `new` are of and when they differ

    @property
    def difference(self) -> float | None:
        """The new value less the old, if both are amounts."""
        if isinstance(self.old, str | None) or isinstance(self.new, str | None):
            return None
        is_amount = field_at(self.place)[1].kind not in (Kind.FLAG, Kind.INTEREST)
        return self.new - self.old if is_amount and math.isfinite(self.new - self.old) else None

    @property
    def texts(self) -> tuple[str, str]:
        """The old and the new value as people read them, with the digits that tell them apart."""
        if self.difference is None:
            old, new = (
                each if isinstance(each, str) else format_value(field_at(self.place)[1], each)
                for each in (self.old, self.new)
            )
            return old, new
        for digits in (5, 8, 12):
            old, new = (format_number(float(each or 0), digits) for each in (self.old, self.new))
            if old != new or not self.difference:
                break
        return old, new

    def to_json(self) -> dict[str, Any]:
        periods = [{"time": time, **_values(old, new)} for time, old, new in self.periods]
        own = {"label": self.label, "unit": self.unit, **_values(self.old, self.new)}
        return self.place.to_json() | own | {"periods": periods}


def _values(old: Value, new: Value) -> dict[str, Value]:
    """JSON has no infinity."""
    return {
        name: None if each in (math.inf, -math.inf) else each
        for name, each in (("old", old), ("new", new))
    }


def label_of(place: Place) -> str:
    """Such as "Coil sell price"."""
    table, field = field_at(place)
    return f"{title(table, place.key)} {field.label}" if place.key else field.label.capitalize()


def in_brief(times: Sequence[str], numbers: Sequence[int]) -> str:
    """One run of periods, or two periods, by name. More are only counted."""
    is_one_run = numbers[-1] - numbers[0] < len(numbers)
    return spans(times, numbers) if is_one_run or len(numbers) < 3 else f"{len(numbers)} periods"

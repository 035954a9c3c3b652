"""Names for a run of periods, from its two ends: Jan..Dec, W01..W52, Nov-27..Feb-28."""

import re
from collections.abc import Sequence

from millplan.schema.next_periods import CYCLES, following, unit_of
from millplan.schema.problems import PlanError

LONGEST = 5_000
_COUNTED = {
    "week": "W{:02}",
    "quarter": "Q{}",
    "day": "Day {}",
    "year": "Year {}",
    "period": "P{}",
    "month": "M{:02}",
}
_COUNT = re.compile(rf"([0-9]{{1,6}}) ({'|'.join(_COUNTED)})s?")


def period_names(text: str, after: Sequence[str] = ()) -> list[str]:
    """One name, names with commas between them, a run, or a count such as "26 weeks".

    A count continues the names that it comes `after`, if those are weeks too.
    """
    if count := continuing_count(text, after):
        return following(after, count, taken=after)
    return [name for part in text.split(",") for name in _names(part.strip())]


def continuing_count(text: str, after: Sequence[str]) -> int | None:
    """The number in a count such as "3 months", unless the names are of another unit."""
    counted = _COUNT.fullmatch(text.strip().lower())
    if counted and after and counted[2] in ("period", unit_of(after)):
        return len(_span(1, int(counted[1])))
    return None


def _names(text: str) -> list[str]:
    if counted := _COUNT.fullmatch(text.lower()):
        count, unit = int(counted[1]), counted[2]
        cycle = {"month": CYCLES[0], "day": CYCLES[2]}.get(unit, [])
        return (
            cycle[:count]
            if count <= len(cycle)
            else [_COUNTED[unit].format(n) for n in _span(1, count)]
        )
    first, dots, last = (part.strip() for part in text.partition(".."))
    if not dots:
        return [text]
    return _named_run(first, last) or _numbered_run(first, last)


def _span(first: int, last: int) -> range:
    if not 0 <= last - first < LONGEST:
        raise PlanError(f"A run goes forwards, and has at most {LONGEST:,} periods.")
    return range(first, last + 1)


def _named_run(first: str, last: str) -> list[str]:
    ends = [re.fullmatch(r"([A-Za-z]+)(?:([-/ ]?)([0-9]{1,4}))?", each) for each in (first, last)]
    start, end = ends
    for cycle in CYCLES if start and end else ():
        assert start and end
        if start[1].title() in cycle and end[1].title() in cycle and bool(start[3]) == bool(end[3]):
            size = len(cycle)
            low, high = (
                cycle.index(each[1].title()) + size * int(each[3] or 0) for each in (start, end)
            )
            if not start[3]:
                return [cycle[n % size] for n in _span(low, high + size * (high < low))]
            return [
                f"{cycle[n % size]}{start[2]}{n // size:0{len(start[3])}}" for n in _span(low, high)
            ]
    return []


def _numbered_run(first: str, last: str) -> list[str]:
    for number in reversed(list(re.finditer("[0-9]{1,9}", first))):
        before, after = first[: number.start()], first[number.end() :]
        end = re.fullmatch(
            f"(?:{re.escape(before)})?([0-9]{{1,9}})(?:{re.escape(after)})?", last, re.IGNORECASE
        )
        if end and (int(end[1]) != int(number[0]) or first == last):
            return [
                f"{before}{n:0{len(number[0])}}{after}" for n in _span(int(number[0]), int(end[1]))
            ]
    raise PlanError(
        f'"{first}..{last}" is not a run. Write one such as Jan..Dec, W01..W52 or 2027..2030.'
    )

"""The names that follow a plan's periods: Jan after Dec, 2028-W01 after 2027-W52, P7 after P6."""

import calendar
import datetime
import re
from collections.abc import Iterable, Iterator, Sequence
from contextlib import suppress
from itertools import count as counting
from itertools import islice
from typing import NamedTuple

from millplan.schema.names import fold

_MONTHS = "January February March April May June July August September October November December"
_DAYS = "Monday Tuesday Wednesday Thursday Friday Saturday Sunday"
CYCLES = [
    [name[:letters] for name in names.split()]
    for names in (_MONTHS, _DAYS)
    for letters in (3, None)
]
_SEASONS = [["Spring", "Summer", autumn, "Winter"] for autumn in ("Autumn", "Fall")]
_UNITS = {"q": "quarter", "w": "week", "wk": "week", "cw": "week", "kw": "week", "m": "month"}
_UNITS |= {"h": "half", "d": "day", "y": "year", "fy": "year"}
_IN_A_YEAR = {"half": 2, "quarter": 4, "month": 12, "week": 52}
_REPEAT = re.compile(r" \([0-9]+\)$")


class _Pattern(NamedTuple):
    unit: str  # empty if the names do not say
    names: Iterator[str]


def following(names: Sequence[str], count: int, taken: Iterable[str]) -> list[str]:
    """The next names. One that is `taken`, as a second Jan may be, becomes "Jan (2)"."""
    used, found = set(map(fold, taken)), []
    pattern = _pattern(names)
    unnamed = (f"Period {number}" for number in counting(len(names) + 1))
    for name in islice(pattern.names if pattern else unnamed, count):
        forms = (f"{name} ({n})" if n > 1 else name for n in counting(1))
        found.append(next(each for each in forms if fold(each) not in used))
        used.add(fold(found[-1]))
    return found


def unit_of(names: Sequence[str]) -> str | None:
    """Such as "month". Empty if the names only count, and None if they follow no pattern."""
    pattern = _pattern(names)
    return pattern.unit if pattern else None


def _pattern(names: Sequence[str]) -> _Pattern | None:
    plain = [_REPEAT.sub("", each) for each in names]
    return (_dates(plain) or _days(plain) or _words(plain) or _numbers(plain)) if plain else None


def _dates(names: Sequence[str]) -> _Pattern | None:
    """Full dates go on by the last step: so many days, or months."""
    forms = ("%Y-%m-%d", "%d.%m.%Y", "%d/%m/%Y", "%m/%d/%Y", "%d %b %Y", "%d-%b-%Y", "%d-%b-%y")
    readings = []
    for form in forms if len(names) > 1 else ():
        with suppress(ValueError):
            dates = [datetime.datetime.strptime(each, form) for each in names[-14:]]
            if dates == sorted(set(dates)):
                readings.append((form, dates))
    if not readings:
        return None
    form, (*_, before, last) = readings[0]
    months = 12 * (last.year - before.year) + last.month - before.month
    ends_month = all(each.day == _days_in(each.year, each.month) for each in (before, last))

    def later(steps: int) -> datetime.date:
        if before.day != last.day and not ends_month:
            return last + steps * (last - before)
        year, month = divmod(12 * last.year + last.month - 1 + steps * months, 12)
        day = min(31 if ends_month else last.day, _days_in(year, month + 1))
        return datetime.date(year, month + 1, day)

    days = (last - before).days
    unit = {1: "day", 7: "week"}.get(days) or {1: "month", 3: "quarter", 12: "year"}.get(months, "")
    return _Pattern(unit, (later(steps).strftime(form) for steps in counting(1)))


def _days(names: Sequence[str]) -> _Pattern | None:
    """Days with no year, such as 4 Jan. Jan-27 and Feb-27 are too far apart to be days."""
    for form in ("%d %b", "%b %d", "%d-%b", "%b-%d") if len(names) > 1 else ():
        with suppress(ValueError):
            year = datetime.date.today().year
            before, last = (
                datetime.datetime.strptime(f"{e} {year}", f"{form} %Y") for e in names[-2:]
            )
            step = datetime.timedelta((last - before).days % 365)
            if step.days <= 14:
                days = ((last + steps * step).strftime(form) for steps in counting(1))
                padded = any(part.startswith("0") for name in names for part in _parts(name))
                own = days if padded else (re.sub(r"\b0", "", each) for each in days)
                return _Pattern({1: "day", 7: "week"}.get(step.days, ""), own)
    return None


def _days_in(year: int, month: int) -> int:
    return calendar.monthrange(year, month)[1]


def _parts(name: str) -> list[str]:
    return re.findall(r"[0-9]{1,9}|[^\W\d_]+|.", name)


def _numbers_in(parts: Sequence[str]) -> list[int]:
    return [at for at, part in enumerate(parts) if part.isdecimal()]


def _like(model: str, number: int) -> str:
    return f"{number:0{len(model)}}"


def _words(names: Sequence[str]) -> _Pattern | None:
    """Months, weekdays or seasons, with a number that goes up when they begin again."""
    parts = _parts(names[-1])
    words = {part.title() for name in names for part in _parts(name)}
    cycles = sorted((*CYCLES, *_SEASONS), key=lambda cycle: -len(words.intersection(cycle)))
    found = ((c, at) for c in cycles for at, part in enumerate(parts) if part.title() in c)
    cycle, at = next(found, ([], 0))
    if not cycle:
        return None
    numbers, earlier = _numbers_in(parts), _parts(names[-2]) if len(names) > 1 else []
    if earlier[at : at + 1] == [parts[at]]:  # "Jan W1", "Jan W2": the word is not what counts
        return None
    cased = str.upper if parts[at].isupper() else str.lower if parts[at].islower() else str.title
    first = cycle.index(parts[at].title())
    if len(cycle) == 7 and words.intersection(cycle) == {*cycle[:5]}:
        cycle = cycle[:5]  # a working week

    def name(step: int) -> str:
        turns, place = divmod(first + step, len(cycle))
        new = [*parts[:at], cased(cycle[place]), *parts[at + 1 :]]
        for year in numbers[-1:]:
            new[year] = _like(parts[year], int(parts[year]) + turns)
        return "".join(new)

    return _Pattern({12: "month", 4: "quarter"}.get(len(cycle), "day"), map(name, counting(1)))


def _numbers(names: Sequence[str]) -> _Pattern | None:
    """A number that counts on. A week, month or quarter begins again with the next year."""
    parts, earlier = _parts(names[-1]), _parts(names[-2]) if len(names) > 1 else []
    numbers = _numbers_in(parts)
    if not numbers:
        return None
    units = {at: _unit_before(parts, at) for at in numbers}
    years = [at for at in numbers if len(parts[at]) == 4]
    within = [at for at in numbers if units[at] in _IN_A_YEAR and at not in years]
    alike = len(earlier) == len(parts) and _numbers_in(earlier) == numbers
    changing = [at for at in numbers if alike and earlier[at] != parts[at]]
    at = (within or [each for each in numbers if each not in years] or numbers)[-1]
    at = changing[0] if len(changing) == 1 else at
    year = next((each for each in (*years, *numbers) if each != at), None)
    unit = units[at] or ("year" if at in years else "month" if year in years else "")
    seen = [own[at] for own in map(_parts, names) if at in _numbers_in(own)]
    wraps = unit in _IN_A_YEAR and max(map(int, seen)) <= _IN_A_YEAR[unit] + (unit == "week")
    stride = max(1, int(parts[at]) - int(earlier[at])) if alike else 1

    def going_on() -> Iterator[str]:
        new = list(parts)
        while True:
            number = int(new[at]) + stride
            length = _length(unit, None if year is None else int(new[year])) if wraps else number
            if number > length:
                number -= max(length, int(new[at]))
                if year is not None:
                    new[year] = _like(parts[year], int(new[year]) + 1)
            new[at] = _like(min(seen, key=len), number)
            yield "".join(new)

    return _Pattern(unit, going_on())


def _unit_before(parts: Sequence[str], at: int) -> str:
    word = next((fold(each) for each in parts[max(at - 2, 0) : at][::-1] if each.isalnum()), "")
    return _UNITS.get(word, word if word in _UNITS.values() else "")


def _length(unit: str, year: int | None) -> int:
    """How many of them a year has. Some years have 53 weeks."""
    if unit != "week" or not year or year > datetime.MAXYEAR:
        return _IN_A_YEAR[unit]
    return datetime.date(year + 2000 * (year < 100), 12, 28).isocalendar().week

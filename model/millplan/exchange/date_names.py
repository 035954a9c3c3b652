"""The days and months that a name such as Jan-27 or 4 March can mean."""

import datetime
import re
from functools import lru_cache
from typing import NamedTuple

from millplan.schema.names import fold

_LANGUAGES = (
    "January February March April May June July August September October November December",
    "Januar Februar März April Mai Juni Juli August September Oktober November Dezember",
    "janvier février mars avril mai juin juillet août septembre octobre novembre décembre",
    "enero febrero marzo abril mayo junio julio agosto septiembre octubre noviembre diciembre",
    "gennaio febbraio marzo aprile maggio giugno luglio agosto settembre ottobre novembre dicembre",
    "janeiro fevereiro março abril maio junho julho agosto setembro outubro novembro dezembro",
    "januari februari maart april mei juni juli augustus september oktober november december",
)
MONTHS = _LANGUAGES[0].split()
WEEKDAYS = ("Monday", "Tuesday", "Wednesday", "Thursday", "Friday", "Saturday", "Sunday")
# A file does not say in which language a month is shown, so the common ones are all known.
_MONTH_WORDS = {
    fold(name)[:length]: number
    for language in _LANGUAGES
    for number, name in enumerate(language.split(), 1)
    for length in (3, 4, 5, None)
} | {"mrz": 3, "mrt": 3, "maj": 5}
del _MONTH_WORDS["jui"]  # juin or juillet

# How a day may have been typed. With no year, a spreadsheet supplies the current one.
_WITH_YEAR = (
    *("%b %y", "%B %y", "%b %Y", "%B %Y", "%Y %m", "%m %Y", "%Y %b"),
    *("%Y %m %d", "%d %b %y", "%d %b %Y", "%d %m %Y", "%m %d %Y"),
)
_WITHOUT_YEAR = ("%b %d", "%B %d", "%d %b", "%d %B")
_PARTS = re.compile(r"[0-9]+|[^\W\d_]+")
_TWO_NUMBERS = re.compile(r"\d+[-/. M年]+\d+月?")  # 01/27, 2027M01
_ISO_DATE = re.compile(r"\d{4}-\d\d-\d\d")

Day = tuple[int | None, int, int]
"""A year, if it is known, a month and a day."""


class Month(NamedTuple):
    year: int | None
    number: int


def days_named(name: str) -> set[Day]:
    """The dates that a spreadsheet could make of a name when it is typed."""
    text = " ".join(name.translate(str.maketrans("-/.,", "    ")).split())
    found: set[Day] = set()
    for form in (*_WITH_YEAR, *_WITHOUT_YEAR) if " " in text else ():
        yearless = form in _WITHOUT_YEAR
        dated, pattern = (f"{text} 2000", f"{form} %Y") if yearless else (text, form)
        try:
            day = datetime.datetime.strptime(dated, pattern)
        except ValueError:
            continue
        found.add((None if yearless else day.year, day.month, day.day))
    return found


@lru_cache(maxsize=8192)
def month_named(name: str) -> Month | None:
    """The month of Jan, January 2027, Jan-27, 2027-01 or 01/2027."""
    parts = re.findall(r"[0-9]+|[^-0-9/.,'’_ ]+", fold(name))
    if len(parts) == 2 and len(parts[0]) == 4 and parts[0].isdecimal():
        parts.reverse()
    match parts:
        case [word] if word in _MONTH_WORDS:
            return Month(None, _MONTH_WORDS[word])
        case [word, year] if word in _MONTH_WORDS and re.fullmatch(r"(\d\d){1,2}", year):
            return Month(int(year) + 2000 * (len(year) == 2), _MONTH_WORDS[word])
        case [month, year] if re.fullmatch(r"(0?[1-9]|1[0-2]) \d{4}", f"{month} {year}"):
            return Month(int(year), int(month))
    return None


def month_shown(date: datetime.date, text: str) -> Month | None:
    """The date's month, if its text shows that and no day. It has a year if the text has one."""
    month = Month(date.year, date.month)
    if (named := month_named(text)) in (month, Month(None, date.month)):
        return named
    numbers = [int(part) for part in _PARTS.findall(text) if part.isdecimal()]
    forms = (sorted((date.month, year)) for year in (date.year, date.year % 100))
    return month if _TWO_NUMBERS.fullmatch(text) and sorted(numbers) in forms else None


def iso_date(name: str) -> datetime.datetime | None:
    """The date of a name such as 2027-01-31."""
    try:
        return datetime.datetime.fromisoformat(name) if _ISO_DATE.fullmatch(name) else None
    except ValueError:
        return None


def is_full_date(name: str) -> bool:
    """Whether a date's text has three parts, as a day, a month and a year are."""
    return sum(part.isdecimal() or part in _MONTH_WORDS for part in _PARTS.findall(fold(name))) > 2

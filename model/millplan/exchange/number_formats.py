"""What a spreadsheet's number format makes of a number: a date, a percentage or a label.

Formats are followed only as far as they change what a cell means. Decimals, thousands separators
and currency signs do not.
"""

import datetime
import operator
import re
from collections.abc import Mapping, Sequence
from functools import lru_cache
from typing import NamedTuple

from millplan.common.wording import exact_number
from millplan.exchange.date_names import MONTHS, WEEKDAYS
from millplan.exchange.grid import ShownDate, ShownNumber, Unreadable
from millplan.schema.numbers import Percentage

# A file names these formats by number alone. Its other built-in ones show plain numbers.
_BUILT_IN = {9: "0%", 10: "0.00%", 15: "d-mmm-yy", 16: "d-mmm", 17: "mmm-yy", 46: "[h]:mm:ss"}
_BUILT_IN |= dict.fromkeys((18, 19, 20, 21, 45, 47), "h:mm:ss")
# How the rest look depends on the country of whoever opens the file.
_BUILT_IN |= dict.fromkeys((14, *range(27, 37), *range(50, 59)), "yyyy-mm-dd")
_BUILT_IN[22] = "yyyy-mm-dd hh:mm"

_SECTION = re.compile(r'(?:"[^"]*"|[\\_*].|\[[^]]*\]|[^;])+')
_TOKEN = re.compile(
    r'"(?P<quoted>[^"]*)"|\\(?P<escaped>.)|[_*].|\[(?P<bracketed>[^]]*)\]'
    r"|(?P<code>general|standard|am/pm|a/p|e[-+]|y+|m+|d+|h+|s+(?:\.0+)?|[0#?%@])|(?P<plain>.)",
    re.IGNORECASE,
)
_CONDITION = re.compile(r"(<=|>=|<>|<|>|=) *(-?\d+(?:\.\d+)?)")
_COMPARISONS = {"<": operator.lt, "<=": operator.le, "=": operator.eq}
_COMPARISONS |= {">": operator.gt, ">=": operator.ge, "<>": operator.ne}
_DIGITS = {"0", "#", "?", "@", "general", "standard"}
_LABEL = re.compile(r"[^\W\d_]|\d[-/]\d")
_SCIENTIFIC = re.compile(r"[\d.,]+E[-+]?\d+", re.IGNORECASE)


class _Token(NamedTuple):
    """A code such as mmm or 0, or else text that is shown as it is."""

    code: str = ""
    text: str = ""


class _Section:
    """One of a format's parts, which semicolons separate."""

    def __init__(self, source: str) -> None:
        self.tokens: list[_Token] = []
        self.condition: re.Match[str] | None = None
        self.is_duration = False
        for found in _TOKEN.finditer(source):
            if inside := found["bracketed"]:
                self.condition = self.condition or _CONDITION.fullmatch(inside)
                self.is_duration |= bool(re.fullmatch("h+|m+|s+", inside.lower()))
            elif found.lastgroup == "code":
                self.tokens.append(_Token(code=found["code"].lower()))
            elif found.lastgroup:
                self.tokens.append(_Token(text=found[found.lastgroup]))
        self.codes = [token.code for token in self.tokens if token.code]
        self.text = "".join(token.text for token in self.tokens)
        self.is_date = _DIGITS.isdisjoint(self.codes) and any(
            code[0] in "ymdhs" for code in self.codes
        )
        self.may_label = any(char.isalnum() or char in "-/" for char in self.text)

    def applies_to(self, number: float) -> bool:
        if self.condition is None:
            return True
        return bool(_COMPARISONS[self.condition[1]](number, float(self.condition[2])))

    def whole_number_text(self, number: float) -> str:
        """Digits fill the places from the right, and the first place takes all that are left."""
        digits, parts = f"{number:.0f}", []
        places = sum(code in _DIGITS for code in self.codes)
        for code, text in reversed(self.tokens):
            if code in _DIGITS:
                places -= 1
                digits, text = (digits[:-1], digits[-1:]) if places else ("", digits)
                text = text or "0" * (code == "0")
            parts.append(text)
        return "".join(reversed(parts)).strip()

    def date_text(self, date: datetime.datetime) -> str:
        twelve_hours = "am/pm" in self.codes or "a/p" in self.codes
        hour = (date.hour % 12 or 12) if twelve_hours else date.hour
        numbers = {"d": date.day, "m": date.month, "h": hour, "s": date.second}
        words = {"m": MONTHS[date.month - 1], "d": WEEKDAYS[date.weekday()]}
        letters = ["", *(code[0] for code in self.codes), ""]
        parts = []
        for before, code, after in zip(letters, self.codes, letters[2:], strict=False):
            letter, width = code[0], len(code)
            if letter == "y":
                parts.append(f"{date.year}" if width > 2 else f"{date.year % 100:02}")
            elif letter in words and width > 2:
                parts.append(words[letter][: 3 if width == 3 else 1 if code == "mmmmm" else None])
            elif letter == "m" and (before == "h" or after == "s"):
                parts.append(f"{date.minute:0{width}}")
            elif letter in numbers:
                parts.append(f"{numbers[letter]:0{min(width, 2)}}")
            else:
                parts.append(code.upper().split("/")[-(date.hour >= 12)])
        filled = iter(parts)
        return "".join(next(filled) if code else text for code, text in self.tokens).strip()


class _Format:
    """A format code, such as `"W"00` or `mmm-yy`."""

    def __init__(self, code: str) -> None:
        self.sections = [_Section(each) for each in _SECTION.findall(code) or [""]]
        self.is_percentage = any("%" in each.codes for each in self.sections)
        self.prints_percent_sign = any("%" in each.text for each in self.sections)
        self.padding = len(code) if re.fullmatch("00+", code) else 0


class NumberFormats:
    """A workbook's number formats, by the index of the cell style that has each."""

    def __init__(self, codes: Mapping[int, str], style_formats: Sequence[int], from_1904: bool):
        codes = {**_BUILT_IN, **codes}
        formats = {each: _Format(codes.get(each, "")) for each in set(style_formats)}
        self._by_style = {style: formats[each] for style, each in enumerate(style_formats)}
        self._general = _Format("")
        self._from_1904 = from_1904

    def cell(self, number: float, style: int) -> object:
        """The cell that a number makes in a style."""
        form = self._by_style.get(style, self._general)
        section = form.sections[0]
        if section.is_duration or section.is_date:
            return self._date_or_time(number, section)
        if form.is_percentage:
            return Percentage(number)
        if form.prints_percent_sign:
            return false_percentage(number)
        if number < 0 or not number.is_integer():
            return number
        if form.padding:  # the name 0001 is often the number 1 in the format 0000
            return f"{number:0{form.padding}.0f}"
        if section.condition:
            section = next((each for each in form.sections if each.applies_to(number)), section)
        return labelled(number, section.whole_number_text(number)) if section.may_label else number

    def date_cell(self, date: datetime.datetime, style: int) -> datetime.datetime:
        """The cell that a date makes in a style, where the file holds it as a date."""
        section = self._by_style.get(style, self._general).sections[0]
        return _shown_date(date, section) if section.is_date else date

    def _date_or_time(self, days: float, section: _Section) -> object:
        try:
            span = datetime.timedelta(milliseconds=round(days * 86_400_000))
            if section.is_duration:
                return span
            if 0 <= days < 1:
                return (datetime.datetime.min + span).time()
            # Excel counts a 29 February 1900, which never was.
            start = (1904, 1, 1) if self._from_1904 else (1899, 12, 31 if days < 60 else 30)
            return _shown_date(datetime.datetime(*start) + span, section)
        except (OverflowError, ValueError):
            return Unreadable(
                f"This cell holds {exact_number(days)} in a date's format. Format it as a number."
            )


@lru_cache(maxsize=4096)
def _shown_date(date: datetime.datetime, section: _Section) -> ShownDate:
    return ShownDate.of(date, section.date_text(date))


def labelled(number: float, shown: str) -> float:
    """The number, with its text if that could be a period's name: W01, or 2027-01."""
    if number.is_integer() and _LABEL.search(shown) and not _SCIENTIFIC.fullmatch(shown):
        return ShownNumber.of(number, shown.strip())
    return number


def false_percentage(number: float) -> float | Unreadable:
    """A format can print a % sign after a number without scaling it."""
    held = exact_number(number)
    return number and Unreadable(
        f"This cell shows {held}% but holds {held}. Format it as a number or as a percentage, and "
        "check its value."
    )

"""From what was typed in a cell to its value, and back."""

import datetime
import math
import numbers
from collections.abc import Sequence
from decimal import Decimal

from millplan.common.wording import exact_number, format_number, listed, quoted
from millplan.schema import limits
from millplan.schema.fields import Field, Kind, Measure, Value
from millplan.schema.names import fold, no_such, trimmed
from millplan.schema.numbers import BadValue, Notation, Number, Percentage, read_number
from millplan.schema.tables import OBJECTIVES

TYPED = Notation()
PAPER_INFINITY = 99_999_999
INFINITY = 1e20
NO_LIMIT = {"inf", "+inf", "infinity", "∞", "no limit", "unlimited"}
_NO_FLOOR = {"-inf", "-infinity", "-∞", "no limit", "unlimited"}
_FLAGS = dict.fromkeys(("yes", "y", "true", "on", "1", "1.0"), 1.0)
_FLAGS |= dict.fromkeys(("no", "n", "false", "off", "0", "0.0"), 0.0)


def is_blank(raw: object) -> bool:
    return raw is None or (isinstance(raw, str) and not trimmed(raw))


def _as_written(raw: object) -> str:
    if isinstance(raw, Percentage):
        return raw.shown
    return exact_number(raw) if isinstance(raw, float) else str(raw)


def read_text(raw: object) -> str:
    """A name or a label. A number is taken as it is written: the period 1979."""
    if isinstance(raw, datetime.date | datetime.time | datetime.timedelta):
        raise BadValue(f"This is the date {raw}, not text. Format the cell as text and retype it.")
    text = trimmed(_as_written(raw))
    if len(text) > limits.NAME_LENGTH:
        raise BadValue(
            f"{quoted(text, 60)} is too long. Use {limits.NAME_LENGTH} characters at most."
        )
    if not text.isascii() and any("\ud800" <= char <= "\udfff" for char in text):
        raise BadValue("This is not valid Unicode text. Retype it.")
    return text


def read_value(field: Field, raw: object, notation: Notation = TYPED) -> Value:
    """The value of a cell, None if it is blank. A reference is still a name. Raises BadValue."""
    if is_blank(raw):
        return None
    if field.kind is Kind.TEXT or field.is_reference:
        return read_text(raw)
    if field.kind is Kind.OBJECTIVES:
        return _read_objectives(read_text(raw))
    if field.kind is Kind.CHOICE:
        if fold(text := read_text(raw)) not in field.choices:
            raise BadValue(
                f"{quoted(text)} is no {field.name}. Write {listed(field.choices, last='or')}."
            )
        return fold(text)
    if field.kind is Kind.FLOOR and isinstance(raw, str) and fold(raw) in _NO_FLOOR:
        return -math.inf
    if field.kind is Kind.FLAG:
        if fold(str(raw)) not in _FLAGS:
            raise BadValue(f"{quoted(str(raw))} is neither yes nor no. Write one of the two.")
        return _FLAGS[fold(str(raw))]
    return _within_range(field, _as_number(raw, notation), raw)


def read_numbers(texts: Sequence[str]) -> list[float | str]:
    """Cells from one spreadsheet, which settle each other's decimal mark.

    Each is a number if it plainly is one, and else stays as it is, for an edit to read or refuse.
    """
    notation = Notation.of(texts)

    def read(text: str) -> float | str:
        try:
            number = read_number(trimmed(text), notation)
        except BadValue:
            return text
        return Percentage(number.value).shown if number.percent else number.value

    return [read(text) for text in texts]


def _as_number(raw: object, notation: Notation) -> Number:
    if isinstance(raw, str):
        text = trimmed(raw)
        return Number(math.inf) if text.lower() in NO_LIMIT else read_number(text, notation)
    if isinstance(raw, datetime.date | datetime.time | datetime.timedelta):
        raise BadValue(f"This is the date {raw}. Format the cell as a number and retype it.")
    if isinstance(raw, bool) or not isinstance(raw, numbers.Real | Decimal) or raw != raw:
        raise BadValue(f"{quoted(str(raw))} is not a number. Type one, or leave the cell blank.")
    try:
        return Number(float(raw) + 0.0, isinstance(raw, Percentage))
    except OverflowError:
        raise BadValue("This number is too large. Enter a real one.") from None


def _is_no_limit(value: float) -> bool:
    return value >= INFINITY or value == PAPER_INFINITY


def _within_range(field: Field, number: Number, raw: object) -> float:
    value, kind = number.value, field.kind
    if number.percent and not field.ratio:
        fault = f"is a percentage, but {field.name} is not a ratio. Type the number itself"
        fault += ", in a cell that is formatted as a number" * isinstance(raw, Percentage)
    elif kind.no_limit and _is_no_limit(value if kind.no_limit > 0 else -value):
        return kind.no_limit
    elif value < 0 and not kind.is_signed:
        fault = f"is negative, which {field.name} never is. Enter {kind.value}"
    elif kind.no_limit and abs(value) >= INFINITY:
        fault = f"can never be met. For no limit, write {kind.no_limit}"
    elif abs(value) >= INFINITY:
        fault = "means no limit, which only a maximum can have. Enter a real number"
    elif kind is Kind.POSITIVE and value == 0:
        fault = f"will not do: {field.name} must be above 0. {field.help.rstrip('.')}"
    elif kind.is_whole and not value.is_integer():
        fault = f"is not a whole number, which {field.name} must be. Round it"
        fault += ", or use shorter periods" if field.measure is Measure.PERIODS else ""
    elif kind is Kind.SHARE and value > 1:
        fault = (
            f"is more than the whole. For {value:g} percent, write {value:g}% or {value / 100:g}"
        )
    elif kind is Kind.INTEREST and value <= -1:
        fault = "would lose all the money in one period. Enter a rate above -100%"
    elif kind is Kind.INTEREST and value >= 1 and not number.percent:
        fault = f"is ambiguous. For {value:g} percent a period, write {value:g}% or {value / 100:g}"
    else:
        return value
    raise BadValue(f"{_as_written(raw)} {fault}.")


def _read_objectives(text: str) -> str:
    names = fold(text).replace(",", " ").replace(";", " ").split()
    for name in names or [text]:
        if name not in OBJECTIVES:
            raise BadValue(no_such("objective", name, OBJECTIVES))
    return ", ".join(dict.fromkeys(names))


def write_value(field: Field, value: Value) -> Value:
    """The form in which a file holds the value, so that `read_value` gives it back exactly."""
    if value is None or isinstance(value, str):
        return value
    if field.kind is Kind.FLAG:
        return "yes" if value else "no"
    if field.kind is Kind.INTEREST and value >= 1:
        percent = Percentage(value).shown.removesuffix("%")
        return f"{percent}0%" if percent[-4:-3] == "." else f"{percent}%"  # 123.456 is ambiguous
    return str(value) if math.isinf(value) else value


def format_value(field: Field, value: Value) -> str:
    """The value as a person reads it."""
    if value is None:
        return "blank"
    if isinstance(value, str):
        return value
    if field.kind is Kind.FLAG:
        return "yes" if value else "no"
    if field.kind is Kind.INTEREST:
        return f"{format_number(100 * value, 10)}%"
    return format_number(value, 12)

"""Numbers as people and spreadsheets write them."""

import re
import unicodedata
from collections.abc import Iterable
from dataclasses import dataclass
from decimal import Decimal
from typing import NamedTuple

from millplan.common.wording import quoted
from millplan.schema.names import trimmed


class BadValue(ValueError):
    """Why a cell cannot be read, and the cure."""


class AmbiguousNumber(BadValue):
    """A number such as 1,234, whose value depends on a decimal mark that is not settled."""


@dataclass(frozen=True)
class Notation:
    """What the other numbers of a source say of its decimal mark, to settle 1,234 and 1.234."""

    marks: frozenset[str] = frozenset()
    trust_point: bool = True  # whether 1.234 is a little over 1 when nothing says otherwise
    doubt: str = "nothing else settles it"  # for the refusal of a number with two readings

    @classmethod
    def of(cls, texts: Iterable[str]) -> "Notation":
        return cls(frozenset(filter(None, map(decimal_mark_of, set(texts)))))


class Number(NamedTuple):
    value: float
    percent: bool = False


class Percentage(float):
    """A workbook's number that its sheet shows as a percentage: 0.05 for 5%."""

    @property
    def shown(self) -> str:
        return f"{Decimal(repr(float(self))).scaleb(2):f}%"


class _Parts(NamedTuple):
    negative: bool
    digits: str
    exponent: int
    percent: bool


_CODES = (
    r"USD|EUR|GBP|CHF|INR|JPY|CNY|CAD|AUD|SEK|NOK|DKK|PLN|CZK|BRL|Rs\.?|kr\.?|zł|Kč|[A-Z]{0,2}¤"
)
_NUMBER = re.compile(
    rf"(?P<sign>[-+])? ?(?:(?:{_CODES}) ?)?(?P<inner>[-+])? ?"
    r"(?P<digits>[0-9.,](?:[0-9.,' ]*[0-9.,])?)(?:[eE](?P<exponent>[-+]?[0-9]{1,3}))?"
    rf"(?P<trailing>-)? ?(?:(?P<percent>%)|{_CODES})?"
)
_BRACKETS = re.compile(r"(¤? ?)\((.*)\)( ?¤?)")
_ACCOUNTING_ZERO = re.compile(rf"(?:{_CODES}) ?-|- ?(?:{_CODES})")
_NO_CENTS = re.compile(r"(?<=[0-9][.,])--?")  # as in 300,- which is not negative
_LOOKALIKES = str.maketrans(dict.fromkeys("−–—", "-") | dict.fromkeys("’‘ʼ´`", "'"))
_LOOKALIKES |= {ord(char) + 0xFEE0: char for char in "0123456789.,-%"}  # full-width
_LONGEST = 100
_PLAIN = re.compile(r"[0-9]+|[0-9]{1,20}\.(?:[0-9]{1,2}|[0-9]{4,20})")  # 1.500 may be thousands


def _split(text: str) -> _Parts | None:
    if len(text) > _LONGEST:
        return None
    text = " ".join(trimmed(text).translate(_LOOKALIKES).split())
    text = "".join("¤" if unicodedata.category(char) == "Sc" else char for char in text)
    text = "0" if _ACCOUNTING_ZERO.fullmatch(text) else _NO_CENTS.sub("", text)
    bracketed = _BRACKETS.fullmatch(text)  # an accountant's minus
    found = _NUMBER.fullmatch("".join(bracketed.groups()).strip() if bracketed else text)
    if not found:
        return None
    signs = [
        sign for sign in (*found.group("sign", "inner", "trailing"), bracketed and "-") if sign
    ]
    if len(signs) > 1:
        return None
    return _Parts(
        signs == ["-"], found["digits"], int(found["exponent"] or 0), bool(found["percent"])
    )


def _grammar(mark: str, group: str) -> re.Pattern[str]:
    grouped = rf"[1-9][0-9]{{0,2}}(?P<gap>[{group}' ])[0-9]{{3}}(?:(?P=gap)[0-9]{{3}})*"
    lakhs = r"|[1-9][0-9]?(?:,[0-9]{2})+,[0-9]{3}" if group == "," else ""
    return re.compile(rf"(?P<whole>[0-9]*|{grouped}{lakhs})(?:[{mark}](?P<part>[0-9]*))?")


_GRAMMARS = {".": _grammar(".", ","), ",": _grammar(",", ".")}


def _readings(digits: str) -> dict[str, str]:
    """The digits in plain form, under each decimal mark that makes sense of them."""
    readings = {}
    for mark, grammar in _GRAMMARS.items():
        found = grammar.fullmatch(digits)
        if found and (found["whole"] or found["part"]):
            readings[mark] = f"{re.sub('[^0-9]', '', found['whole']) or 0}.{found['part'] or 0}"
    return readings


def possible_values(text: str) -> list[float]:
    """What the text comes to under either decimal mark: nothing, if it is not a number."""
    parts = _split(text)
    return [_scaled(each, parts) for each in _readings(parts.digits).values()] if parts else []


def decimal_mark_of(text: str) -> str | None:
    """The mark that a number shows its writer to use: a comma for 300,50 and for 1.200.000."""
    parts = _split(text) if "," in text or "." in text else None
    readings = _readings(parts.digits) if parts else {}
    return next(iter(readings)) if len(readings) == 1 else None


def _scaled(plain: str, parts: _Parts) -> float:
    size = float(Decimal(f"{plain}e{parts.exponent - 2 * parts.percent}"))
    return (-size if parts.negative else size) + 0.0


def _settle(text: str, readings: dict[str, str], notation: Notation) -> str:
    if len(set(readings.values())) == 1:
        return next(iter(readings.values()))
    if len(notation.marks) == 1:
        return readings[next(iter(notation.marks))]
    if not notation.marks and notation.trust_point and "," not in text:
        return readings["."]
    small, large = sorted(readings.values(), key=float)
    large = large.removesuffix(".0")
    raise AmbiguousNumber(
        f"{quoted(text)} could be {large} or {float(small):g}, and {notation.doubt}. Write {large} "
        f"without a separator, or {small}0 with four decimals."
    )


def read_number(text: str, notation: Notation) -> Number:
    if _PLAIN.fullmatch(text):
        return Number(float(text))
    parts = _split(text)
    readings = _readings(parts.digits) if parts else {}
    if not parts or not readings:
        raise BadValue(_why_not(text))
    return Number(_scaled(_settle(text, readings, notation), parts), parts.percent)


def _why_not(text: str) -> str:
    if text.startswith("#"):
        return f"{quoted(text)} is a spreadsheet's error. Mend the formula, or type the number."
    if text.startswith("="):
        return f"{quoted(text)} is a formula with no saved value. Type the number it gives."
    if text.strip("-–—") == "":
        return f"{quoted(text)} could mean 0 or nothing. Write 0, or leave the cell blank."
    return f"{quoted(text)} is not a number. Type one such as 1250.5, or leave the cell blank."

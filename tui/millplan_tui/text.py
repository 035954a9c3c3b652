"""Fitting text and numbers into character cells."""

import math
from collections.abc import Collection, Sequence
from itertools import groupby

from rich.cells import cell_len, chop_cells, set_cell_size

from millplan import STATEMENT, format_number, printable

TERM_LABELS = {name: term.label for name, term in STATEMENT.items()}
_COUNTED_UNITS = "hours hrs minutes days shifts tons tonnes pounds lbs litres liters units pieces"


def fit(text: str, width: int, right: bool = False) -> str:
    """Exactly `width` cells, cut with a sign if need be."""
    text = printable(text)
    spare = width - cell_len(text)
    if spare < 0:
        return set_cell_size(text, width - 1) + "…" if width > 0 else ""
    return " " * spare + text if right else text + " " * spare


def wrap(text: str, width: int) -> list[str]:
    lines = []
    for paragraph in text.split("\n"):
        indent = paragraph[: len(paragraph) - len(paragraph.lstrip(" "))][: width // 2]
        line = ""
        for word in printable(paragraph).lstrip(" ").split(" "):
            for piece in chop_cells(word, width - len(indent)) or [""]:
                if line and cell_len(f"{indent}{line} {piece}") > width:
                    lines.append(indent + line.rstrip())
                    line = ""
                line = f"{line} {piece}" if line else piece
        lines.append(indent + line)
    return lines


def money(value: float, decimals: int | None = None) -> str:
    """With cents, unless the sum is so large that they are noise."""
    if decimals is None:
        decimals = 2 if abs(value) < 1e6 else 0
    return f"{round(value, decimals) + 0.0:,.{decimals}f}"


def signed(value: float, digits: int = 6) -> str:
    text = format_number(value, digits)
    return text if text == "0" or value < 0 else f"+{text}"


def squeezed(value: float, width: int) -> str:
    """A number in at most `width` cells. It loses precision, never leading digits."""
    for digits in range(6, 1, -1):
        if len(text := format_number(value, digits)) <= width:
            return text
    if math.isinf(value):
        return "inf"
    for power, suffix in ((3, "k"), (6, "M"), (9, "G"), (12, "T")):
        scaled = value / 10**power
        for digits in (4, 3, 2) if 0.9995 <= abs(scaled) < 999.5 else ():
            if len(text := format_number(scaled, digits) + suffix) <= width:
                return text
    return text if len(text := f"{value:.1e}") <= width else "#" * width


def compact(value: float, width: int) -> str:
    """A number in `width` cells if that leaves two significant digits, and else a little wider."""
    for room in range(width, width + 3):
        text = squeezed(value, room)
        if "#" not in text and "e" not in text:
            return text
    return min(format_number(value, 2), f"{value:.1e}", key=len)


def rounded(value: float, digits: int) -> str:
    """To be taken in at a glance, such as 36.6k."""
    for size, suffix in ((1e6, "M"), (1e3, "k")):
        if abs(value) >= max(size, 1e4) * (1 - 0.5 / 10**digits):
            return format_number(value / size, digits) + suffix
    return format_number(value, digits)


def percent(value: float) -> str:
    """A whole one. Only what is complete is 100%."""
    whole = round(value)
    if whole == 100 and abs(value - 100) > 1e-4:
        whole += 1 if value > 100 else -1
    return f"{whole}%"


def one_of(units: str) -> str:
    """As it reads after "one more": hour for hours. Units that we do not know stay as typed."""
    return units[:-1] if units.casefold() in _COUNTED_UNITS.split() else units


def plural(count: int, noun: str) -> str:
    return f"{count:,} {noun}{'' if count == 1 else 's'}"


def runs_of(names: Sequence[str], chosen: Collection[str]) -> str:
    """The chosen names, with neighbours joined: "Jan to Mar, May"."""
    runs = (list(run) for is_chosen, run in groupby(names, set(chosen).__contains__) if is_chosen)
    return ", ".join(f"{run[0]} to {run[-1]}" if len(run) > 2 else ", ".join(run) for run in runs)

"""Numbers and names as people read them."""

import math
import re
from collections.abc import Iterable, Sequence
from itertools import groupby

NOISE = 1e-9
_UNPRINTABLE = re.compile("[\x00-\x1f\x7f-\x9f\u2028\u2029\u202a-\u202e\u2066-\u2069\ud800-\udfff]")


def format_number(value: float, digits: int = 6) -> str:
    """`digits` significant digits at most, but every digit before the point, with separators."""
    if math.isinf(value):
        return "no limit"
    if abs(value) < NOISE:
        return "0"
    decimals = max(0, digits - 1 - math.floor(math.log10(abs(value))))
    text = f"{value:,.{decimals}f}"
    return text.rstrip("0").rstrip(".") if decimals else text


def exact_number(value: float) -> str:
    """The shortest text that reads back as the same number."""
    return repr(float(value)).removesuffix(".0")


def printable(text: str) -> str:
    """The text with every character that a terminal would obey replaced by a question mark."""
    return _UNPRINTABLE.sub(lambda found: " " if found[0] in "\t\n\r" else "?", text)


def listed(items: Sequence[str], most: int = 6, last: str = "and") -> str:
    if len(items) > most:
        return f"{', '.join(items[: most - 1])} {last} {len(items) - most + 1} more"
    return f"{', '.join(items[:-1])} {last} {items[-1]}" if len(items) > 1 else "".join(items)


def with_article(noun: str) -> str:
    return f"{'an' if noun[:1] in 'aeiou' else 'a'} {noun}"


def how_often(count: float) -> str:
    return "once" if count == 1 else f"{format_number(count)} times"


def spans(names: Sequence[str], numbers: Iterable[int]) -> str:
    """Those of the names that have these numbers, in runs: "Jan to Mar and May"."""
    runs = []
    for _, group in groupby(enumerate(sorted(numbers)), lambda each: each[1] - each[0]):
        run = [names[number] for _, number in group]
        runs += [f"{run[0]} to {run[-1]}"] if len(run) > 2 else run
    return listed(runs)


def quoted(text: str, most: int = 200) -> str:
    """Any name fits whole: two long ones may differ only at the end."""
    return f'"{text}"' if len(text) <= most else f'"{text[:most]}..."'

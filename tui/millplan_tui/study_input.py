"""Reading what is typed for a study: the ends and steps of a sweep, and outlays."""

import re
from collections.abc import Sequence

from millplan import (
    Field,
    PlanError,
    read_numbers,
)


def read_end(text: str) -> tuple[float, bool]:
    """One end of a sweep, and whether it is a percentage."""
    (number,) = read_numbers([text.strip().removesuffix("%")])
    if isinstance(number, str):
        raise PlanError(
            f'"{text}" is not a number. Write one such as 450, or a change such as -20%.'
        )
    return (number / 100, True) if text.strip().endswith("%") else (number, False)


def read_ends(first: str, last: str, field: Field, table: str) -> tuple[float, float, bool]:
    """A sweep's ends, and whether they are changes.

    A percentage is a change, but for a ratio such as a yield it is a value unless it has a sign.
    """
    ends = [read_end(first), read_end(last)]
    kinds = {percent for value, percent in ends if value} or {ends[0][1] and ends[1][1]}
    if len(kinds) > 1:
        raise PlanError("Give both ends as values, or both as percentages.")
    signed = table != "settings" and any(each.strip()[0] in "+-−" for each in (first, last))
    return ends[0][0], ends[1][0], kinds.pop() and (signed or not field.ratio)


def steps(first: float, last: float, count: int) -> list[float]:
    """Both ends included."""
    size = max(abs(first), abs(last))
    values = [first + (last - first) * index / max(1, count - 1) for index in range(count)]
    return [float(f"{value:.14g}") if abs(value) > 1e-14 * size else 0.0 for value in values]


def read_outlays(texts: Sequence[str]) -> list[tuple[str, str | None]]:
    """AMOUNT or AMOUNT@TIME."""
    found = [re.fullmatch(r"([^@]*)(?:@(.*))?", text, re.DOTALL) for text in texts]
    return [(each[1].strip(), each[2]) for each in found if each and each.group().strip()]

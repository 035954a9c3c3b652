"""The lines of a template's form, and how what is typed on each is read."""

from collections.abc import Callable, Mapping, Sequence
from typing import Any, NamedTuple

from millplan import Data, PlanError, read_numbers
from millplan_tui.templates.refusals import refusal


def signed(text: str) -> float:
    (number,) = read_numbers([text])
    if isinstance(number, str) or abs(number) >= 1e20:
        raise PlanError(f'"{text}" is not a plain number. Type one such as 1500 or 2.5.')
    return number


def number(text: str) -> float:
    if (value := signed(text)) < 0:
        raise PlanError(f"{text} is below 0. Type its size alone.")
    return value


def weight(text: str) -> float:
    if not (value := signed(text)):
        raise PlanError("With 0 it would not count. Type another number, or press Esc.")
    return value


def whole(text: str) -> float:
    if not (value := number(text)).is_integer():
        raise PlanError(f"{text} is not a whole number. Round it.")
    return value


def fraction(text: str) -> float:
    """A bare number above 1 may be meant as a percentage or as a multiple, so it is refused."""
    if text.endswith("%"):
        return round(number(text[:-1].strip()) / 100, 12)
    if (value := number(text)) > 1:
        raise PlanError(
            f"Write {value:g}% for {value:g} percent, or {100 * value:g}% for {value:g} times."
        )
    return value


def period_of(data: Data) -> Callable[[str], str]:
    def period(text: str) -> str:
        if found := data.keys("times", time=text):
            return found[0][0]
        raise PlanError(
            f'There is no period "{text}". They run from {data.times[0]} to {data.times[-1]}.'
        )

    return period


class Line(NamedTuple):
    argument: str  # of the template's function
    label: str
    help: str
    read: Callable[[str], object] = number
    text: str = ""  # filled in at first
    needed: bool = False


def read_answers(lines: Sequence[Line], texts: Mapping[str, str]) -> dict[str, Any]:
    """The template's arguments. A blank line gives none."""
    answers = {}
    for line in lines:
        if text := texts[line.argument].strip():
            try:
                answers[line.argument] = line.read(text)
            except PlanError as error:
                raise refusal(line.argument, error.problems[0].message) from None
        elif line.needed:
            raise refusal(line.argument, f'Fill in "{line.label}".')
    return answers

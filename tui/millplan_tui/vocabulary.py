"""The model's messages name fields as files do. These put them in the words on the screen."""

import re
from collections.abc import Callable, Iterator
from dataclasses import replace

from millplan import RESULT_TABLES, TABLES, Data, Field, Place, PlanError, Problem, describe
from millplan_tui.text import plural

_FIELDS: list[Field] = [
    *(field for table in TABLES.values() for field in table.fields),
    *(field for table in RESULT_TABLES.values() for field in table.fields),
]
_LABELS = {name: name.replace("_", " ") for name in TABLES} | {f.name: f.label for f in _FIELDS}
# Quoted text is the user's own, and so is a file's name.
_QUOTED_OR_NAME = re.compile(
    r'"[^"\n]*"|(?<![\w/.-])(?:(?P<a>[Aa])n? )?(?P<name>[a-z]+(?:_[a-z]+)+)(?![\w/-]|\.\w)'
)
MOST_PROBLEMS = 500


def in_screen_words(text: str) -> str:
    """The text with "stock cost" for inv_cost, and so on."""
    return _QUOTED_OR_NAME.sub(_labelled, text)


def _labelled(found: re.Match[str]) -> str:
    label = _LABELS.get(found["name"])
    if label and found["a"]:
        return f"{found['a']}{'n' if label[0] in 'aeio' else ''} {label}"
    return label or found[0]


def file_name_of(field: Field) -> str:
    """The field's name in files and commands, unless that is just its label."""
    return "" if field.name == field.label.replace(" ", "_") else field.name


def glossary(is_shown: Callable[[Place], bool]) -> Iterator[tuple[str, str]]:
    """Each label on show that files and commands have another name for, and that name."""
    yield from dict.fromkeys(
        (field.label, field.name)
        for tables in (TABLES, RESULT_TABLES)
        for name in tables
        for field in tables[name].fields
        if file_name_of(field) and is_shown(Place(name, (), field.name))
    )


def cell_name(data: Data, place: Place) -> str:
    """Such as "Buy price of Coil in Feb"."""
    name = data.field(place).label.capitalize()
    if data.field(place).weighs:
        name = f"Weight of {describe(data, place)} in {place.key[0]}"
    elif place.key:
        name += f" of {data.title(place)}"
    if place.time:
        return f"{name} in {place.time}"
    return f"{name} in every period" if TABLES[place.table].timed else name


def refusal_text(error: PlanError, data: Data | None = None) -> str:
    """A problem in a file keeps the file's names and its row. One in an edit names its cell."""
    errors = [each for each in error.problems if each.severity == "error"]
    return "\n".join(_problem_text(each, data) for each in _once_for_all_periods(errors))


def _once_for_all_periods(problems: list[Problem]) -> Iterator[Problem]:
    """A row with periods across has the same fault in each of them."""
    alike: dict[object, list[Problem]] = {}
    for number, each in enumerate(problems):
        time = each.row and each.place and each.place.time
        parts = each.message.partition(f" in {time}")
        key = (each.table, each.row, parts[0], parts[2]) if time and parts[1] else number
        alike.setdefault(key, []).append(each)
    for first, *rest in list(alike.values())[:MOST_PROBLEMS]:
        if rest and first.place:
            when = f" in {first.place.time}"
            more = f"{when} and {plural(len(rest), 'more period')}"
            first = replace(first, message=first.message.replace(when, more, 1))
        yield first


def _problem_text(problem: Problem, data: Data | None) -> str:
    place = problem.place
    if problem.row or (problem.table and not (problem.field or place)):
        return str(problem)
    text = in_screen_words(problem.message)
    if data and place and place.field:
        names_cell = place.key and data.title(place) in text and data.field(place).label in text
        return text if names_cell else f"{cell_name(data, place)}: {text}"
    return text

"""Three cases from the low, likely and high values of some numbers."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import replace

from millplan.api.plan import Plan
from millplan.checks.diagnose import as_problems, new_faults
from millplan.common.wording import listed, quoted
from millplan.data.view import Data, refuse_if_for_costing
from millplan.edits.edit import Edit
from millplan.schema.problems import DataError, Place
from millplan.schema.tables import TABLES
from millplan.schema.values import read_numbers

LEVELS = ("low", "likely", "high")


def add_futures(
    plan: Plan,
    places: Sequence[Place],
    *,
    low: float | str,
    likely: float | str | None = None,
    high: float | str,
    start: str | None = None,
    name: str = "",
) -> list[str]:
    """Adds three cases on top of the one in use, as one edit, and returns their names.

    Each sets these numbers from the period `start` on, by default the first: to a value, or by a
    change such as "-20%". With no `likely`, that case keeps the present values. The places' own
    periods play no part. `name` goes before "low", "likely" and "high".
    """
    session, names = plan._session, [f"{name.strip()} {level}".strip() for level in LEVELS]
    with session.revising() as revision:
        view = Data(session.current())
        lines = dict.fromkeys(plan._known(each)._replace(time=None) for each in places)
        cells = {at: value for line in lines for at, value in _cells(view, line, start)}
        if not cells:
            raise DataError("Futures need a number that differs between them. Name one.")
        totals = []
        for case_name, level, given in zip(names, LEVELS, (low, likely, high), strict=True):
            case = revision.new_case(case_name, session.case)
            draft = revision.draft(case)
            edit = Edit(draft)
            for place, value in _values(view, cells, level, given).items():
                edit.put(place, value)
            if broken := as_problems(draft.data, new_faults(draft.start, draft.data), {}):
                raise DataError([replace(e, message=f"At {level}: {e.message}") for e in broken])
            revision.keep(case, draft)
            totals.append([Data(draft.data).cell(place).value for place in cells])
        if totals[0] == totals[1] == totals[2]:
            raise DataError("The three futures would be the same. Give other values.")
        session.commit(revision, f"Added cases {listed(names)}")
    return names


def _cells(view: Data, line: Place, start: str | None) -> Iterator[tuple[Place, float | None]]:
    """A market that is shut in some periods stays shut, and so does a link that is absent."""
    field = view.field(line)
    refuse_if_for_costing(field)
    table = TABLES.get(line.table)
    if not (table and table.timed and field.name in table.by_name) or field.is_text:
        raise DataError(
            f"{field.name} is not a number of the data that varies by period. Choose one that "
            "is, such as a price or a demand."
        )
    first = view.times.index(view.place("times", None, time=start).key[0]) if start else 0
    places = (line._replace(time=time) for time in view.times[first:])
    cells = {at: cell.value for at in places if (cell := view.cell(at)).origin != "absent"}
    has_any = any(each is not None for each in cells.values())
    for place, value in cells.items():
        if value is not None or not has_any:
            yield place, None if value is None else float(value)


def _values(
    view: Data, cells: dict[Place, float | None], level: str, given: float | str | None
) -> dict[Place, float | str]:
    """A percentage with a sign is a change. Without one it is a value, as a yield's may be."""
    text = "" if given is None else str(given).strip().replace("−", "-")
    is_ratio = any(view.field(at).ratio for at in cells)
    if not text or (text == "0%" and not is_ratio):
        return {}
    if text.endswith("%") and text[0] not in "+-" and not is_ratio:
        raise DataError(f"The {level} value {quoted(text)} needs a sign. Write +{text} or -{text}.")
    if text.startswith("+") and not text.endswith("%"):
        raise DataError(
            f"The {level} value {quoted(text)} could be a value or a change. Write the value with "
            "no +, or a change in percent, such as +20%."
        )
    if not (text.endswith("%") and text[0] in "+-"):
        return dict.fromkeys(cells, text if isinstance(given, str) else float(given or 0))
    (percent,) = read_numbers([text[1:-1].strip()])
    if isinstance(percent, str):
        raise DataError(f"The {level} value is {quoted(text)}. Write one such as 450, or -20%.")
    factor = 1 + (percent if text[0] == "+" else -percent) / 100
    numbers = {at: each for at, each in cells.items() if each is not None and math.isfinite(each)}
    if not numbers:
        raise DataError(f"There is no number to change by {text}. Give the {level} value itself.")
    return {place: float(f"{value * factor:.14g}") for place, value in numbers.items()}

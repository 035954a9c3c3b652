"""A conflict as a sentence."""

from collections.abc import Iterator, Mapping
from itertools import islice

import numpy as np

from millplan.common.wording import format_number
from millplan.data.snapshot import Snapshot
from millplan.data.view import Data, delays_in, field_at
from millplan.explain.phrases import limit_words, measured
from millplan.lp.builder import Model
from millplan.lp.locator import cell_behind
from millplan.results.explanation import Conflict, Finding
from millplan.schema.fields import Role
from millplan.schema.problems import Place
from millplan.solver.program import Point

MOST_NOTES = 8


def conflict_of(
    data: Snapshot, limits: Mapping[Place, float], minimal: bool, shortfall: float | None = None
) -> Conflict:
    least = {at: value for at, value in limits.items() if _role(at) in (Role.LOWER, Role.OPENING)}
    most = {place: value for place, value in limits.items() if place not in least}
    text = limit_words(data, least or most, capital=True)
    if least and most:
        text += f", but {limit_words(data, most)}."
    elif most or all(_role(place) is Role.OPENING for place in least):
        text += ", and the stock on hand can be neither used, sold nor stored."
    else:
        text += ", but what that takes cannot be bought, made or got rid of."
        text += "".join(f" A {field.name} may be the reason." for _, field in delays_in(data))
    if shortfall is not None and len(least) == 1:
        ((place, needed),) = least.items()
        if needed - shortfall > 1e-9 * needed:
            text += f" That allows only {measured(data, place, needed - shortfall, 6)}."
    if not minimal:
        text += " (Not minimal: some of these may play no part.)"
    findings = [
        Finding(place, value, f"{limit_words(data, {place: value}, capital=True)}.")
        for place, value in (least | most).items()
    ]
    return Conflict(text, tuple(findings), minimal)


def _role(place: Place) -> Role | None:
    return field_at(place)[1].role


def coefficient_notes(model: Model, elastic: Point | None) -> Iterator[Finding]:
    """A coefficient is never relaxed, but the user should hear of one that plays a part.

    It does if the proof uses its row, and that row is a limit or its variable is in use.
    """
    if elastic is None:
        return
    program, view = model.program, Data(model.data)
    for table, name, _, first, where in model.sources:
        field, span = table.by_name[name], slice(first, first + np.count_nonzero(where))
        if not (field.states and view.uses(table.name, name)):
            continue
        rows, in_use = program.rows[span], elastic.x[program.columns[span]] > 0
        is_limit = (program.row_lower < program.row_upper)[rows]
        entries = first + np.flatnonzero((elastic.duals[rows] != 0) & (in_use | is_limit))
        places = filter(None, (cell_behind(model, each) for each in entries.tolist()))
        typed = (each for each in places if view.cell(each).value != field.default)
        for place in islice(typed, MOST_NOTES):
            value = float(view.cell(place).value or 0.0)
            text = field.states.format(*place.key, amount=format_number(value))
            yield Finding(place, value, f"{text} in {place.time} ({name}).")

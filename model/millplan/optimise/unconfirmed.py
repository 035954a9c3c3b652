"""What to tell a planner whose plan could not be confirmed: the numbers that are too far apart."""

import numpy as np

from millplan.data.naming import title
from millplan.data.view import Data
from millplan.lp.builder import Model
from millplan.lp.locator import Locator, cell_behind
from millplan.lp.materials import opening_cell
from millplan.schema.families import BALANCE
from millplan.schema.problems import Place
from millplan.schema.tables import TABLES
from millplan.solver.outliers import Number, far_apart

CURE = (
    "Leave a maximum blank where it only means no limit, and enter 0 for a number that is too "
    "small to matter."
)
MOST_TRIED = 200


def sizes_too_far_apart(model: Model) -> str:
    pairs = []
    for own in (part.model for part in model.parts):
        for numbers in far_apart(own.program):
            ends = (_first_typed(own, each[:MOST_TRIED]) for each in (numbers, numbers[::-1]))
            pairs.append(" and ".join(dict.fromkeys(filter(None, ends))))
    named = "; ".join(dict.fromkeys(filter(None, pairs)))
    if not named:
        return "Solve again with --regenerate."
    return f"These numbers are too far in size from the rest: {named}. {CURE}"


def _first_typed(model: Model, numbers: list[Number]) -> str:
    view = Data(model.data)
    for number in numbers:
        place = _place_of(model, number)
        if place and isinstance(value := view.cell(place).value, float) and 0 < abs(value) < np.inf:
            when = f" in {place.time}" if place.time else ""
            return f"{place.field} of {title(TABLES[place.table], place.key)}{when} ({value:g})"
    return ""


def _place_of(model: Model, number: Number) -> Place | None:
    array, at = number
    if array == "values":
        return cell_behind(model, at)
    blocks = model.constraints if array.startswith("row") else model.variables
    locator = Locator(model, blocks.values())
    family = locator.locate(at)[0].family
    if family is BALANCE:
        return opening_cell(locator.place(at).key)
    fields = {"objective": family.price, "lower": family.low, "upper": family.high}
    name = fields[array.removeprefix("row_")]
    return locator.place(at, name) if name else None

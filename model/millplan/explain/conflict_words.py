"""A conflict as a sentence."""

from collections.abc import Iterator, Mapping

import numpy as np

from millplan.arrays import Floats
from millplan.data.snapshot import Snapshot
from millplan.data.view import Data
from millplan.explain.elastic import OPENING
from millplan.explain.phrases import limit_words, measured
from millplan.lp import families as f
from millplan.lp.builder import Model
from millplan.problems import Place
from millplan.results.explanation import Conflict, Finding
from millplan.results.listing import Locator
from millplan.wording import format_number

MOST_NOTES = 8
_RECIPES = {
    f.LEAST_CONTENT: ("min", "{2} must contain at least {value} of {3}"),
    f.MOST_CONTENT: ("max", "{2} may contain at most {value} of {3}"),
    f.LEAST_SHARE: ("min_share", "{2} must be at least {value} of {1}"),
    f.MOST_SHARE: ("max_share", "{2} may be at most {value} of {1}"),
}


def conflict_of(
    data: Snapshot, limits: Mapping[Place, float], minimal: bool, shortfall: float | None = None
) -> Conflict:
    least = {
        place: value
        for place, value in limits.items()
        if place.field == OPENING or (place.field or "").endswith("min")
    }
    most = {place: value for place, value in limits.items() if place not in least}
    text = limit_words(data, least or most, capital=True)
    if least and most:
        text += f", but {limit_words(data, most)}."
    elif most or all(place.field == OPENING for place in least):
        text += ", and the stock on hand can be neither used, sold nor stored."
    else:
        text += ", but what that takes cannot be bought, made or got rid of."
        text += " A lead_time may be the reason." * Data(data).uses("activities", "lead_time")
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


def recipe_notes(model: Model, duals: Floats | None) -> Iterator[Finding]:
    """A blend's specification is never relaxed, but the user should hear that it plays a part."""
    if duals is None or f.MIXED not in model.variables:
        return
    locator, view = Locator(model, model.constraints.values()), Data(model.data)
    for family, (field, words) in _RECIPES.items():
        block = model.constraints[family]
        for row in np.flatnonzero(duals[block.span])[:MOST_NOTES].tolist():
            at = locator.place(block.first + row, field)
            place = at if "share" in field else Place("compositions", at.key[2:], field, at.time)
            value = float(view.cell(place).value or 0.0)
            text = words.format(*at.key, value=format_number(value))
            yield Finding(place, value, f"A blend plays a part: {text} in {at.time} ({field}).")

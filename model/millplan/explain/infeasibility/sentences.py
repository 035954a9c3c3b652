"""A conflict as a sentence."""

from collections.abc import Iterator, Sequence
from itertools import islice

import numpy as np

from millplan.common.wording import format_number, with_article
from millplan.data.naming import line_of
from millplan.data.project_sentences import project_sentence
from millplan.data.rule_sentences import rule_sentence
from millplan.data.snapshot import Snapshot
from millplan.data.view import Data, field_at
from millplan.explain.infeasibility.conflict_search import ConflictFound
from millplan.explain.infeasibility.limits import GIVEN
from millplan.explain.phrases import limit_words, measured
from millplan.lp.builder import Model
from millplan.lp.locator import cell_behind
from millplan.results.explanation import Conflict, Finding
from millplan.schema.families import FAMILIES
from millplan.schema.fields import Measure, Role
from millplan.schema.problems import Place
from millplan.schema.tables import PROJECTS, RULES, TABLES
from millplan.solver.program import Point

MOST_NOTES = 8


def conflict_of(data: Snapshot, found: ConflictFound) -> Conflict:
    demands = {at: value for at, value in found.members.items() if at in found.demands}
    others = {at: value for at, value in found.members.items() if at not in demands}
    text = limit_words(data, demands or others, capital=True)
    if demands and others:
        text += f", but {limit_words(data, others, as_caps=True)}."
    elif not demands:
        text += ", and no plan can keep to that."
    elif all(map(_is_supply, demands)):
        text += ", and the stock on hand can be neither used, sold nor stored."
    else:
        text += ", but what that takes cannot be bought, made or got rid of."
        text += "".join(f" {each} may be the reason." for each in _delays(data))
    if found.shortfall is not None and len(demands) == 1:
        text += _what_is_possible(data, *next(iter(demands.items())), found.shortfall)
    if not found.minimal:
        text += " (Not minimal: some of these may play no part.)"
    findings = [
        Finding(
            place,
            None if field_at(place)[1].is_reference else value,
            f"{limit_words(data, {place: value}, capital=True)}.",
        )
        for place, value in (demands | others).items()
    ]
    return Conflict(text, tuple(findings), found.minimal)


def _is_supply(place: Place) -> bool:
    """Whether it is an amount of a material that is there whatever the plan does."""
    field = field_at(place)[1]
    if field.role not in GIVEN:
        return False
    lag = field.role is Role.OPENING
    return any(flow.lag == lag and flow.sign > 0 for flow in FAMILIES[field.of[0]].flows)


def _delays(data: Snapshot) -> list[str]:
    """The lead times and the like that the plan fills in, as in "A lead_time"."""
    view = Data(data)
    names = (
        with_article(field.name)
        for table in TABLES.values()
        for field in table.fields
        if field.measure is Measure.PERIODS
        and not field.condition
        and view.uses(table.name, field.name)
    )
    return [each.capitalize() for each in dict.fromkeys(names)]


def _what_is_possible(data: Snapshot, demand: Place, value: float, shortfall: float) -> str:
    field = field_at(demand)[1]
    is_maximum = field.role is Role.UPPER
    possible = value + shortfall if is_maximum else value - shortfall
    if abs(possible) <= 1e-9 * abs(value):
        if not field.kind.is_signed:
            return ""
        possible = 0.0
    words = "takes at least" if is_maximum else "allows only"
    return f" That {words} {measured(data, demand, possible, 6)}."


def record_notes(data: Snapshot, members: Sequence[Place]) -> Iterator[Finding]:
    """Each rule and project among the members, read back in full."""
    for records, sentence in ((RULES, rule_sentence), (PROJECTS, project_sentence)):
        keys = (each.key for each in members if field_at(each)[0].keys == records.keys)
        for key in islice(dict.fromkeys(keys), MOST_NOTES):
            (record,) = line_of(data, records, key) or ()
            text = f"The {records.noun} {key[0]}: {sentence(data, int(record))}"
            yield Finding(Place(records.name, key), None, text)


def coefficient_notes(model: Model, elastic: Point | None) -> Iterator[Finding]:
    """A coefficient is never relaxed, but the user should hear of one that plays a part.

    It does if the proof uses its row, and that row is a limit or its variable is in use.
    """
    if elastic is None:
        return
    program, view = model.program, Data(model.data)
    for table, name, _, first, where in model.sources:
        field, span = table.by_name[name], slice(first, first + np.count_nonzero(where))
        is_note = field.states and field.role is Role.COEFFICIENT and not field.condition
        if not (is_note and view.uses(table.name, name)):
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

"""Commitments: decisions that are held at a value, each matched with the quantity that it fixes."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from millplan.common.arrays import Floats, Indices, matching
from millplan.common.wording import listed
from millplan.data.naming import names_of, time_names
from millplan.data.snapshot import Snapshot
from millplan.schema.families import COMMITTED, Family
from millplan.schema.fields import Role
from millplan.schema.problems import DataError, Place
from millplan.schema.results import result_column


def commitment_column(decision: Family) -> tuple[str, str]:
    """The table and the field that hold a decision's committed values."""
    return COMMITTED[decision].table.name, COMMITTED[decision].field(Role.FIXED)


_DECISIONS = {
    column(each): each for each in COMMITTED for column in (result_column, commitment_column)
}


class Committed(NamedTuple):
    """The commitments on one family of decisions, by the lines of their own table."""

    decision: Family
    lines: Indices  # of the decision's table, or -1 where that has no such line
    values: Floats  # also by period, and NaN where nothing is committed


def committed_in(data: Snapshot) -> Iterator[Committed]:
    for decision, rows in COMMITTED.items():
        field = rows.field(Role.FIXED)
        if data.rows[rows.table] and (own := data.arrays(rows.table)).uses(field):
            lines = matching(data.arrays(decision.table).keys, own.keys)
            yield Committed(decision, lines, own[field])


def committed_values(data: Snapshot, decision: Family) -> Floats:
    """By line of the decision's own table, and period. NaN where it is free."""
    found = np.full(data.arrays(decision.table).shape, np.nan)
    for _, lines, values in (each for each in committed_in(data) if each.decision is decision):
        found[lines[lines >= 0]] = values[lines >= 0]
    return found


def all_commitments(data: Snapshot) -> dict[Place, float]:
    """Each committed value, by the cell of the results that it fixes."""
    found, times = {}, time_names(data)
    for decision, _, values in committed_in(data):
        own, (table, column) = COMMITTED[decision].table, result_column(decision)
        for line, by_period in zip(data.lines(own), values.tolist(), strict=True):
            names = names_of(data, own, line)
            for time, value in zip(times, by_period, strict=True):
                if value == value:
                    found[Place(table, names, column, time)] = value
    return found


def decision_at(place: Place) -> Family | None:
    """The decision of a cell of the results, or of a commitment's own cell."""
    return _DECISIONS.get((place.table, place.field or ""))


def required_decision(place: Place) -> Family:
    if decision := decision_at(place):
        return decision
    choices = listed([" ".join(result_column(each)) for each in COMMITTED], len(COMMITTED), "or")
    raise DataError(
        f"{place.field or place.table} is not a decision of the plan, so it cannot be committed. "
        f"The decisions are {choices}."
    )


def commitment_cell(place: Place) -> Place:
    """The cell of the data that commits a decision."""
    table, field = commitment_column(required_decision(place))
    return place._replace(table=table, field=field)


def decision_cell(place: Place) -> Place:
    """The cell of the results that a commitment fixes."""
    table, column = result_column(required_decision(place))
    return place._replace(table=table, field=column)

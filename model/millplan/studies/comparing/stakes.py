"""Roughly how much money a change of the data touches, by which changes in any units are ranked."""

from collections.abc import Sequence

import numpy as np

from millplan.common.arrays import Floats
from millplan.data.rows import RowKey
from millplan.schema.families import FAMILIES, Family
from millplan.schema.fields import Field, Measure, Role
from millplan.studies.comparing.plan_changes import PlanPair

_AMOUNTS = (Measure.FLOW, Measure.STOCK, Measure.EVENTS, Measure.TOTAL)


def relative_change(old: Floats, new: Floats) -> Floats:
    """As a part of the larger value. To or from a blank or no limit it is 1."""
    with np.errstate(invalid="ignore"):
        return np.nan_to_num(abs(new - old) / np.maximum(abs(old), abs(new)), nan=1.0)


def stakes(
    pair: PlanPair, field: Field, keys: Sequence[RowKey], old: Floats, new: Floats
) -> Floats:
    """For a field's values, by the new plan's keys and by shared period. A record's have one."""
    found = np.zeros((len(keys), len(pair.matching.times)))
    families = () if field.is_reference else (_quantity_of(FAMILIES[name]) for name in field.of)
    for family in filter(None, families):
        line_of, parts = pair.matching.new.arrays(family.table).line_of, len(family.table.keys)
        lines = np.array([line_of.get(key[:parts], -1) for key in keys], np.intp)
        known = lines >= 0
        was, now, worth = (each[lines[known]] for each in pair.quantities(family)[:3])
        own = _money(field, old[known], new[known], was, now, worth)
        found[known] = np.fmax(found[known], own)
    return found[:, :1] if field.role is Role.OPENING else found


def _quantity_of(family: Family) -> Family | None:
    """The result that the family is, or helps to model."""
    if family.part_of:
        return _quantity_of(family.part_of)
    return family if family.result else None


def _money(
    field: Field, old: Floats, new: Floats, was: Floats, now: Floats, worth: Floats
) -> Floats:
    """`was` and `now` are the planned quantities that the field bears on."""
    reach = np.maximum(abs(was), abs(now))
    if field.role is Role.PRICE:
        moved = abs(np.nan_to_num(new) - np.nan_to_num(old))
        money = moved * (reach if "/" in field.unit else reach > 0)
    elif field.role in (Role.OPENING, Role.GIVEN):
        money = abs(new - old) * worth
    elif field.measure in _AMOUNTS:  # a limit counts only as far as either plan goes
        old, new = np.where(np.isnan(old), was, old), np.where(np.isnan(new), now, new)
        money = abs(new.clip(-reach, reach) - old.clip(-reach, reach)) * worth
    else:
        money = relative_change(old, new) * reach * worth
    return np.asarray(money)

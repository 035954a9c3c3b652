"""A material's balance in a plan, flow by flow."""

from collections.abc import Callable
from typing import NamedTuple

from millplan.data.view import Data
from millplan.schema.families import FLOWS, Family, Flow
from millplan.schema.fields import Measure, Role
from millplan.schema.problems import Place
from millplan.schema.results import result_column
from millplan.schema.tables import MATERIALS


class MaterialFlow(NamedTuple):
    """One source (`sign` 1) or use (-1) of a material, such as "made" by the party "Caster"."""

    sign: int
    party: str
    label: str
    help: str
    quantity: Place  # the result that it comes from
    adds_up: bool  # whether its total over the periods means anything
    amounts: dict[str, float | None]  # by period


def material_flows(
    data: Data, value_at: Callable[[Place], float | None], material: str
) -> list[MaterialFlow]:
    (material,) = data.place(MATERIALS.name, None, material=material).key

    def amount(family: Family, flow: Flow, quantity: Place, period: int) -> float | None:
        if period < 0:
            opening = Place(MATERIALS.name, quantity.key, family.field(Role.OPENING))
            return 0.0 if flow.times else float(data.cell(opening).value or 0.0)
        value = value_at(at := quantity._replace(time=data.times[period]))
        if value and flow.times:
            factor = data.cell(at._replace(table=family.table.name, field=flow.times)).value
            return value * factor if isinstance(factor, float) else None
        return value

    found = []
    for family, flow in sorted(FLOWS, key=lambda each: (-each[1].sign, -each[1].lag)):
        table, (results, column), factor = family.table, result_column(family), flow.times
        if factor and table.by_name[factor].advanced and not data.uses(table.name, factor):
            continue
        if not data.uses(results, column):
            continue
        adds_up = family.measure is Measure.FLOW or bool(factor)
        for key in data.keys(table.name, **{flow.key: material}):
            party = family.party or key[1 - table.key_columns.index(flow.key)]
            place, help = Place(results, key, column), flow.help.format(material, party)
            amounts = {
                time: amount(family, flow, place, period - flow.lag)
                for period, time in enumerate(data.times)
            }
            if flow.delay and data.uses(table.name, flow.delay):
                amounts = _delayed(data, Place(table.name, key, flow.delay), amounts)
            found.append(MaterialFlow(flow.sign, party, flow.label, help, place, adds_up, amounts))
    return found


def _delayed(data: Data, delay: Place, amounts: dict[str, float | None]) -> dict[str, float | None]:
    """The amounts in the periods in which they arrive."""
    arriving: dict[str, float | None] = dict.fromkeys(amounts, 0.0)
    for period, (time, amount) in enumerate(amounts.items()):
        later = period + int(data.cell(delay._replace(time=time)).value or 0)
        for arrival in data.times[later : later + 1]:
            arriving[arrival] = (arriving[arrival] or 0.0) + (amount or 0.0)
    return arriving

"""Commitments to what the data no longer allows at all, such as a purchase with no price."""

from collections.abc import Iterator

from millplan.checks.fault import Fault
from millplan.common.wording import format_number, how_often
from millplan.data.commitments import committed_in, required_decision
from millplan.data.snapshot import Snapshot
from millplan.data.view import Data, unit_at
from millplan.lp.commitments import rows_without_a_decision
from millplan.lp.facilities import why_capacities_are_hard
from millplan.lp.generate import generate
from millplan.lp.locator import Locator
from millplan.schema.families import VENDORED
from millplan.schema.fields import Role
from millplan.schema.problems import Place


def commitment_warnings(data: Snapshot) -> Iterator[Fault]:
    if not any(committed_in(data)):
        return
    model = generate(data)
    locator = Locator(model, model.constraints.values())
    for row in rows_without_a_decision(model).tolist():
        block, line, period = locator.locate(row)
        table, name = block.family.table, block.family.field(Role.FIXED)
        place, value = locator.place(row, name), float(model.program.row_lower[row])
        amount = f"{format_number(value)} {unit_at(data, place)}".rstrip()
        promise = table.by_name[name].states.format(
            *place.key, amount=amount, times=how_often(value)
        )
        message = (
            f"The plan is committed to {promise} in {place.time}, but {_obstacle(data, place)}. "
            "There is no plan until that is mended, or the commitment is released."
        )
        key = (*data.lines(table)[line], data.times[period])
        yield Fault(table, key, name, message, severity="warning")


def _obstacle(data: Snapshot, commitment: Place) -> str:
    decision = required_decision(commitment)
    own = commitment._replace(table=decision.table.name, field=decision.price or None)
    value, origin = Data(data).cell(own)
    if origin == "absent":
        return f"there is no such {decision.table.noun} then"
    if value is None:
        return f"it has no {decision.price} then"
    hard = why_capacities_are_hard(data) if decision is VENDORED else ""
    return hard or decision.absent or "that is not possible then"

"""What moves material between pools: purchases, sales, conversions and stock, from their flows.

A step takes its inputs at their pools' cost, adds its charges, and hands the sum to its outputs.
"""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from millplan.common.arrays import Floats, Indices, Mask
from millplan.lp.flows import arrival_periods, outflow
from millplan.results.costing.charges import OPENING_STOCK, Accounts, Charge
from millplan.schema import families as f
from millplan.schema.families import Family, Flow
from millplan.schema.fields import Role
from millplan.schema.tables import MATERIALS, OPENING_COST
from millplan.solver.verify import ROUNDING


class Input(NamedTuple):
    """Rows of materials that steps take, by period."""

    line: Indices  # the step of each row
    material: Indices
    quantity: Floats


class Output(NamedTuple):
    """Rows of materials that steps give, by the period of the step."""

    label: str
    line: Indices
    material: Indices
    quantity: Floats
    arrival: Indices  # the period in which it arrives, which may be after the last
    share: Floats  # of the step's cost
    fixed: Charge | None = None  # what it is valued at, in place of a share


@dataclass(frozen=True, eq=False)
class Steps:
    """A step for each line of a family's table and each period. Opening stock has no family."""

    family: Family | None
    shape: tuple[int, int]
    inputs: list[Input]
    outputs: list[Output]
    charges: list[Charge]


def opening_steps(accounts: Accounts) -> Steps:
    materials = accounts.data.records[MATERIALS.name]
    quantity = np.zeros(shape := accounts.data.arrays(f.INVENTORY.table).shape)
    quantity[:, 0] = materials.column(f.INVENTORY.field(Role.OPENING))
    lines, periods = np.arange(shape[0]), np.indices(shape)[1]
    output = Output(OPENING_STOCK.name, lines, lines, quantity, periods, np.sign(quantity))
    return Steps(None, shape, [], [output], [_already_paid(accounts, quantity)])


def _already_paid(accounts: Accounts, quantity: Floats) -> Charge:
    """What opening stock or receipts have cost."""
    cost = accounts.data.records[MATERIALS.name].column(OPENING_COST.name)[:, None]
    source = accounts.source_numbers(f.INVENTORY, OPENING_STOCK)
    return Charge(OPENING_COST.label, source, quantity * cost)


def flow_steps(accounts: Accounts, family: Family) -> Steps:
    """The steps of a family that declares its flows."""
    data, level = accounts.data, accounts.delivered if family is f.SOLD else accounts.values(family)
    own, lines = data.arrays(family.table), np.arange(len(level))

    def moved(flow: Flow) -> tuple[Indices, Floats]:
        factor = own[flow.times] if flow.times else 1.0
        return data.line_numbers(family.table, flow.key), level * factor

    inputs = [Input(lines, *moved(each)) for each in family.flows if each.sign < 0 and not each.lag]
    outputs = []
    for flow in (each for each in family.flows if each.sign > 0):
        material, sent = moved(flow)
        # What is lost on the way takes its part of the cost with it.
        arrives = -level * outflow(data, family, flow.key, flow.lag)
        arrival = arrival_periods(data, family, flow)
        label = "from stock" if family is f.INVENTORY else flow.label
        outputs.append(Output(label, lines, material, arrives, arrival, ratio(arrives, sent)))
    charges = accounts.charges(family) if family.term in f.PRODUCT_COSTS else []
    if family is f.RECEIVED:
        charges = [_already_paid(accounts, level)]
    return Steps(family, own.shape, inputs, outputs, charges)


def ratio(part: Floats, whole: Floats, empty: float = 0.0) -> Floats:
    """`empty` where the whole is not above 0."""
    quotient: Floats = np.divide(part, whole, out=np.full(part.shape, empty), where=whole > 0)
    return quotient


def is_noise(quantities: Floats) -> Mask:
    """Where a line's quantity is nothing beside its largest, in whatever unit it is measured."""
    noise: Mask = quantities <= ROUNDING * quantities.max(axis=1, keepdims=True)
    return noise


def line_sums(lines: Indices, amounts: Floats, count: int) -> Floats:
    """The rows of `amounts`, added up into `count` lines."""
    totals = np.zeros((count, amounts.shape[1]))
    np.add.at(totals, lines, amounts)
    return totals

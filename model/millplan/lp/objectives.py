"""What can be optimised, each as a coefficient for every variable."""

import numpy as np

from millplan.common.arrays import Floats
from millplan.data.snapshot import Snapshot
from millplan.lp.builder import Model
from millplan.lp.facilities import TAKE_CAPACITY, capacity_taken
from millplan.schema import families as f
from millplan.schema.tables import FACILITY_TIMES

MINIMISED = ("cost",)


def priorities(data: Snapshot) -> list[str]:
    """Profit always breaks the last tie."""
    return list(dict.fromkeys([*data.setting("objective").split(", "), "profit"]))


def priorities_of(model: Model) -> list[str]:
    return list(model.objectives or priorities(model.data))


def sign_of(name: str) -> float:
    """What turns a measure, such as cost or expected cost, into something to maximise, and back."""
    return -1.0 if name.endswith(MINIMISED) else 1.0


def to_maximise(model: Model, name: str) -> Floats:
    if model.objectives:
        return model.objectives[name]
    vector = np.zeros(model.program.width)
    if name == "production":
        vector[model.variables[f.SOLD].span] = 1.0
    elif name == "utilization":
        data = model.data
        for family in TAKE_CAPACITY:
            if block := model.variables.get(family):
                shares = capacity_shares(data)[data.line_numbers(family.table, "facility")]
                vector[block.span] = (shares * capacity_taken(data, family))[block.where]
    else:
        weights = model.data.weights()
        for block, price in model.charges:
            earns = block.family.term is f.REVENUE
            if name == "profit" or earns == (name == "revenue"):
                vector[block.span] += (price * (weights if earns else -weights))[block.where]
    return vector


def capacity_shares(data: Snapshot) -> Floats:
    """What a unit of each capacity in use adds to the mean utilization."""
    most = data.arrays(FACILITY_TIMES)["cap_max"]
    counts = np.isfinite(most) & (most > 0)
    shares: Floats = counts / (np.where(counts, most, 1.0) * max(1, np.count_nonzero(counts)))
    return shares

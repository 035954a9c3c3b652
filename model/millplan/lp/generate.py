"""The one formulation. An update generates it again and sends the solver what differs."""

from dataclasses import replace

from millplan.data.snapshot import Snapshot
from millplan.lp import (
    backlog,
    blends,
    changeovers,
    commitments,
    facilities,
    materials,
    objectives,
    orders,
    projects,
    rules,
    runs,
    shelf_life,
    storage,
    tiers,
)
from millplan.lp.builder import Builder, Model

STEPS = (
    materials.add_balances,
    materials.add_materials,
    facilities.add_activities,
    facilities.add_inputs,
    facilities.add_outputs,
    facilities.add_capacities,
    storage.add_storage,
    # These add nothing to a plant that does not use them.
    materials.add_closing_stock,
    blends.add_blends,
    runs.add_runs,
    changeovers.add_changeovers,
    tiers.add_tiers,
    orders.add_receipts,
    orders.add_orders,
    backlog.add_shortages,
    backlog.add_backlog,
    shelf_life.add_shelf_lives,
    projects.add_projects,
    rules.add_rules,
    commitments.add_commitments,
)


def generate(data: Snapshot) -> Model:
    """The data must have passed the checks."""
    lp = Builder(data)
    for step in STEPS:
        step(lp, data)
    model, measure = lp.finish(), objectives.priorities(data)[0]
    program = replace(model.program, objective=objectives.to_maximise(model, measure))
    return replace(model, program=program, measure=measure)

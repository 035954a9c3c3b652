"""Purchases that come early by chance: where stock is free to keep, many plans earn the same."""

import numpy as np

from millplan.common.arrays import Mask
from millplan.data.view import uses
from millplan.results.plan_tables.solved_plan import SAME, SolvedPlan
from millplan.schema import families as f
from millplan.schema.tables import PRICE_TIERS, RULES, TABLES


def bought_early(plan: SolvedPlan) -> Mask:
    """Where some of a purchase is only stored, and could be made a period later at no cost.

    None is named where whole numbers, lead times, tiers, rules or promises may be the reason.
    """
    bought, stock = plan.values(f.BOUGHT), plan.values(f.INVENTORY)
    early = np.zeros(bought.shape, bool)
    if _has_other_reasons(plan):
        return early
    price = plan.field(f.BOUGHT, f.BOUGHT.price) * plan.weights
    could_wait = (
        (bought > plan.field(f.BOUGHT, f.BOUGHT.low) * (1 + SAME))
        & (stock > plan.field(f.INVENTORY, f.INVENTORY.low) + SAME * bought)
        & (plan.field(f.INVENTORY, f.INVENTORY.price) == 0)
    )
    has_room = bought < plan.maximum(f.BOUGHT) * (1 - SAME)
    early[:, :-1] = could_wait[:, :-1] & has_room[:, 1:] & (price[:, :-1] == price[:, 1:])
    return early


def _has_other_reasons(plan: SolvedPlan) -> bool:
    outcome, data = plan.outcome, plan.data
    tables = [RULES, PRICE_TIERS, *(each for each in TABLES.values() if each.holds_commitments)]
    return (
        outcome.gap is not None
        or outcome.steadiness is not None
        or any(uses(data, each) for each in tables)
        or uses(data, f.BOUGHT.table, f.BOUGHT.flows[0].delay)
        or uses(data, f.STORAGE_CAPACITY.table, f.STORAGE_CAPACITY.low)
    )

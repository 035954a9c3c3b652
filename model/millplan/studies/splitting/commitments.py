"""Commitments in a split period. An amount is divided evenly, as a limit is, where it can be."""

import numpy as np

from millplan.common.arrays import Mask
from millplan.common.wording import listed
from millplan.data.commitments import committed_in
from millplan.data.naming import title_of
from millplan.data.rows import EVERY
from millplan.lp.lots import counted
from millplan.schema.families import BOUGHT, COMMITTED, LOTS, STARTS, Family
from millplan.schema.fields import Role
from millplan.studies.splitting.orders import ordered_for_later
from millplan.studies.splitting.split import Split


def divide_commitments(split: Split) -> None:
    """Starts, and orders that arrive later, need none: the new plan has them as solved."""
    data, dropped = split.data, []
    for decision, lines, values in committed_in(data):
        table, field = COMMITTED[decision].table, COMMITTED[decision].field(Role.FIXED)
        as_solved = np.full(len(data.lines(decision.table)), decision is STARTS)
        if decision is BOUGHT:
            as_solved = ordered_for_later(split)
        in_lots = _comes_in_lots(split, decision)
        amounts = values[:, split.period].tolist()
        for key, line, amount in zip(data.lines(table), lines.tolist(), amounts, strict=True):
            is_lumpy = amount > 0 and in_lots[line] and (split.into > 1 or decision.whole)
            if line < 0 or as_solved[line] or is_lumpy:
                if split.draft.get(table, (*key, EVERY)) is not None:
                    split.set(table, key, {field: None})
                if is_lumpy and not as_solved[line]:
                    dropped.append(title_of(data, table, key))
    if dropped:
        split.notes.append(
            f"What is committed for {listed(list(dict.fromkeys(dropped)))} comes in whole batches, "
            "runs or changes, so it cannot be divided evenly. It is not committed in the new plan."
        )


def _comes_in_lots(split: Split, decision: Family) -> Mask:
    """For each line of the decision's table, in the period."""
    data, quantity = split.data, decision.part_of or decision
    if quantity not in LOTS:
        return np.full(len(data.lines(decision.table)), decision.whole)
    lots = LOTS[quantity]
    lumpy: Mask = (counted(data, lots) | data.arrays(quantity.table).has(lots.batch_field))[
        :, split.period
    ]
    if quantity is decision:
        return lumpy
    return lumpy[data.line_numbers(decision.table, quantity.table.keys[0].column)]

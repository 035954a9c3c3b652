"""The stock and the backlog with which a split period opens and closes."""

import numpy as np

from millplan.common.arrays import Floats
from millplan.common.wording import format_number
from millplan.data.naming import names_of
from millplan.lp.shelf_life import shelf_lives
from millplan.results.costing.plan_costs import cost_plan
from millplan.schema import tables
from millplan.schema.families import BACKLOG, BOUGHT, CLOSING, INVENTORY, RECEIVED
from millplan.schema.fields import Role
from millplan.studies.closing_state import handed_on, solved
from millplan.studies.splitting.orders import orders_arriving
from millplan.studies.splitting.split import Split

_MARKET, _RECEIPT = tables.MATERIAL_TIMES, RECEIVED.field(Role.GIVEN)


def open_stock(split: Split) -> None:
    """Opens with what the period before leaves, and expects what was ordered earlier."""
    data, before = split.data, split.period - 1
    if before < 0:
        return
    market, materials = data.arrays(_MARKET), data.records[tables.MATERIALS.name]
    stock = handed_on(data, split.result._outcome, INVENTORY, before)
    receipts, ordered = market[_RECEIPT][:, split.period], orders_arriving(split)
    # The new plan has one unit cost for all of these, so it is their mean.
    worth = stock * np.nan_to_num(cost_plan(data, split.result._outcome).unit_cost[:, before])
    worth += receipts * materials.column(tables.OPENING_COST.name)
    worth += orders_arriving(split, np.nan_to_num(market[BOUGHT.price]))
    amounts = stock + receipts + ordered
    opening = {
        INVENTORY.field(Role.OPENING): stock,
        tables.OPENING_COST.name: worth / np.where(amounts > 0, amounts, np.inf),
        BACKLOG.field(Role.OPENING): _owed(split, before),
    }
    for line, key in enumerate(market.lines):
        values = {name: float(each[line]) or None for name, each in opening.items()}
        split.set(tables.MATERIALS, key, dict(values))
        if ordered[line]:
            split.set(_MARKET, key, {_RECEIPT: float(receipts[line] + ordered[line]) / split.into})
    if aged := split.titles(_MARKET, (shelf_lives(data)[:, 0] > 1) & (stock > 0)):
        split.notes.append(
            f"The age of the opening stock of {aged} is not kept, so none of it expires in the "
            "new plan."
        )


def close_stock(split: Split) -> None:
    """Closes with at least the long plan's stock."""
    data, market = split.data, split.data.arrays(_MARKET)
    stock = solved(data, split.result._outcome, INVENTORY)
    housed = {line[1] for line in split.draft.data.lines(tables.STORAGE_MATERIALS)}
    homeless = {line[1] for line in data.lines(tables.STORAGE_MATERIALS)} - housed
    for line, key in enumerate(market.lines):
        closing = float(stock[line, split.period])
        if split.period < len(data.times) - 1:  # it is for the long plan's end
            split.set(tables.MATERIALS, key, {CLOSING.low: None})
        if key[0] in homeless:  # listed in other periods only, so it cannot be held in this one
            split.set(_MARKET, key, {INVENTORY.high: 0.0})
        elif closing > market[INVENTORY.low][line, split.period]:
            split.set(_MARKET, key, {INVENTORY.low: closing}, split.parts[-1])


def work_off_backlog(split: Split) -> None:
    """What is owed at the start has the whole period to be delivered in, as in the long plan.

    No plan may owe anything at its end, so a receipt stands for the deliveries that come later.
    """
    opening, closing = _owed(split, split.period - 1), _owed(split, split.period)
    market = split.data.arrays(_MARKET)
    for line in np.flatnonzero((opening > 0) | (closing > 0)).tolist():
        key, may_owe = market.lines[line], market.has(BACKLOG.price)[line, split.period]
        allowed = market[BACKLOG.high][line, split.period] if may_owe else 0.0
        if opening[line] > allowed and split.into > 1:
            price = {} if may_owe else {BACKLOG.price: 0.0}
            split.set(_MARKET, key, {BACKLOG.high: float(allowed), **price})
            steady = np.linspace(opening[line], closing[line], split.into + 1)[1:].tolist()
            for part, owed in zip(split.parts, steady, strict=True):
                if owed > allowed:
                    split.set(_MARKET, key, {BACKLOG.high: owed}, part)
        if closing[line]:
            usual = market[_RECEIPT][line, split.period] + orders_arriving(split)[line]
            receipt = float(usual / split.into + closing[line])
            split.set(_MARKET, key, {_RECEIPT: receipt}, split.parts[-1])
            split.notes.append(
                f"{format_number(closing[line])} of {names_of(split.data, _MARKET, key)[0]} is "
                f"still owed when {split.name} ends. The new plan cannot owe at its end, so a "
                "receipt in its last period stands for that, at no penalty."
            )


def _owed(split: Split, period: int) -> Floats:
    """At the end of a period of the long plan. Period -1 is its start."""
    if period < 0:
        return split.data.records[tables.MATERIALS.name].column(BACKLOG.field(Role.OPENING))
    return handed_on(split.data, split.result._outcome, BACKLOG, period)

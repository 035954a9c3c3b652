"""The warnings that only a solved plan can give."""

from collections.abc import Iterator

import numpy as np

from millplan.checks.warnings.grouping import MOST_OF_A_KIND
from millplan.common.wording import format_number, listed, spans
from millplan.data.naming import place_of, time_names, title_of
from millplan.data.snapshot import Snapshot
from millplan.results.lossy_loops import lossy_loops
from millplan.results.outcome import Outcome, values_of
from millplan.schema import families as f
from millplan.schema.problems import Problem


def plan_warnings(data: Snapshot, outcome: Outcome) -> Iterator[Problem]:
    if outcome.tables and outcome.fingerprint == data.fingerprint:
        yield from _vanished(data, outcome)
        yield from _buried(data, outcome)


def _vanished(data: Snapshot, outcome: Outcome) -> Iterator[Problem]:
    """A loop that loses material is another way round a disposal fee."""
    loops = lossy_loops(data, outcome.tables)
    for number, loop in enumerate(loops[:MOST_OF_A_KIND], 1):
        lost = listed([_amount_of(data, *each) for each in loop.lost.items()])
        steps = listed([title_of(data, table, key) for table, key in loop.steps])
        message = (
            f"The plan makes {lost} vanish in {spans(time_names(data), loop.periods)}, in a loop "
            f"that makes nothing: {steps}. Remove a step, or give it its true cost. To dump a "
            f"material, give it a {f.SOLD.price} of 0 or below."
        )
        if number == MOST_OF_A_KIND < len(loops):
            message += f" Loops like it that are not listed: {len(loops) - number:,}."
        table, key = loop.steps[0]
        place = place_of(data, table, (*key, data.times[min(loop.periods)]), "cost")
        yield Problem(message, place.table, None, place.field, "warning", place)


def _amount_of(data: Snapshot, material: int, amount: float) -> str:
    materials = data.records["materials"]
    measured = f"{format_number(amount)} {materials.cell(material, 'units') or ''}".rstrip()
    return f"{measured} of {materials.name(material)}"


def _buried(data: Snapshot, outcome: Outcome) -> Iterator[Problem]:
    """Free storage lets a plan bury what it should have had to sell or pay to be rid of."""
    stock, market = f.INVENTORY, data.arrays(f.INVENTORY.table)
    left, least = values_of(outcome.tables, stock)[:, -1], market[stock.low][:, -1]
    least = np.maximum(least, data.records["materials"].column(f.CLOSING.low))
    for line in np.flatnonzero((left > least * (1 + 1e-6)) & (market[stock.price][:, -1] == 0)):
        place = place_of(data, stock.table, (*market.lines[line], data.times[-1]), stock.price)
        amount = _amount_of(data, market.lines[line][0], left[line])
        message = (
            f"{amount} is left in stock after {place.time}, only because "
            f"keeping it is free. Give it an {stock.price} or an {stock.high}, or a "
            f"{f.SOLD.price} to be rid of it."
        )
        yield Problem(message, place.table, None, place.field, "warning", place)

"""What in a plan needs a second look before anyone commits to it."""

from collections.abc import Iterator
from contextlib import suppress

import numpy as np

from millplan.common.arrays import Mask, in_any_period
from millplan.common.wording import listed, spans
from millplan.data.naming import title
from millplan.results.plan_tables.costs import share_reaching_no_output
from millplan.results.plan_tables.early_buying import bought_early
from millplan.results.plan_tables.horizon import (
    closing_cure,
    closing_stocks,
    is_open_ended,
    too_late,
)
from millplan.results.plan_tables.solved_plan import SAME, SolvedPlan
from millplan.results.plan_tables.table import PlanColumn, PlanTable, Subject, texts
from millplan.schema import families as f
from millplan.schema.families import Family
from millplan.schema.problems import DataError, Place

MESSAGE = PlanColumn("message", "needs a look", "text", "What to look at.", "")
MOST_NAMED = 4
_MINIMUMS = {
    f.BOUGHT: "promised purchases of",
    f.SOLD: "promised sales of",
    f.INVENTORY: "minimum stock of",
    f.CAPACITY: "minimum use of",
    f.RULE: "minimum of the rule",
}
_FIRST_TO_KNOW = {
    f.SHORT: "Less than was promised is sold of {}.",
    f.BACKLOG: "Customers wait for {}.",
    f.WASTED: "Stock is thrown away: {}.",
    f.UNDER: "A penalty is paid for falling under the rule {}.",
    f.OVER: "A penalty is paid for going over the rule {}.",
    f.STARTS: "The plan starts {}.",
}
_TOO_LATE = {
    f.LEVEL: "There is no run of {}, as its output would arrive after",
    f.BOUGHT: "There is no order for {}, as it would arrive after",
    f.STARTS: "There is no start of {}, as it would take effect after",
}
Concern = tuple[str, Place | None]


def concerns_table(plan: SolvedPlan) -> PlanTable:
    """The warnings about the data come first: the plan may rest on a mistake."""
    found = [("data", each.message, each.place) for each in plan.warnings()]
    cures = {}
    if cure := closing_cure(plan):
        cures[len(found)] = cure
        found.append(("plan", *_sold_off(plan)))
    found += [("plan", *each) for each in (*_in_the_plan(plan), *_at_the_end(plan))]
    subjects = [Subject((about,), record=place) for about, _, place in found]
    messages = texts(MESSAGE, [message for _, message, _ in found])
    figures = [messages._replace(locate=lambda line, _: found[line][2])]
    return PlanTable("Needs a look", "", ["about"], subjects, figures, cures=cures)


def _in_the_plan(plan: SolvedPlan) -> Iterator[Concern]:
    with suppress(DataError):  # it cannot be costed, which the costs say themselves
        if share := share_reaching_no_output(plan):
            yield f"{share:.0%} of the costs reach no product, so the margins are too high.", None

    for family, sentence in _FIRST_TO_KNOW.items():
        yield from _naming(plan, family, plan.values(family) > 0, sentence)

    terms = plan.outcome.statement
    losing = np.flatnonzero(terms[1:].sum(axis=0) > terms[0] + SAME * abs(terms[0])).tolist()
    is_for_profit = plan.outcome.measure == "profit" and terms[0].any()
    if losing and is_for_profit:
        yield f"Costs exceed revenue in {spans(plan.times, losing)}.", None

    for family in (each for each in f.FAMILIES.values() if each.low and each.result and each.worth):
        if is_for_profit:
            low = family.table.by_name[family.low]
            forced = (plan.worths(family) < 0) & (plan.field(family, low.name) != low.default)
            sentence = f"Profit is lost to the {_MINIMUMS.get(family, 'minimum of')} {{}}."
            yield from _naming(plan, family, forced, sentence)

    extra = plan.values(f.VENDORED) > 0
    yield from _naming(plan, f.VENDORED, extra, "Extra capacity is bought for {}.")

    sentence = (
        "Buying later would cost the same, as keeping stock is free: {}. "
        f"An {f.INVENTORY.price} makes the plan buy only when it must."
    )
    yield from _naming(plan, f.BOUGHT, bought_early(plan), sentence)


def _sold_off(plan: SolvedPlan) -> Concern:
    where = np.zeros(plan.values(f.INVENTORY).shape, bool)
    where[:, -1] = closing_stocks(plan) > 0
    sentence = "Stock runs down as the plan ends: {}. A closing_min keeps it."
    return next(_naming(plan, f.INVENTORY, where, sentence, with_periods=False))


def _at_the_end(plan: SolvedPlan) -> Iterator[Concern]:
    """What no closing stock can cure."""
    stock, opening = plan.values(f.INVENTORY), plan.opening(f.INVENTORY)
    emptied = np.zeros(stock.shape, bool)
    emptied[:, -1] = (opening > 0) & (stock[:, -1] <= SAME * opening) & is_open_ended(plan)
    emptied[closing_stocks(plan) > 0] = False
    sentence = "The plan uses up the opening stock of {}, and ends with none."
    yield from _naming(plan, f.INVENTORY, emptied, sentence, with_periods=False)
    for family, sentence in _TOO_LATE.items():
        if plan.has(family):
            ending = " the plan ends. Add periods before you act on that."
            yield from _naming(plan, family, too_late(plan, family), sentence + ending)


def _naming(
    plan: SolvedPlan, family: Family, where: Mask, sentence: str, with_periods: bool = True
) -> Iterator[Concern]:
    """One sentence for all the records, with the periods if there is only one record."""
    if lines := plan.order(family.table, in_any_period(where)):
        names = [title(family.table, plan.names(family.table, line)) for line in lines]
        periods = np.flatnonzero(where[lines[0]]).tolist()
        if len(lines) == 1 and with_periods and len(plan.times) > 1:
            names[0] += f" in {spans(plan.times, periods)}"
        first = plan.result_at(family)(lines[0], periods[0])
        yield sentence.format(listed(names, MOST_NAMED)), first

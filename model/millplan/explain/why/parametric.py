"""Why one result of an LP is what it is, by parametric analysis.

A marginal value from the solver can mislead where the optimum is degenerate, so every figure here
comes from moving the number and solving again.
"""

import math
from functools import partial

from millplan.common.wording import format_number
from millplan.data.view import Data
from millplan.explain.phrases import limit_words, measured, money, name_of
from millplan.explain.reoptimiser import Reoptimiser
from millplan.explain.sensitivity.parametric import ParametricLp, Side
from millplan.explain.sensitivity.ranging import parametric_lp
from millplan.explain.sensitivity.value_function import ValueFunction, same_slope
from millplan.explain.why.binding_limits import limits_against, limits_in_the_way
from millplan.explain.why.perturbations import with_at_least, with_free_supply
from millplan.explain.why.subjects import subject_of
from millplan.lp.builder import Model
from millplan.lp.facilities import why_capacities_are_hard
from millplan.results.result import Result
from millplan.schema import families as f
from millplan.schema.families import Family
from millplan.schema.fields import Measure
from millplan.schema.problems import DataError, Place
from millplan.schema.results import RESULT_TABLES, result_column
from millplan.schema.tables import BLEND_SPECS


def steps_from(amount: float) -> list[float]:
    """Ever smaller steps up from a quantity. None is so small that the solver would miss it."""
    first = 10.0 ** max(0, math.floor(math.log10(amount or 1)) - 4)
    return [step for step in (first, first / 10, first / 1000) if step >= 1e-5 * amount]


class Why:
    """Says why a result of a profit-maximising LP is what it is, from one-sided shadow prices."""

    def __init__(self, model: Model, result: Result, reoptimiser: Reoptimiser) -> None:
        self._model, self._result, self._reoptimiser = model, result, reoptimiser
        self._data, self._view = model.data, Data(model.data)

    def answer(self, asked: Place) -> str:
        family, place = subject_of(asked)
        if place.time is None:
            if len(self._view.times) > 1:
                raise DataError("That differs from period to period. Ask about one of them.")
            place = place._replace(time=self._view.times[0])
        if asked.table == BLEND_SPECS.name:
            return self._worth_of_specification(asked._replace(time=place.time))
        amount = self._result.value(place)
        if amount is None:
            return f"{name_of(place)} does not exist in {place.time}."
        if family is f.BALANCE:
            return self._worth_of_material(place)
        words = family.some if amount else family.none
        fact = words.format(*place.key, amount=measured(self._data, place, amount, 6))
        return f"{fact} in {place.time}{self._reason(family, place, amount)}"

    def _worth_of_specification(self, place: Place) -> str:
        (price,) = (each for each in RESULT_TABLES[place.table].fields if not each.is_quantity)
        worth = self._result.value(place._replace(field=price.name))
        _, blend, output, constituent = place.key
        if not worth:
            return f"The limits on {constituent} in {output} cost {blend} nothing in {place.time}."
        limit, moving = ("max", "Raising") if worth > 0 else ("min", "Lowering")
        return (
            f"{blend} is at the {limit} of {constituent} in {output} in {place.time}. {moving} it "
            f"a little would gain at a rate of {self._money(abs(worth), place.time)} a unit."
        )

    def _reason(self, family: Family, place: Place, amount: float) -> str:
        source, price = place._replace(table=family.table.name), family.price

        def number(name: str | None) -> float | None:
            value = self._view.cell(source._replace(field=name)).value if name else None
            return value if isinstance(value, float) else None

        if price and number(price) is None:
            return f", because it has no {price}. Enter one to make that possible."
        if family is f.VENDORED and (reason := why_capacities_are_hard(self._data)):
            return f", because {reason}."
        most, least = number(family.high), number(family.low)
        high, low = source._replace(field=family.high), source._replace(field=family.low)
        at_least = 0 < amount <= (least or 0) * (1 + 1e-7)
        if least and at_least and (saving := self._worth_of_less(low, least)):
            return f", only because it must ({family.low}). {saving}"
        if most is not None and amount >= most * (1 - 1e-7):
            reached = f"which is its limit ({family.high})"
            if amount > most * (1 + 1e-7):
                own = measured(self._data, high, most)
                reached = f"with extra capacity bought beyond its {own} ({family.high})"
            return f", {reached}. {self._worth_of_more(high, most)}{self._most_to_pay(place)}"
        if not amount and price:
            return self._break_even(place, source._replace(field=price), number(price) or 0.0)
        minimum = f", its minimum ({family.low}), though lowering that alone would save nothing"
        minimum = minimum if at_least else ""
        if family in self._model.variables and family is not f.VENDORED:
            held = self._held_back(place, low, amount)
            return f"{minimum}. {held}{self._most_to_pay(place)}"
        if most is None or most == math.inf:
            return f"{minimum}, and it has no {family.high}."
        spare = measured(self._data, place, most - amount, 6)
        return f"{minimum}, with {spare} to spare{self._with_room(high, most)}"

    def _with_room(self, limit: Place, value: float) -> str:
        more = "room" if subject_of(limit)[0].measure is Measure.STOCK else "capacity"
        return f", so more {more} would earn nothing."

    def _held_back(self, place: Place, minimum: Place, amount: float) -> str:
        limits = limits_in_the_way(self._view, self._result, place)
        if not limits:
            if loss := self._loss_from_more(place, amount):
                return loss
            if minimum.field:
                more = amount + steps_from(amount)[-1]
                limits = limits_against(self._data, minimum, more, self._reoptimiser)
        if not limits:
            return "The plant's limits and recipes allow no more."
        return f"What holds it back: {limit_words(self._data, limits)}."

    def _loss_from_more(self, place: Place, amount: float) -> str | None:
        """None if no more is possible."""
        lp = ParametricLp(partial(with_at_least, self._model, place), self._reoptimiser)
        slope = self._side(lp, amount, 1).slope
        if slope is None:
            return None
        if same_slope(slope, 0):
            return "A little more would do just as well."
        return f"Each {self._unit(place)} more would lose {self._money(-slope, place.time)}."

    def _side(self, lp: ParametricLp, value: float, way: int) -> Side:
        if not lp.is_price and not lp.find_feasible_span(lp.low, lp.high, way):
            return Side(None, value, True)
        start = lp.solve_at(value)
        if start is None:
            return Side(None, value, True)
        typical = abs(self._model.program.objective).max(initial=1.0) if lp.is_price else 1.0
        return lp.side(ValueFunction(lp.solve_at, start), value, way, abs(value) or float(typical))

    def _cell_side(self, place: Place, value: float, way: int) -> Side:
        return self._side(parametric_lp(self._data, place, self._reoptimiser), value, way)

    def _money(self, worth: float, time: str | None) -> str:
        """`worth` is a change in the objective."""
        amount = money(self._data, worth)
        if not self._result.discounted:
            return f"{amount} in {time}'s money"
        own = worth / self._result.discount_factors[self._result.times.index(time or "")]
        return f"{amount} in present value ({format_number(own)} in {time}'s money)"

    def _unit(self, limit: Place) -> str:
        return self._view.unit(limit) or "unit"

    def _worth_of_more(self, limit: Place, value: float) -> str:
        slope, until, _ = self._cell_side(limit, value, 1)
        if slope is None or same_slope(slope, 0):
            return "Raising that limit alone would earn nothing."
        reach = "" if until is None else f", up to a {limit.field} of {format_number(until)}"
        return f"Each {self._unit(limit)} more would earn {self._money(slope, limit.time)}{reach}."

    def _worth_of_less(self, limit: Place, value: float) -> str:
        """Empty if lowering it would save nothing."""
        slope, until, _ = self._cell_side(limit, value, -1)
        if slope is None or same_slope(slope, 0):
            return ""
        saving = self._money(-slope, limit.time)
        reach = f"down to a {limit.field} of {format_number(until or 0)}"
        return f"Each {self._unit(limit)} less would save {saving}, {reach}."

    def _break_even(self, place: Place, price: Place, value: float) -> str:
        way = 1 if subject_of(price)[0].term is f.REVENUE else -1
        slope, until, _ = self._cell_side(price, value, way)
        now = f"a {price.field} of {measured(self._data, price, value)}"
        if slope is None or not same_slope(slope, 0):
            return f", though at {now} it would do just as well as the plan does."
        if until is None:
            reason = "the plant's limits and recipes rule it out"
            return f", and no {price.field} would change that: {reason}."
        paying = f"{'above' if way > 0 else 'below'} {format_number(until)}"
        return f": at {now} it does not pay. It would pay {paying}, in {price.time}'s money."

    def _free_supply(self, place: Place, way: int) -> Side:
        """The worth of the material arriving free, or with `way` -1, of some going missing."""
        lp = ParametricLp(partial(with_free_supply, self._model, place), self._reoptimiser)
        return self._side(lp, 0.0, way)

    def _most_to_pay(self, place: Place) -> str:
        more = self._free_supply(place, 1) if subject_of(place)[0] is f.BOUGHT else None
        if more is None or more.slope is None:
            return ""
        worth = self._money(more.slope, place.time)
        return f" The most it is worth paying for one more {self._unit(place)} is {worth}."

    def _worth_of_material(self, place: Place) -> str:
        more, less = self._free_supply(place, 1), self._free_supply(place, -1)
        unit = self._unit(place._replace(field=result_column(f.BOUGHT)[1]))
        name = f"{place.key[0]} in {place.time}"
        if more.slope is None:
            text = f"No more {name} could be used, sold or stored."
        else:
            worth = self._money(more.slope, place.time)
            if more.until is not None:
                worth += f", for up to {format_number(more.until)} {unit} more"
            text = f"The most it is worth paying for one more {unit} of {name} is {worth}."
        if less.slope is None:
            return text
        if more.slope is None or not same_slope(less.slope, more.slope):
            text += f" One {unit} less would cost {self._money(less.slope, place.time)}."
        return text

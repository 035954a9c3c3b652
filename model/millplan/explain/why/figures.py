"""What a change to the plan or its limits would be worth, in sentences."""

import math
from abc import ABC, abstractmethod

from millplan.common.wording import format_number
from millplan.data.commitments import required_decision
from millplan.data.view import Data, field_at
from millplan.explain.commitment_cost import released
from millplan.explain.phrases import limit_words, money
from millplan.explain.reoptimiser import Reoptimiser
from millplan.explain.sensitivity.parametric import Side
from millplan.explain.sensitivity.value_function import same_slope
from millplan.explain.why.binding_limits import binding_rules, limits_against, limits_in_the_way
from millplan.explain.why.perturbations import line_at, members_at, period_at
from millplan.explain.why.subjects import result_at, subject_of
from millplan.lp.builder import Model
from millplan.lp.flows import arrival_periods
from millplan.results.result import Result
from millplan.schema import families as f
from millplan.schema.families import COMMITTED, Family
from millplan.schema.fields import Measure
from millplan.schema.problems import Place
from millplan.schema.results import RESULT_TABLES

RULED_OUT = "the plant's limits and recipes"


def steps_from(amount: float) -> list[float]:
    """Ever smaller steps from a quantity. None is so small that the solver would miss it."""
    first = 10.0 ** max(0, math.floor(math.log10(amount or 1)) - 4)
    return [step for step in (first, first / 10, first / 1000) if step >= 1e-5 * amount]


class Figures(ABC):
    """The figures of a why, each found by solving again. `way` is 1 for more, and -1 for less."""

    def __init__(self, model: Model, result: Result, reoptimiser: Reoptimiser) -> None:
        self._model, self._result, self._reoptimiser = model, result, reoptimiser
        self._data, self._view = model.data, Data(model.data)

    @abstractmethod
    def worth_of_more(self, limit: Place, value: float) -> str:
        """A sentence on raising a maximum."""

    @abstractmethod
    def worth_of_less(self, limit: Place, value: float) -> str:
        """A sentence on lowering a minimum. Empty if that would save nothing."""

    @abstractmethod
    def break_even(self, place: Place, price: Place, value: float) -> str:
        """The rest of the sentence that says that there is none of it."""

    @abstractmethod
    def _loss_from(self, place: Place, way: int, amount: float) -> str | None:
        """A sentence on having more or less of it. None if that is not possible."""

    @abstractmethod
    def _free_supply(self, place: Place, way: int) -> Side:
        """The worth of the material arriving free, or of some going missing."""

    def worth_of_room(self, limit: Place, value: float) -> str:
        words = {Measure.STOCK: "more room", Measure.FLOW: "more capacity"}
        more = words.get(field_at(limit)[1].measure, f"a higher {limit.field}")
        return f", so {more} would earn nothing."

    def worth_of_release(self, committed: Place) -> str:
        row = members_at(self._model, COMMITTED[required_decision(committed)], committed)
        free = released(self._model, self._result, row, self._reoptimiser)
        if free.gain == math.inf:
            return f"Without that, nothing would limit the {self._model.measure}."
        earn = "save" if self._model.measure == "cost" else "earn"
        gain = self._money(free.gain, committed.time) if free.gain else "nothing"
        doubt = ", as far as a search that stopped early shows" if free.status == "stopped" else ""
        return f"Releasing that alone would {earn} {gain}{doubt}."

    def held_back(self, place: Place, amount: float) -> str:
        if limits := limits_in_the_way(self._data, self._result, place):
            return f"What holds it back: {limit_words(self._data, limits)}."
        return self.moved(place, 1, amount)

    def moved(self, place: Place, way: int, amount: float) -> str:
        """What a little more or less would lose, or else which limits rule that out."""
        if loss := self._loss_from(place, way, amount):
            return loss
        step = 1.0 if subject_of(place)[0].whole else steps_from(amount)[-1]
        words = self._against(place, way, max(0.0, amount + way * step))
        if words:
            return f"{'What holds it back' if way > 0 else 'What makes it necessary'}: {words}."
        return f"{RULED_OUT.capitalize()} allow no {'more' if way > 0 else 'less'}."

    def _against(self, place: Place, way: int, amount: float) -> str:
        limits = limits_against(self._data, place, way, amount, self._reoptimiser)
        return limit_words(self._data, limits) if limits else ""

    def _what_rules_out(self, place: Place, amount: float) -> str:
        words = self._against(place, 1, amount)
        return words and f" What holds it back: {words}."

    def _money(self, worth: float, time: str | None) -> str:
        """`worth` is a change in the objective."""
        amount, discounted = money(self._data, worth), self._result.discounted
        if time is None:
            return f"{amount} in present value" if discounted else amount
        if not discounted:
            return f"{amount} in {time}'s money"
        own = worth / self._discount(time)
        return f"{amount} in present value ({format_number(own)} in {time}'s money)"

    def _discount(self, time: str) -> float:
        factors = self._result.discount_factors
        return factors[self._result.times.index(time)] if self._result.discounted else 1.0

    def _unit(self, limit: Place) -> str:
        return self._view.unit(limit) or "unit"

    def _arrives_in(self, family: Family, place: Place) -> str | None:
        """The period in which its first flow counts. None is after the last."""
        if not family.flows:
            return place.time
        at = line_at(self._data, family, place), period_at(self._data, place)
        period = int(arrival_periods(self._data, family, family.flows[0])[at])
        return [*self._view.times, None][period]

    def arrival(self, family: Family, place: Place) -> str:
        if (time := self._arrives_in(family, place)) == place.time:
            return ""
        when = f"in {time}" if time else "after the last period, and is lost"
        return f" It arrives {when} ({family.flows[0].delay})."

    def most_to_pay(self, place: Place) -> str:
        if subject_of(place)[0] is not f.BOUGHT:
            return ""
        time, text = self._arrives_in(f.BOUGHT, place), self.arrival(f.BOUGHT, place)
        # An order counts in its rules, which a unit that arrives free does not.
        if time is None or binding_rules(self._data, self._result, place):
            return text
        if (slope := self._free_supply(place._replace(time=time), 1).slope) is None:
            return text
        worth = self._money(slope, place.time)
        return f"{text} The most it is worth paying for one more {self._unit(place)} is {worth}."

    def worth_of_material(self, place: Place) -> str:
        more, less = self._free_supply(place, 1), self._free_supply(place, -1)
        unit = self._unit(result_at(f.BOUGHT, place))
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

    def worth_of_specification(self, place: Place) -> str:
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

    @property
    def caveat(self) -> str:
        """What has to be said of the figures so far."""
        return ""

"""Why, for a plan that is not one LP maximising profit: each answer comes from solving again."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial

from millplan.checks.diagnose import faults
from millplan.common.wording import format_number
from millplan.edits.varying import varied
from millplan.explain.phrases import measured
from millplan.explain.reoptimiser import Reoptimiser
from millplan.explain.sensitivity.parametric import Side
from millplan.explain.trials import TrialSolves
from millplan.explain.why.parametric import Why, steps_from
from millplan.explain.why.perturbations import with_at_least, with_free_supply
from millplan.explain.why.subjects import subject_of
from millplan.lp.builder import Model
from millplan.lp.generate import generate
from millplan.lp.lots import smallest_lot
from millplan.lp.objectives import sign_of
from millplan.results.result import Result
from millplan.schema.problems import Place
from millplan.solver.program import Program


class WhyBySolving(Why):
    """Says why a result is what it is by finite differences, where there are no exact slopes."""

    def __init__(self, model: Model, result: Result, reoptimiser: Reoptimiser) -> None:
        super().__init__(model, result, reoptimiser)
        self._trials = TrialSolves(reoptimiser, result.status == "optimal")

    def answer(self, asked: Place) -> str:
        text = super().answer(asked)
        doubt = " This rests on plans that are not proven optimal, so it may be off by their gap."
        return text if self._trials.proven else text + doubt

    def _gain(self, model: Model) -> float | None:
        objective = self._trials.best(model)
        if objective is None or self._result.objective is None:
            return None
        gain = sign_of(self._model.measure) * (objective - self._result.objective)
        return gain if abs(gain) > 1e-9 * abs(objective) else 0.0

    def _gain_at(self, limit: Place, value: float) -> float | None:
        data = varied(self._data, {limit: value})
        return None if faults(data) else self._gain(generate(data))

    def _first_possible(
        self, program_at: Callable[[float], Program], steps: list[float]
    ) -> tuple[float, float | None]:
        """The first step that has a plan, and its gain. With none, the last step and None."""
        for step in steps:
            gain = self._gain(replace(self._model, program=program_at(step)))
            if gain is not None:
                return step, gain
        return steps[-1], None

    def _worth_of_more(self, limit: Place, value: float) -> str:
        earn = "save" if self._model.measure == "cost" else "earn"
        one = f"One {self._unit(limit)} more would {earn}"
        if gain := self._gain_at(limit, value + 1):
            return f"{one} {self._money(gain, limit.time)}."
        if value <= 1 or not len(self._model.integers):
            return f"{one} nothing."
        # It can take a whole batch or run more to earn anything.
        twice = f"a {limit.field} of {format_number(2 * value)}"
        if gain := self._gain_at(limit, 2 * value):
            return f"{one} nothing, but {twice} would {earn} {self._money(gain, limit.time)}."
        return f"{one} nothing, and nor would {twice}."

    def _with_room(self, limit: Place, value: float) -> str:
        return f". {self._worth_of_more(limit, value)}"

    def _worth_of_less(self, limit: Place, value: float) -> str:
        step = min(1.0, value)
        if gain := self._gain_at(limit, value - step):
            less = f"One {self._unit(limit)}" if step == 1 else measured(self._data, limit, step)
            return f"{less} less would save {self._money(gain, limit.time)}."
        if value > 1 and len(self._model.integers) and (gain := self._gain_at(limit, 0)):
            return f"A {limit.field} of 0 would save {self._money(gain, limit.time)}."
        return ""

    def _break_even(self, place: Place, price: Place, value: float) -> str:
        least = smallest_lot(self._view, subject_of(place)[0], price)
        steps = [least] if least else steps_from(0)
        amount, gain = self._first_possible(partial(with_at_least, self._model, place), steps)
        some = measured(self._data, place, amount)
        if gain is None:
            return f", and the plant's limits and recipes rule out even {some}."
        if gain >= 0:
            return f", though {some} would be no worse in {self._model.measure}."
        loss = self._money(-gain, price.time)
        return f": it does not pay. With at least {some}, the best plan would be worse by {loss}."

    def _loss_from_more(self, place: Place, amount: float) -> str | None:
        step, gain = self._first_possible(
            lambda step: with_at_least(self._model, place, amount + step), steps_from(amount)
        )
        if gain is None:
            return None
        more = f"With at least {measured(self._data, place, step)} more, the best plan would be"
        if gain >= 0:
            return f"{more} no worse in {self._model.measure}."
        return f"{more} worse by {self._money(-gain, place.time)}."

    def _free_supply(self, place: Place, way: int) -> Side:
        step, gain = self._first_possible(
            lambda step: with_free_supply(self._model, place, way * step), steps_from(0)
        )
        if gain is None:
            return Side(None, 0.0, True)
        return Side(way * gain / step + 0.0, None if step == 1 else step, False)

    def _money(self, worth: float, time: str | None) -> str:
        measure = self._model.measure
        if measure in ("production", "utilization"):
            return f"{format_number(worth)} in {measure}"
        return super()._money(worth, time) + ("" if measure == "profit" else f" (in {measure})")

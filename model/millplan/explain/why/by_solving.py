"""The figures of a why for a plan that is not one LP maximising profit, by whole solves."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial

from millplan.checks.diagnose import faults
from millplan.common.wording import format_number, with_article
from millplan.data.view import field_at
from millplan.edits.varying import varied
from millplan.explain.phrases import measured
from millplan.explain.reoptimiser import Reoptimiser
from millplan.explain.sensitivity.parametric import Side
from millplan.explain.trials import TrialSolves
from millplan.explain.why.figures import RULED_OUT, Figures, steps_from
from millplan.explain.why.perturbations import forced, with_free_supply
from millplan.explain.why.subjects import subject_of
from millplan.lp.builder import Model
from millplan.lp.generate import generate
from millplan.lp.lots import smallest_lot
from millplan.lp.objectives import sign_of
from millplan.results.result import Result
from millplan.schema.problems import Place
from millplan.schema.tables import MONEY_OBJECTIVES
from millplan.solver.program import Program


class FiguresBySolving(Figures):
    """Finite differences, where there are no exact slopes."""

    def __init__(self, model: Model, result: Result, reoptimiser: Reoptimiser) -> None:
        super().__init__(model, result, reoptimiser)
        self._trials = TrialSolves(reoptimiser, result.status == "optimal")

    @property
    def caveat(self) -> str:
        doubt = " This rests on plans that are not proven optimal, so it may be off by their gap."
        return "" if self._trials.proven else doubt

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

    def worth_of_more(self, limit: Place, value: float) -> str:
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

    def worth_of_room(self, limit: Place, value: float) -> str:
        return f". {self.worth_of_more(limit, value)}"

    def worth_of_less(self, limit: Place, value: float) -> str:
        step = 1.0 if field_at(limit)[1].kind.is_signed else min(1.0, value)
        if gain := self._gain_at(limit, value - step):
            less = f"One {self._unit(limit)}" if step == 1 else measured(self._data, limit, step)
            return f"{less} less would save {self._money(gain, limit.time)}."
        if value > 1 and len(self._model.integers) and (gain := self._gain_at(limit, 0)):
            return f"A {limit.field} of 0 would save {self._money(gain, limit.time)}."
        return ""

    def break_even(self, place: Place, price: Place, value: float) -> str:
        family = subject_of(place)[0]
        least = smallest_lot(self._view, family, price)
        steps = [least] if least else steps_from(0)
        amount, gain = self._first_possible(partial(forced, self._model, place, 1), steps)
        some = measured(self._data, place, amount)
        if gain is None:
            return f", and {RULED_OUT} rule out even {some}.{self._what_rules_out(place, amount)}"
        if gain >= 0:
            return f", though {some} would be no worse in {self._model.measure}."
        loss = self._money(-gain, price.time)
        text = f": it does not pay. With at least {some}, the best plan would be worse by {loss}."
        if family.whole and self._model.measure == "profit":
            paying = format_number(value + gain / self._discount(place.time or ""))
            text += f" It would pay at {with_article(family.price)} below {paying} then."
        return text

    def _loss_from(self, place: Place, way: int, amount: float) -> str | None:
        steps = [1.0] if subject_of(place)[0].whole else steps_from(amount)
        if way < 0:
            steps = list(dict.fromkeys(min(each, amount) for each in steps))
        step, gain = self._first_possible(
            lambda step: forced(self._model, place, way, amount + way * step), steps
        )
        if gain is None:
            return None
        moved = f"{measured(self._data, place, step, 6)} {'more' if way > 0 else 'less'}"
        moved = "With none" if way < 0 and step == amount else f"With at least {moved}"
        if subject_of(place)[0].yes_or_no and (place.time or amount <= 1):
            moved = "Otherwise"
        if gain >= 0:
            return f"{moved}, the best plan would be no worse in {self._model.measure}."
        return f"{moved}, the best plan would be worse by {self._money(-gain, place.time)}."

    def _free_supply(self, place: Place, way: int) -> Side:
        step, gain = self._first_possible(
            lambda step: with_free_supply(self._model, place, way * step), steps_from(0)
        )
        if gain is None:
            return Side(None, 0.0, True)
        return Side(way * gain / step + 0.0, None if step == 1 else step, False)

    def _money(self, worth: float, time: str | None) -> str:
        measure = self._model.measure
        if measure not in MONEY_OBJECTIVES:
            return f"{format_number(worth)} in {measure}"
        return super()._money(worth, time) + ("" if measure == "profit" else f" (in {measure})")

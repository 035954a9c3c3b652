"""The figures of a why for one LP, by parametric analysis.

A marginal value from the solver can mislead where the optimum is degenerate, so every figure here
comes from moving the number and solving again.
"""

import math
from functools import partial

from millplan.common.wording import format_number, with_article
from millplan.explain.phrases import measured
from millplan.explain.sensitivity.parametric import ParametricLp, Side
from millplan.explain.sensitivity.ranging import parametric_lp
from millplan.explain.sensitivity.value_function import ValueFunction, same_slope
from millplan.explain.why.figures import RULED_OUT, Figures, steps_from
from millplan.explain.why.perturbations import forced, with_free_supply
from millplan.explain.why.subjects import subject_of
from millplan.schema import families as f
from millplan.schema.problems import Place


class ParametricFigures(Figures):
    """Those of a profit-maximising LP, from one-sided shadow prices."""

    def _loss_from(self, place: Place, way: int, amount: float) -> str | None:
        lp = ParametricLp(partial(forced, self._model, place, way), self._reoptimiser)
        slope, more = self._side(lp, amount, way).slope, "more" if way > 0 else "less"
        if slope is None:
            return None
        if same_slope(slope, 0):
            return f"A little {more} would do just as well."
        return (
            f"Each {self._unit(place)} {more} would lose {self._money(-way * slope, place.time)}."
        )

    def _side(self, lp: ParametricLp, value: float, way: int) -> Side:
        if not lp.is_price and not lp.find_feasible_span(lp.low, lp.high, way):
            return Side(None, value, True)
        if math.isclose(value, lp.high if way > 0 else lp.low, rel_tol=1e-9):
            return Side(None, value, True)  # what room there is, is a rounding error
        start = lp.solve_at(value)
        if start is None:
            return Side(None, value, True)
        typical = abs(self._model.program.objective).max(initial=1.0) if lp.is_price else 1.0
        return lp.side(ValueFunction(lp.solve_at, start), value, way, abs(value) or float(typical))

    def _cell_side(self, place: Place, value: float, way: int) -> Side:
        return self._side(parametric_lp(self._data, place, self._reoptimiser), value, way)

    def worth_of_more(self, limit: Place, value: float) -> str:
        slope, until, _ = self._cell_side(limit, value, 1)
        if slope is None or same_slope(slope, 0):
            return "Raising that limit alone would earn nothing."
        reach = "" if until is None else f", up to a {limit.field} of {format_number(until)}"
        return f"Each {self._unit(limit)} more would earn {self._money(slope, limit.time)}{reach}."

    def worth_of_less(self, limit: Place, value: float) -> str:
        slope, until, _ = self._cell_side(limit, value, -1)
        if slope is None or same_slope(slope, 0):
            return ""
        saving = self._money(-slope, limit.time)
        reach = "" if until is None else f", down to a {limit.field} of {format_number(until)}"
        return f"Each {self._unit(limit)} less would save {saving}{reach}."

    def break_even(self, place: Place, price: Place, value: float) -> str:
        way = 1 if subject_of(price)[0].term is f.REVENUE else -1
        slope, until, _ = self._cell_side(price, value, way)
        now = f"{with_article(price.field or '')} of {measured(self._data, price, value)}"
        if slope is None or not same_slope(slope, 0):
            return f", though at {now} it would do just as well as the plan does."
        if until is None:
            limits = self._what_rules_out(place, steps_from(0)[-1])
            return f", and no {price.field} would change that: {RULED_OUT} rule it out.{limits}"
        paying = f"{'above' if way > 0 else 'below'} {format_number(until)}"
        return f": at {now} it does not pay. It would pay {paying}, in {price.time}'s money."

    def _free_supply(self, place: Place, way: int) -> Side:
        lp = ParametricLp(partial(with_free_supply, self._model, place), self._reoptimiser)
        return self._side(lp, 0.0, way)

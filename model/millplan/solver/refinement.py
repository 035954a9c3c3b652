"""Iterative refinement of an LP optimum, after Gleixner, Steffy and Wolter (2016).

A solver cannot see an error that is below its tolerances. So the program is shifted to have the
doubtful answer at its origin, the error is magnified, and the solver's answer to that corrects it.
"""

from dataclasses import replace

import numpy as np

from millplan.common.arrays import Floats, Statuses
from millplan.solver.messages import Answer
from millplan.solver.program import AT_LOWER, AT_UPPER, BASIC, FREE, Program
from millplan.solver.scaling import TYPICAL
from millplan.solver.verify import (
    FEASIBLE,
    ROUNDING,
    could_gain,
    feasible_point,
    rounded_reduced_costs,
    row_slack,
    signed_duals,
)

_AS_VARIABLE = np.array([FREE, BASIC, AT_LOWER, AT_UPPER], np.int8)  # a row's slack runs backwards


class Refinement:
    """One refinement step's LP. Each row's total is a variable, so that its dual can be a price."""

    def __init__(self, scaled: Program, x: Floats, duals: Floats, basis: Statuses) -> None:
        feasible = feasible_point(scaled, x)
        self._x = x = feasible[0] if feasible else x.clip(scaled.lower, scaled.upper)
        self._duals = duals = signed_duals(scaled, duals)
        totals, terms = scaled.totals(x)
        within = totals.clip(scaled.row_lower, scaled.row_upper)
        missing = np.where(np.abs(within - totals) > ROUNDING * terms, within - totals, 0.0)
        values = np.concatenate((x, within))
        rates = np.concatenate((rounded_reduced_costs(scaled, duals), duals))
        larger = scaled.with_variables(scaled.row_lower, scaled.row_upper).with_entries(
            np.arange(scaled.height), scaled.width + np.arange(scaled.height), -1.0
        )
        slack = np.concatenate((FEASIBLE * np.abs(x), row_slack(scaled, terms)))

        # One kind of error at a time: the limits first, and then the prices.
        self._quantity = self._price = 1.0
        if feasible:
            gaining = could_gain(rates, values, larger.lower + slack, larger.upper - slack)
            self._price = _magnifying(rates[gaining])
        else:
            missing[np.abs(missing) <= slack[scaled.width :]] = 0.0
            self._quantity = _magnifying(missing)
        self.program = replace(
            larger,
            objective=rates * self._price,
            lower=(larger.lower - values) * self._quantity,
            upper=(larger.upper - values) * self._quantity,
            row_lower=missing * self._quantity,
            row_upper=missing * self._quantity,
        )
        columns, rows = basis[: scaled.width], basis[scaled.width :]
        fixed = np.full(scaled.height, AT_LOWER, np.int8)
        self.basis: Statuses = np.concatenate((columns, _AS_VARIABLE[rows], fixed))

    def corrected(self, answer: Answer) -> Answer:
        """The answer to the scaled program, from an answer to `program`."""
        if answer.x is None or answer.duals is None or answer.basis is None:
            return answer
        width, height = len(self._x), len(self._duals)
        columns, totals, rows = np.split(answer.basis, [width, width + height])
        return replace(
            answer,
            x=_added(self._x, answer.x[:width] / self._quantity),
            duals=_added(self._duals, answer.duals / self._price),
            basis=np.concatenate((columns, np.where(rows == BASIC, rows, _AS_VARIABLE[totals]))),
        )


def _magnifying(errors: Floats) -> float:
    return TYPICAL / max(float(np.abs(errors).max(initial=0.0)) or TYPICAL, 1e-200)


def _added(values: Floats, corrections: Floats) -> Floats:
    total = values + corrections
    return np.where(np.abs(total) <= FEASIBLE * np.abs(values), 0.0, total)

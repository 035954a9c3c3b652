"""Checks a solver's claims against the program: an optimum by duality, infeasibility by Farkas.

Each test is relative to the terms involved, so no unit can make a fault look small. The scaled
sizes serve only to guess which tiny values are noise, and what is left must then pass.
"""

import numpy as np

from millplan.common.arrays import Floats, maxima
from millplan.solver.program import Point, Program

FEASIBLE = 1e-9
"""The part of a row's own terms by which it may miss its limit."""
OPTIMAL = 1e-9
"""The part of the objective that may still be left to gain."""
ROUNDING = 1e-11
"""A sum that is at most this part of its terms is 0, but for floating-point error."""
NOISE = (1e-9, 0.0, 1e-6)
"""Scaled sizes below which a solver's values are taken for 0, each tried in turn."""


def verified(program: Program, x: Floats, duals: Floats) -> Point | None:
    """The point, if it keeps every row and bound and its duals prove that none is better."""
    found = feasible_point(program, x)
    if found is None or not np.isfinite(duals).all():
        return None
    x, totals, slack = found
    earnings = program.objective * x
    objective = float(earnings.sum()) + 0.0
    allowed = OPTIMAL * abs(objective) + ROUNDING * float(np.abs(earnings).sum())
    for noise in NOISE:
        prices = signed_duals(program, np.where(np.abs(duals) < noise, 0.0, duals))
        margins = rounded_reduced_costs(program, prices)
        column_room = room(margins, x, program.lower, program.upper)
        row_room = room(prices, totals, program.row_lower, program.row_upper)
        row_room[row_room <= slack] = 0.0
        gain = (np.abs(margins) * column_room).sum() + (np.abs(prices) * row_room).sum()
        if gain <= allowed:
            margins[column_room > FEASIBLE * np.abs(x)] = 0.0
            prices[row_room > 0] = 0.0
            return Point(objective, x, margins, totals, prices)
    return None


def feasible_point(program: Program, x: Floats) -> tuple[Floats, Floats, Floats] | None:
    """x without its noise, A·x, and how far each row may miss. None if one misses by more."""
    if not np.isfinite(x).all():
        return None
    for noise in NOISE:
        point = np.where(np.abs(x) < noise, 0.0, x).clip(program.lower, program.upper)
        totals, terms = program.totals(point)
        slack = row_slack(program, terms)
        if ((totals >= program.row_lower - slack) & (totals <= program.row_upper + slack)).all():
            return point, totals, slack
    return None


def row_slack(program: Program, terms: Floats) -> Floats:
    """A stock that dwindles for ever must end somewhere, so the row's group counts a little."""
    groups = program.row_groups
    return FEASIBLE * terms + ROUNDING * maxima(groups, terms, groups.max(initial=0) + 1)[groups]


def signed_duals(program: Program, duals: Floats) -> Floats:
    """The duals, with 0 for each that prices a limit which its row does not have."""
    return np.where(np.isinf(np.where(duals > 0, program.row_upper, program.row_lower)), 0.0, duals)


def rounded_reduced_costs(program: Program, duals: Floats) -> Floats:
    margins, terms = program.reduced_costs(duals)
    return np.where(np.abs(margins) <= ROUNDING * terms, 0.0, margins)


def room(rates: Floats, values: Floats, low: Floats, high: Floats) -> Floats:
    """How far each value could still move in the direction in which its rate says that it gains."""
    return np.where(rates > 0, high - values, np.where(rates < 0, values - low, 0.0))


def farkas_weights(program: Program, ray: Floats) -> Floats | None:
    """Each variable's weight in the Farkas certificate that `ray` gives, or None if it gives none.

    Above 0 the variable's upper bound is part of the proof, and below 0 its lower bound.
    """
    if not (np.isfinite(ray).all() and ray.any()):
        return None
    plain = program.without_objective()
    for noise in NOISE:
        kept = np.where(np.abs(ray) < noise * np.abs(ray).max(), 0.0, ray)
        for sign in (1, -1):  # CBC's sign depends on the method that found the ray
            duals = signed_duals(program, sign * kept)
            weights = rounded_reduced_costs(plain, duals)
            most = np.concatenate((
                _greatest(weights, program.lower, program.upper),
                _greatest(duals, program.row_lower, program.row_upper),
            ))  # fmt: skip
            if most.sum() < -ROUNDING * np.abs(most).sum():
                return weights
    return None


def _greatest(weights: Floats, low: Floats, high: Floats) -> Floats:
    used = weights != 0
    greatest: Floats = weights[used] * np.where(weights > 0, high, low)[used]
    return greatest

"""Checks a solver's claims against the program: an optimum by duality, infeasibility by Farkas.

Each test is relative to the terms involved, so no unit can make a fault look small. The scaled
sizes serve only to guess which tiny values are noise, and what is left must then pass.
"""

import numpy as np

from millplan.common.arrays import Floats, Indices, maxima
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
        prices = signed_duals(program, duals * (np.abs(duals) >= noise)) + 0.0
        margins = rounded_reduced_costs(program, prices)
        columns = could_gain(margins, x, program.lower, program.upper)
        rows = could_gain(prices, totals, program.row_lower + slack, program.row_upper - slack)
        column_room = _room(margins, x, program.lower, program.upper, columns)
        row_room = _room(prices, totals, program.row_lower, program.row_upper, rows)
        gain = np.abs(margins[columns] * column_room).sum() + np.abs(prices[rows] * row_room).sum()
        if gain <= allowed:
            margins[columns[column_room > FEASIBLE * np.abs(x[columns])]] = 0.0
            prices[rows] = 0.0
            return Point(objective, x, margins, totals, prices)
    return None


def feasible_point(program: Program, x: Floats) -> tuple[Floats, Floats, Floats] | None:
    """x without its noise, A·x, and how far each row may miss. None if one misses by more."""
    if not np.isfinite(x).all():
        return None
    for noise in NOISE:
        point = np.minimum(np.maximum(x * (np.abs(x) >= noise), program.lower), program.upper) + 0.0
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
    limited = ((duals > 0) & (program.row_upper < np.inf)) | (
        (duals < 0) & (program.row_lower > -np.inf)
    )
    return duals * limited


def rounded_reduced_costs(program: Program, duals: Floats) -> Floats:
    margins, terms = program.reduced_costs(duals)
    margins *= np.abs(margins) > ROUNDING * terms
    return margins + 0.0


def could_gain(rates: Floats, values: Floats, low: Floats, high: Floats) -> Indices:
    """The values that could still move in the direction in which their rates say that they gain."""
    return np.flatnonzero(((rates > 0) & (values < high)) | ((rates < 0) & (values > low)))


def _room(rates: Floats, values: Floats, low: Floats, high: Floats, at: Indices) -> Floats:
    return np.where(rates[at] > 0, high[at] - values[at], values[at] - low[at])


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

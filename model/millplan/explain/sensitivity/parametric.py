"""Parametric analysis: the LP as a function of one input value."""

import math
from collections.abc import Callable
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from millplan.common.arrays import Indices
from millplan.explain.reoptimiser import Reoptimiser
from millplan.explain.sensitivity.value_function import Tangent, ValueFunction
from millplan.explain.unbounded import extreme_ray
from millplan.solver.patch import Patch, patches_between, same_shape
from millplan.solver.program import Point, Program

STEPS = (0.02, 0.2, 1.0, 10.0, 1e2, 1e3, 1e4)
"""How many times its own size a number is moved to see whether a slope ever changes.

Short steps come first: in a large plan they take few pivots, and usually pass the nearest bend.
"""


class Side(NamedTuple):
    """The one-sided slope of the objective at a value, and the breakpoint where it ends."""

    slope: float | None  # None if there is no plan on that side at all
    until: float | None  # None if the slope holds however far it goes
    ends: bool  # whether there is no plan beyond `until`


class ParametricLp:
    """The LP as a function of a value that enters only its objective, or only bounds, linearly."""

    def __init__(self, program_at: Callable[[float], Program], reoptimiser: Reoptimiser) -> None:
        self._program_at, self._reoptimiser = program_at, reoptimiser
        self._unit = program_at(1.0)
        patches = patches_between(self._unit, program_at(2.0))
        self._per_unit = [
            Patch(name, where, values - getattr(self._unit, name)[where])
            for name, where, values in patches or ()
        ]
        arrays = {patch.array for patch in self._per_unit}
        self.is_price = arrays == {"objective"}
        is_bound = not arrays & {"objective", "values"}
        self.is_linear = patches is not None and (self.is_price or is_bound)
        self.low, self.high = -math.inf, math.inf  # between which there is an optimum

    def solve_at(self, value: float) -> Tangent | None:
        self._reoptimiser.control.report(f"solving at {value:g}")
        point = self._reoptimiser.solve(self._in_shape(value)).point
        return Tangent(value, point.objective, self._slope(point)) if point else None

    def _in_shape(self, value: float) -> Program:
        """At a value such as 0 the program can lack variables, and a slope needs them all."""
        program = self._program_at(value)
        if same_shape(self._unit, program):
            return program
        program = self._unit
        for name, where, change in self._per_unit:
            numbers = getattr(program, name).copy()
            numbers[where] += (value - 1) * change
            program = replace(program, **{name: numbers})
        return program

    def _slope(self, point: Point) -> float:
        slope = 0.0
        for name, where, change in self._per_unit:
            if name == "objective":
                worth = point.x[where]
            else:
                worth = (point.reduced_costs if name in ("lower", "upper") else point.duals)[where]
                worth = worth.clip(max=0) if name.endswith("lower") else worth.clip(min=0)
            slope += float((worth * change).sum())
        return slope + 0.0

    def find_feasible_span(self, low: float, high: float, only: int = 0) -> bool:
        """For a limit: makes it a variable, and sees how far it can go each way, or `only` one."""
        program = self._unit.without_objective()
        added = np.array([program.width])
        larger = program.with_variables(np.array([low]), np.array([high]))
        for name, where, change in self._per_unit:
            is_lower = name.endswith("lower")
            at_zero = getattr(program, name)[where] - change
            free = np.full(len(where), np.inf)
            rows = larger.height + np.arange(len(where))
            larger = larger.with_rows(*((at_zero, free) if is_lower else (-free, at_zero)))
            larger = _copied_into(larger, program, name, where, rows)
            larger = larger.with_entries(rows, added, -change)
            bounds = getattr(larger, name).copy()
            bounds[where] = {"lower": 0.0, "row_lower": -np.inf}.get(name, np.inf)
            larger = replace(larger, **{name: bounds})
        reoptimiser, ends = self._reoptimiser.widened(program, larger), []
        for way in (-1.0, 1.0):
            if only == -way or self._loosens(way):
                ends.append(high if way > 0 else low)
                continue
            objective = np.zeros(larger.width)
            objective[-1] = way
            solution = reoptimiser.solve_without_prices(replace(larger, objective=objective))
            if solution.status == "infeasible":
                return False
            ends.append(float(f"{solution.point.x[-1]:.13g}") if solution.point else way * math.inf)
        self.low, self.high = ends
        return True

    def _loosens(self, way: float) -> bool:
        return bool(self._per_unit) and all(
            (change * (-way if name.endswith("lower") else way) >= 0).all()
            for name, _, change in self._per_unit
        )

    def reach(self, curve: ValueFunction, value: float) -> float:
        """Adds the point nearest to `value` that has an optimum, and returns it."""
        start = curve.points[0].value
        value = max(self.low, min(value, self.high))
        for attempt in range(60):
            if curve.add(value):
                return value
            edge = self._edge_of_bounded(value) if self.is_price else None
            if edge is not None and edge != value:
                self.low, self.high = (edge, self.high) if value < start else (self.low, edge)
                value = edge
            else:  # exactly on the edge, the solver may fall on either side of it
                value += (start - value) * min(0.5, 1e-10 * 10**attempt)
        return start

    def _edge_of_bounded(self, value: float) -> float | None:
        """The price at which the extreme ray of the LP at `value` just breaks even."""
        program = self._program_at(value)
        step = extreme_ray(program, self._reoptimiser)
        if step is None:
            return None
        ((_, where, change),) = self._per_unit
        per_unit = float((step[where] * change).sum())
        gain = (program.objective * step).sum()
        return float(f"{value - gain / per_unit:.12g}") if per_unit else None

    def side(self, curve: ValueFunction, value: float, way: int, scale: float) -> Side:
        for step in STEPS:
            self.reach(curve, value + way * step * scale)
            slope, until, bends = curve.beside(value, way)
            edge = self.high if way > 0 else self.low
            if bends:
                return Side(slope, until, False)
            if math.isclose(until, edge, rel_tol=1e-7, abs_tol=1e-9 * scale):
                return Side(slope, edge, True)
        if math.isfinite(edge):
            for part in (0.25, 0.5, 0.9, 1.0):  # the edge itself is the slowest place to solve
                self.reach(curve, edge - (1 - part) * (edge - value))
                slope, until, bends = curve.beside(value, way)
                if bends:
                    break
            return Side(slope, until, not bends)
        return Side(slope, None, False)


def _copied_into(
    larger: Program, program: Program, name: str, where: Indices, rows: Indices
) -> Program:
    """New rows for what the bounds `name` hold in: single variables, or whole rows."""
    if not name.startswith("row"):
        return larger.with_entries(rows, where, 1.0)
    row_of = np.full(program.height, -1)
    row_of[where] = rows
    entries = np.flatnonzero(row_of[program.rows] >= 0)
    copies = row_of[program.rows[entries]]
    return larger.with_entries(copies, program.columns[entries], program.values[entries])

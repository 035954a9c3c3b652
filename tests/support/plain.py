"""A second, deliberately plain formulation of the planning model: the oracle for property tests.

It shares nothing with the product: loops and dicts, one variable and one constraint at a time,
solved by HiGHS. The input is `{table name: [row, ...]}`, where a row maps columns to strings (as in
CSV) or numbers, and a cell that is missing, None or "" is blank. It is meant for valid data, and
raises on the faults that it meets rather than report them.

The letters are the model's: t is a period, j a material, i a facility, k an activity, s an area,
r a rule and p a project.
"""

from dataclasses import dataclass, field
from math import inf

import highspy

from tests.support import plain_changeovers as changeovers
from tests.support import plain_extensions as extensions
from tests.support import plain_orders as orders
from tests.support import plain_projects as projects
from tests.support.plain_rules import add_rules
from tests.support.plain_tables import (
    KEYS,
    discount,
    facility_flows,
    filled,
    fold,
    maximum,
    names,
    number,
    records,
    setting,
    share,
    switched_on,
)

__all__ = ["KEYS", "filled", "setting", "switched_on"]  # tests reach the readers through here


@dataclass
class Answer:
    """`values` is keyed like `("act", facility, activity, time)`, with names as `fold` has them."""

    status: str  # "optimal", "infeasible" or "unbounded"
    objective: float | None = None
    values: dict = field(default_factory=dict)
    measures: dict = field(default_factory=dict)  # the value of each priority


def solve(tables, gifts=None):
    """The best plan. `gifts` is `{(material, time): amount}`: units that arrive free."""
    program = formulate(tables, gifts or {})
    measures = {}
    for measure in extensions.priorities(tables):
        objective = extensions.to_maximise(program, measure)
        answer = program.maximise(objective)
        if answer is None and measures:  # HiGHS may lose the sliver that the held priorities leave
            answer = program.maximise(objective, presolve="on")
        if answer is None:
            # With nothing to gain a program cannot be unbounded.
            return Answer("infeasible" if program.maximise({}) is None else "unbounded")
        best = answer.objective
        measures[measure] = -best if measure == "cost" else best
        terms = [(coefficient, name) for name, coefficient in objective.items()]
        program.constraint(best - 1e-9 * (1 + abs(best)), terms, inf)
    return Answer("optimal", next(iter(measures.values())), answer.values, measures)


def formulate(tables, gifts):
    lp = Program()
    times = names(tables, "times", "time")
    materials = records(tables, "materials")
    listed = names(tables, "storage_materials", "material")
    gifts = {(fold(j), fold(t)): amount for (j, t), amount in gifts.items()}
    assert all((j,) in materials and t in times for j, t in gifts), "a gift names no such record"
    # For each period so far, what arrived: (terms, free units). The opening stock did in period 0.
    arrived = {j: [([], number(row, "initial_inventory", 0))] for (j,), row in materials.items()}
    projects.add_projects(lp, tables)

    for position, t in enumerate(times, start=1):
        d = discount(tables, position)
        # Each material's balance, as (coefficient, variable): + for what comes, - for what goes.
        # What newly arrives is kept apart, since a shelf life counts it.
        balance, arriving = ({j: [] for (j,) in materials} for _ in range(2))

        # Buying, selling and inventory. Without a price there is no trade.
        for (j,) in materials:
            row = orders.market(tables, j, t)
            orders.add_buying(lp, tables, j, t, d)
            arriving[j] += orders.deliveries(lp, tables, times, j, t)
            balance[j] += orders.add_selling(lp, tables, j, t, d)
            balance[j] += orders.add_backlog(lp, tables, times, j, t, d)
            limits = number(row, "inv_min", 0), maximum(row, "inv_max")
            lp.variable(("inv", j, t), *limits, profit=-d * number(row, "inv_cost", 0))
            balance[j].append((-1, ("inv", j, t)))
            if position > 1:
                before = times[position - 2]
                kept = orders.market(tables, j, before)
                balance[j].append((1 - share(kept, "inv_loss"), ("inv", j, before)))

        # Conversions
        for (source, target), row in records(tables, "conversions", t).items():
            conv = ("conv", source, target, t)
            lp.variable(conv, 0, inf, profit=-d * number(row, "cost", 0))
            balance[source].append((-1, conv))
            arriving[target].append((number(row, "yield", 1), conv))

        # Activities, each with the capacity that it takes
        takes = {
            (i, k): extensions.add_activity(lp, tables, i, k, t, d)
            for i, k in records(tables, "activities", t)
        }

        # Facility input, in[i,j] = sum of amount * act[i,k], and facility output likewise
        for side, kind, sign, into, flows in (
            ("inputs", "in", -1, balance, extensions.uses(lp, tables, t)),
            ("outputs", "out", +1, arriving, extensions.arrivals(tables, times, t)),
        ):
            terms = {}
            for (i, j), row in facility_flows(tables, side, t).items():
                lp.variable((kind, i, j, t), number(row, "min", 0), maximum(row, "max"))
                into[j].append((sign, (kind, i, j, t)))
                terms[i, j] = [(-1, (kind, i, j, t))]
            for i, j, term in flows:
                terms[i, j].append(term)
            for flow in terms.values():
                lp.constraint(0, flow, 0)

        # Facility capacity: cap_min <= used, and used <= cap_max + vendored + what projects add
        facility_times = records(tables, "facility_times", t)
        for i in names(tables, "facilities", "facility"):
            row = facility_times.get((i,), {})
            used = [term for (owner, _), terms in takes.items() if owner == i for term in terms]
            used += changeovers.add_orders(lp, tables, i, t, d)
            if 0 < maximum(row, "cap_max") < inf:
                lp.capacities.append((used, maximum(row, "cap_max")))
            vendored = []
            if extensions.is_soft(tables, row):
                profit = -d * float(row["vendor_cost"])
                lp.variable(("vendored", i, t), 0, maximum(row, "vendor_max"), profit=profit)
                vendored = [(-1, ("vendored", i, t))]
            added = [
                (-each, ("active", p, t)) for p, each in projects.capacities(tables, i, t).items()
            ]
            lp.variable(("used", i, t), number(row, "cap_min", 0), inf)
            lp.constraint(0, [*used, (-1, ("used", i, t))], 0)
            lp.constraint(-inf, used + vendored + added, maximum(row, "cap_max"))

        # Storage capacity: min <= sum of stored[s,j] <= max
        listings = records(tables, "storage_materials", t)
        for s, j in listings:
            lp.variable(("stored", s, j, t), 0, inf)
        storage_areas = records(tables, "storage_areas", t)
        for s in names(tables, "storage_areas", "storage"):
            row = storage_areas.get((s,), {})
            held = [(1, ("stored", s, j, t)) for area, j in listings if area == s]
            lp.constraint(number(row, "min", 0), held, maximum(row, "max"))

        # Storage total, for a material that is listed in any period: sum of stored[s,j] = inv[j]
        for j in listed:
            held = [(1, ("stored", s, j, t)) for s, material in listings if material == j]
            lp.constraint(0, [*held, (-1, ("inv", j, t))], 0)

        # Material balance: what comes - what goes + what is there for nothing = 0
        for (j,), row in materials.items():
            free = gifts.get((j, t), 0) + number(orders.market(tables, j, t), "receipt", 0)
            arrived[j].append((arriving[j], free))
            balance[j] += orders.add_shelf_life(lp, tables, j, t, d, arrived[j])
            if position == 1:
                free += number(row, "initial_inventory", 0) - number(row, "initial_backlog", 0)
            lp.constraint(-free, balance[j] + arriving[j], -free)

    for (j,), row in materials.items():
        if least := number(row, "closing_min", 0):
            lp.constraint(least, [(1, ("inv", j, times[-1]))], inf)

    add_rules(lp, tables)
    return lp


class Program:
    """A linear program over named variables, of which some may be whole numbers."""

    def __init__(self):
        self.bounds = {}
        self.objective = {}
        self.constraints = []
        self.whole = []
        self.capacities = []  # (terms, cap_max) of those that count towards utilization

    def variable(self, name, lower, upper, profit=0.0, whole=False):
        assert lower <= upper, f"the minimum of {name} exceeds its maximum"
        self.bounds[name] = (lower, upper)
        self.objective[name] = profit
        self.whole += [name] * whole

    def existing(self, terms):
        """The terms without those of variables that the program lacks, which count as 0."""
        return [(coefficient, name) for coefficient, name in terms if name in self.bounds]

    def constraint(self, lower, terms, upper):
        assert len({name for _, name in terms}) == len(terms), f"a variable is twice in {terms}"
        self.constraints.append((lower, terms, upper))

    def maximise(self, objective, presolve="off"):
        """The optimal Answer, or None if the program is infeasible or unbounded."""
        highs = highspy.Highs()
        highs.setOptionValue("output_flag", False)
        highs.setOptionValue("presolve", presolve)
        highs.setOptionValue("mip_heuristic_run_feasibility_jump", False)  # slow on tiny programs
        highs.changeObjectiveSense(highspy.ObjSense.kMaximize)
        column = {name: index for index, name in enumerate(self.bounds)}
        for name, (lower, upper) in self.bounds.items():
            added = highs.addCol(objective.get(name, 0.0), lower, upper, 0, [], [])
            assert added != highspy.HighsStatus.kError
        for lower, terms, upper in self.constraints:
            columns = [column[name] for _, name in terms]
            coefficients = [coefficient for coefficient, _ in terms]
            added = highs.addRow(lower, upper, len(terms), columns, coefficients)
            assert added != highspy.HighsStatus.kError
        for name in self.whole:
            highs.changeColIntegrality(column[name], highspy.HighsVarType.kInteger)
        highs.setOptionValue("mip_rel_gap", 0.0)
        highs.setOptionValue("mip_abs_gap", 1e-9)
        highs.setOptionValue("mip_feasibility_tolerance", 1e-8)
        highs.run()

        status, known = highs.getModelStatus(), highspy.HighsModelStatus
        if status in (known.kInfeasible, known.kUnbounded, known.kUnboundedOrInfeasible):
            return None
        assert status == known.kOptimal, f"HiGHS ended with {status}"
        values = dict(zip(column, highs.getSolution().col_value, strict=True))
        return Answer("optimal", highs.getObjectiveValue(), values)

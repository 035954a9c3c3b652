"""Changeovers against published optima, and against enumeration with no solver."""

import json
import os
import random
from itertools import combinations, pairwise, permutations
from math import inf

import pytest
from pytest import approx

from millplan.lp.big_m import big_m_entries, rounded_up, without_big_m
from millplan.lp.first_sequences import with_sequences
from millplan.lp.fixing import with_choices
from millplan.lp.generate import generate
from millplan.solver.control import SolveControl
from tests.benchmarks import sequences
from tests.support import plain
from tests.support.audit import audit
from tests.support.comparing import agree
from tests.support.folders import read_folder
from tests.support.lines import LINE, change, line, order_of
from tests.support.plans import REFERENCE

SEEDS = int(os.environ.get("SEEDS", 20))


@pytest.mark.parametrize("name", ["paint-cycle", "oil-rounds"])
def test_published_problem(load, name):
    expected = json.loads((REFERENCE / name / "expected.json").read_text(encoding="utf-8"))
    result = load(read_folder(REFERENCE / name)).solve()
    assert (result.status, result.objective) == ("optimal", approx(expected["objective"]))
    if name == "paint-cycle":
        assert order_of(result, "Week") == [f"Batch {each}" for each in (1, 4, 3, 5, 2, 1)]


class MadeToOrder:
    """A line that keeps no stock, so that only its set-up links one period to the next."""

    def __init__(self, seed):
        rng = random.Random(f"made to order {seed}")

        def some(probability, low, high):
            return rng.randint(low, high) * (rng.random() < probability)

        self.names, self.times = "ABCD"[: rng.randint(2, 4)], ["Mon", "Tue", "Wed"]
        self.initial, self.capacity = rng.choice([None, *self.names]), rng.randint(12, 40)
        self.final = {t: rng.choice(self.names) for t in self.times if rng.random() < 0.25}
        self.runs = {
            (k, t): {
                "cost": -rng.randint(1, 9),
                "max": some(0.8, 1, 12),
                "min_run": some(0.3, 1, 6),
                "setup_cost": some(0.3, -3, 12),
                "setup_capacity": some(0.3, 1, 3),
            }
            for k in self.names
            for t in self.times
            if t == "Wed" or rng.random() < 0.85
        }
        for run in self.runs.values():  # or a token run would earn it
            run["min_run"] = run["min_run"] or int(run["setup_cost"] < 0)
        self.changes = {
            pair: {"cost": some(0.9, -4, 30), "capacity": some(0.7, 1, 6)}
            | {"allowed": rng.choice(["yes"] * 4 + ["no"])}
            for pair in permutations(self.names, 2)
            if pair == ("A", "B") or rng.random() < 0.85
        }

    def tables(self):
        return {
            "times": [{"time": t} for t in self.times],
            "materials": [{"material": "Air"}],
            "facilities": [LINE | {"initial_activity": self.initial}],
            "facility_times": [
                LINE | {"time": t, "cap_max": self.capacity, "final_activity": self.final.get(t)}
                for t in self.times
            ],
            "activities": [
                LINE | {"activity": k, "time": t} | r for (k, t), r in self.runs.items()
            ],
            "changeovers": [change(*pair, **row) for pair, row in self.changes.items()],
        }

    def best(self):
        """Tries every order from every set-up, and keeps the best way to end on each."""
        earned = {k: 0 for k in self.names if self.initial in (None, k)}
        for t in self.times:
            before, earned = earned, {}
            existing = [k for k in self.names if (k, t) in self.runs]
            orders = (o for n in range(len(existing) + 1) for o in permutations(existing, n))
            for path in ((start, *order) for order in orders for start in before):
                if path[1:2] != path[:1] and self.final.get(t, path[-1]) == path[-1]:
                    total = before[path[0]] + self.profit(path, t)
                    earned[path[-1]] = max(earned.get(path[-1], -inf), total)
        return max(earned.values(), default=-inf)

    def profit(self, path, t):
        rows = [self.changes.get(pair, {}) for pair in pairwise(path)]
        if any(row.get("allowed") == "no" for row in rows):
            return -inf
        cost, time = (sum(row.get(each, 0) for row in rows) for each in ("cost", "capacity"))
        optional = {k for k in path[:1] if (k, t) in self.runs}
        choices = ({*path[1:], *each} for n in (0, 1) for each in combinations(optional, n))
        return max(self.filled(each, t, self.capacity - time) for each in choices) - cost

    def filled(self, running, t, hours):
        """The least runs first, and then the best margins."""
        runs = sorted((self.runs[k, t] for k in running), key=lambda run: run["cost"])
        hours -= sum(run["min_run"] + run["setup_capacity"] for run in runs)
        if hours < 0 or any(run["min_run"] > run["max"] for run in runs):
            return -inf
        profit = 0
        for run in runs:
            hours -= (more := min(hours, run["max"] - run["min_run"]))
            profit -= run["cost"] * (run["min_run"] + more) + run["setup_cost"]
        return profit


def test_random_lines_against_enumeration(load):
    statuses = set()
    for seed in range(SEEDS):
        plant = MadeToOrder(seed)
        tables, best = plant.tables(), plant.best()
        result = load(tables).solve(explain=False)
        assert result.objective == (None if best == -inf else approx(best, abs=1e-6)), seed
        if seed % 4 == 0:
            agree(result, plain.solve(tables), seed)
        if result.status == "optimal":
            audit(tables, result)
        statuses.add(result.status)
    assert statuses == {"optimal", "infeasible"}


def test_a_period_s_first_activity_can_be_come_back_to_and_left_again(load):
    forbidden = [change(*pair, allowed="no") for pair in ("BC", "CB", "CA")]
    result = load(line({"Mon": "BC"}, forbidden, start="A")).solve()
    assert order_of(result, "Mon") == [*"ABAC"]


def test_a_cheap_cycle_apart_from_the_line_is_no_plan(load):
    dear = [change("A", each, cost=100) for each in "BC"]
    assert load(line({"Mon": "ABC"}, dear, start="A")).solve().objective == -100


def test_a_set_up_carries_over_a_period_in_which_its_activity_does_not_exist(load):
    tables = line({"Mon": "A", "Tue": "", "Wed": "A"}, [change("B", "A", cost=5)], start="A")
    tables["activities"][:1] = [tables["activities"][0] | {"time": t} for t in ("Mon", "Wed")]
    result = load(tables).solve()
    assert result.objective == 0 and result.table("changeovers") == []
    set_ups = [
        (row["activity"], row["time"]) for row in result.table("activities") if row["set_up"]
    ]
    assert set_ups == [("A", "Mon"), ("A", "Tue"), ("A", "Wed")]


def test_an_empty_run_is_set_up_but_is_not_running(load):
    tables = line({"Mon": "C"}, [change("A", "C", allowed="no")], start="A")
    tables["activities"][1] |= {"setup_cost": 7, "setup_capacity": 2, "batch": 5}
    tables["rules"], tables["rule_times"] = [{"rule": "Crew"}], [{"rule": "Crew", "max": 9}]
    tables["rule_activities"] = [LINE | {"rule": "Crew", "activity": "B", "running": 1}]
    tables["activities"][1]["cost"] = 1
    result = load(tables).solve()
    assert (result.objective, order_of(result, "Mon")) == (-7, [*"ABC"])
    assert result.table("facilities")[0]["used"] == 12 and result.table("rules")[0]["value"] == 0


def test_a_change_counts_as_use(load):
    tables = line(
        {"Mon": "B"}, [change("A", "B", capacity=30), change("A", "C", allowed="no")], "A"
    )
    tables["settings"] = [{"key": "objective", "value": "utilization"}]
    tables["facility_times"][0]["cap_min"] = 40
    result = load(tables).solve()
    assert result.objective == approx(0.4) == result.measures["utilization"]


def test_free_changes_are_made_only_where_they_are_needed(load):
    demand = {"Mon": "A", "Tue": "AB", "Wed": "", "Thu": "B", "Fri": ""}
    tables = line(demand, [change("C", "D")], names="ABCD")
    for objective in ("profit", "revenue, cost"):
        tables["settings"] = [{"key": "objective", "value": objective}]
        result = load(tables).solve()
        audit(tables, result)
        assert len(result.table("changeovers")) <= 3
        assert {row["to"] for row in result.table("changeovers")} <= {"A", "B"}


@pytest.mark.parametrize("tables", [sequences.line(), sequences.rounds(12, 1)])
def test_a_search_begins_with_a_plan(load, tables):
    plan = load(tables)
    model = generate(plan._session.current())
    solver, control = plan._solving.solver, SolveControl(None)
    relaxed = solver.solve(without_big_m(model.program, big_m_entries(model)), control).point.x
    choices = with_sequences(model, relaxed, rounded_up(model, relaxed))
    assert solver.solve(with_choices(model, choices), control).status == "optimal"

"""The steady plan of random plants, against the plain formulation and in other units."""

import copy
import os
import random
from itertools import pairwise
from math import inf

import pytest
from pytest import approx

from millplan.data.naming import names_of
from millplan.lp.usual_sizes import usual_sizes
from tests.support import plain
from tests.support import plain_extensions as extensions
from tests.support.audit import audit, shown
from tests.support.plain import fold
from tests.support.real_plants import real_plant
from tests.support.restating import Restated, with_least_runs

SEEDS = range(int(os.environ.get("SEEDS", 2)))
KINDS = {"buy": "buy", "sell": "sell", "convert": "conv", "run": "act", "extra": "vendored"}
KINDS |= {"mix": "mix", "waste": "wasted", "start": "starts", "stock": "inv", "change": "change"}


def two_plants(seed, linear):
    """A plant, and the same with other prices and free stock, which gives it equally good plans."""
    rng = random.Random(seed)
    for attempt in range(100):
        before = with_least_runs(real_plant(f"{seed}.{attempt}", linear))
        after = copy.deepcopy(before)
        for row in after["material_times"]:
            row.pop("inv_cost", None)
            for price in plain.filled(row).keys() & {"buy_price", "sell_price"}:
                row[price] = round(float(row[price]) * rng.uniform(0.6, 1.4))
        rng.choice(after["materials"])["closing_min"] = rng.choice([0, 5])
        if all(plain.solve(each).status == "optimal" for each in (before, after)):
            return before, after
    raise AssertionError("no plant has a plan")


def with_settings(tables, **settings):
    rows = [{"key": key, "value": value} for key, value in settings.items()]
    return tables | {"settings": [*tables.get("settings", []), *rows]}


def quantities(result):
    found = {variable: value for _, _, variable, value in shown(result)}
    for row in result.table("blend_inputs"):
        names = (row[each] for each in ("facility", "activity", "material", "time"))
        found["mix", *map(fold, names)] = row["quantity"]
    for row in result.table("changeovers"):
        found["change", *(fold(row[each]) for each in ("facility", "from", "to", "time"))] = 1
    return found


def add_changes(lp):
    """A variable for each changeover, which the plain formulation has only as part of an order."""
    orders = {}
    for _, facility, path, time in [each for each in lp.bounds if each[0] == "order"]:
        for pair in pairwise(path):
            order = ("order", facility, path, time)
            orders.setdefault(("change", facility, *pair, time), []).append((1, order))
    for change, terms in orders.items():
        lp.variable(change, 0, 1)
        lp.constraint(0, [*terms, (-1, change)], 0)


def weights(plan):
    """For each line, as the plain formulation names it."""
    data = plan._session.current()
    sizes = usual_sizes(data, plan._solving.preference(0, data).accepted)
    return {
        (KINDS[family.name], *map(fold, names_of(data, family.table, line))): 1 / size
        for family in sizes
        for line, size in zip(data.lines(family.table), sizes[family], strict=True)
    }


def least_distance(tables, best, share, targets, weight):
    add_changes(lp := plain.formulate(tables, {}))
    for measure in extensions.priorities(tables):
        value = -best[measure] if measure == "cost" else best[measure]
        terms = [(each, name) for name, each in extensions.to_maximise(lp, measure).items()]
        lp.constraint(value - share * abs(value) - 2e-9 * (1 + abs(value)), terms, inf)
    changes = {}
    for name in [each for each in lp.bounds if each[:-1] in weight]:
        for way in ("up", "down"):
            lp.variable((way, *name), 0, inf)
            changes[way, *name] = -weight[name[:-1]]
        target = targets.get(name, 0)
        lp.constraint(target, [(1, name), (-1, ("up", *name)), (1, ("down", *name))], target)
    return -(lp.maximise(changes) or lp.maximise(changes, presolve="on")).objective


def distance(result, targets, weight):
    own = quantities(result)
    names = [each for each in own | targets if each[:-1] in weight]
    return sum(weight[each[:-1]] * abs(own.get(each, 0) - targets.get(each, 0)) for each in names)


@pytest.mark.parametrize("linear", [True, False])
@pytest.mark.parametrize("seed", SEEDS)
def test_it_is_the_nearest_plan_within_the_share(load, seed, linear):
    before, after = two_plants(seed, linear)
    plan = load(with_settings(before, steady="no"))
    targets = quantities(plan.solve())
    plan.steady.accept()
    best = plain.solve(after)
    for share in (0, 0.03):
        result = load(with_settings(after, steady_share=share)).solve()
        weight = {line: each for line, each in weights(plan).items() if line[0] != "inv"}
        assert result.steadiness.reason is None
        audit(after, result)
        assert result.objective == approx(result.measures[result.measure], abs=1e-6)
        assert result.steadiness.best == approx(best.objective, rel=1e-6, abs=1e-5)
        for name, value in best.measures.items():
            lost = (value - result.measures[name]) * (-1 if name == "cost" else 1)
            assert lost <= (share + 1e-5) * abs(value) + 1e-5
        least = least_distance(after, best.measures, share, targets, weight)
        assert distance(result, targets, weight) == approx(least, rel=1e-3, abs=1e-4)


@pytest.mark.parametrize("seed", SEEDS)
def test_with_no_accepted_plan_it_has_the_least_stock(load, seed):
    tables = two_plants(seed, linear=seed % 2 == 0)[1]
    plan = load(with_settings(tables, steady="yes"))
    if plan.steady.accepted:
        plan.steady.forget()
    result, best = plan.solve(), plain.solve(tables)
    weight = {line: each for line, each in weights(plan).items() if line[0] == "inv"}
    assert result.objective == approx(best.objective, rel=1e-6, abs=1e-5)
    least = least_distance(tables, best.measures, 0, {}, weight)
    assert distance(result, {}, weight) == approx(least, rel=1e-3, abs=1e-4)


@pytest.mark.parametrize("seed", SEEDS)
def test_units_make_no_difference(load, seed):
    before, after = two_plants(seed, linear=True)
    for row in before["material_times"]:  # so that it has one best plan to accept
        row["inv_cost"] = float(row.get("inv_cost") or 0) + 0.01
    found = []
    for span in (0, 4):
        plan = load(with_settings(Restated(before, seed, span).tables, steady="no"))
        plan.solve()
        plan.steady.accept()
        restated = Restated(after, seed, span).tables
        found.append(load(with_settings(restated, steady_share="2%")).solve().steadiness.change)
    assert found[0] == approx(found[1], rel=1e-4, abs=1e-7)


@pytest.mark.parametrize("seed", SEEDS)
def test_with_commitments_the_best_profit_and_their_cost_are_as_without_steadiness(load, seed):
    before, after = two_plants(seed, linear=seed % 2 == 0)
    plan = load(with_settings(before, steady="no"))
    first = plan.solve()
    promised = first.decisions(until=first.times[0])
    plan.steady.accept()
    with load(with_settings(after, steady="no")).edit() as edit:
        edit.commit(promised)
    if (best := plan.solve(explain=False)).objective is None:
        pytest.skip("the closing stock rules these commitments out")
    objective, cost = best.objective, plan.commitments.cost().cost
    for share in (0, 0.03):
        plan.set("settings", steady="auto", steady_share=share)
        result = plan.solve()
        audit(after, result)
        assert result.steadiness.best == approx(objective, rel=1e-6, abs=1e-5)
        assert result.objective == approx(result.measures[result.measure], abs=1e-6)
        assert {at: result.value(at) or 0.0 for at in promised} == approx(promised, abs=1e-6)
        assert plan.commitments.cost().cost == approx(cost, abs=1e-5 + 1e-6 * abs(objective))

"""Hedges on random plants with every feature."""

import os
import random

import numpy as np
import pytest

import millplan
from millplan.optimise import cutting
from millplan.studies import hedge as hedging
from tests.support.folders import write_folder
from tests.support.hedging import add_case, another_future, plain_hedge
from tests.support.lot_sizing_plants import single_level
from tests.support.real_plants import real_plant

SEEDS = range(int(os.environ.get("SEEDS", "8")))


def close(value):
    return value if value is None else pytest.approx(value, rel=1e-6, abs=1e-6)


@pytest.fixture
def solved_plans(monkeypatch):
    """What each hedge has solved: the matched decisions, and a plan for each case."""
    seen, shared_results = [], hedging.shared_results
    monkeypatch.setattr(
        hedging, "shared_results", lambda *each: seen.append(each) or shared_results(*each)
    )
    return seen


@pytest.mark.parametrize("seed", SEEDS)
def test_a_hedge_lies_between_foresight_and_none(seed, tmp_path, solved_plans):
    rng, tables = random.Random(seed), real_plant(seed, linear=seed % 3 == 0)
    futures = [tables, another_future(tables, f"{seed} a"), another_future(tables, f"{seed} b")]
    weights, worst = {name: rng.randint(1, 5) for name in ("base", "a", "b")}, seed % 2 == 1
    with millplan.open(write_folder(tables, tmp_path / "base")) as plan:
        for name, future in zip("ab", futures[1:], strict=True):
            add_case(plan, name, write_folder(future, tmp_path / name))
        times, solved = plan.data.times, plan.solve(explain=False)
        until = rng.choice(times[:-1] or times)
        alone = millplan.hedge(plan, {"base": 3}, until=until, worst=worst)
        assert (alone.status, alone.objective) == (solved.status, close(solved.objective))
        found = millplan.hedge(plan, weights, until=until, worst=worst)
        if found.status == "optimal":
            found.commit()
            committed = millplan.compare(plan, list(weights)).results
            assert [each.objective for each in committed] == [
                close(each.objective) for each in found.cases
            ]

    sign, periods = -1 if found.measure == "cost" else 1, times.index(until) + 1
    plainly = plain_hedge(futures, [each.probability for each in found.cases], periods, worst)
    if found.status != "optimal":
        assert found.status in ("infeasible", "unbounded") and found.explanation.text
        assert plainly is None or found.status == "unbounded"
        return
    objective, noise = sign * found.objective, 1e-6 * (1 + abs(found.objective))
    assert objective == close(plainly)
    assert found.foresight is None or sign * found.foresight >= objective - noise
    assert found.unhedged is None or objective >= sign * found.unhedged - noise
    assert found.cases[0].unhedged == close(solved.objective)

    shared, plans = solved_plans[-1]
    for each in shared.families:
        values = [x[own[own >= 0]] for x, own in zip(plans, each.columns, strict=True)]
        assert np.allclose(values, values[0], rtol=1e-7, atol=1e-7), each.family.name
    assert {row["time"] for rows in found.results.values() for row in rows} == {*times[:periods]}


@pytest.mark.parametrize("worst", [False, True])
def test_a_large_search_has_cuts_for_every_case(worst, tmp_path, monkeypatch):
    futures = [single_level(3, 7, load=0.6) for _ in range(2)]
    for row in futures[1]["material_times"]:
        if row.get("time") not in (None, "P0", "P1"):
            row["sell_min"] = row["sell_max"] = 200 - row["sell_max"]
    cut, broken = set(), cutting._broken

    def noting(part, *rest):
        found = broken(part, *rest)
        cut.update([part.first_column] if len(found.upper) else [])
        return found

    monkeypatch.setattr(cutting, "_broken", noting)
    with millplan.open(write_folder(futures[0], tmp_path / "base")) as plan:
        add_case(plan, "other", write_folder(futures[1], tmp_path / "other"))
        found = millplan.hedge(plan, {"base": 1, "other": 3}, until="P1", worst=worst)
    assert found.status == "optimal" and len(cut) == 2
    assert found.objective == close(plain_hedge(futures, [0.25, 0.75], 2, worst))

"""No cut may change an optimum, nor may the heuristics that come with the cuts."""

import os
from collections import Counter
from dataclasses import replace
from functools import cache

import numpy as np
import pytest

import millplan
from millplan.lp.generate import generate
from millplan.lp.window_cuts import window_cuts
from millplan.optimise import big_m_search
from millplan.solver import highs, messages
from tests.support import plain
from tests.support.audit import audit
from tests.support.comparing import agree, check_in_other_units
from tests.support.folders import read_folder, write_folder
from tests.support.lot_sizing_plants import lot_sizing_plant, single_level
from tests.support.plans import REFERENCE
from tests.support.restating import with_least_runs

SEEDS = int(os.environ.get("SEEDS", 14))
FEATURES = {
    "activities": ["blend", "lead_time", "batch", "min_run"],
    "material_times": ["receipt", "late_cost", "short_cost", "inv_loss", "inv_min", "order_cost"],
    "materials": ["shelf_life", "initial_inventory"],
    "conversions": ["from"],
    "price_tiers": ["price"],
    "cost_tiers": ["cost"],
    "rules": ["rule"],
    "projects": ["project"],
}
plant = cache(lot_sizing_plant)


@pytest.fixture(scope="module")
def guided(tmp_path_factory):
    """Like `load`, but even the smallest search is treated as a large one, in both processes."""
    folder = tmp_path_factory.mktemp("startup")
    (folder / "sitecustomize.py").write_text(
        "import millplan.solver.messages as messages\nmessages.GUIDED_FROM = 1\n"
    )
    with pytest.MonkeyPatch.context() as patch, millplan.open(REFERENCE / "odd-names") as plan:
        patch.setattr(messages, "GUIDED_FROM", 1)
        patch.syspath_prepend(folder)
        patch.syspath_prepend(folder)  # the first entry is passed on last

        def loaded(tables):
            path = write_folder(tables, tmp_path_factory.mktemp("plant"))
            millplan.import_data(path, plan, mode="replace")
            return plan

        yield loaded


@pytest.fixture
def added(monkeypatch):
    """The number of cuts in each search."""
    counts, with_cuts = [], big_m_search.with_cuts

    def counting(model, *rest):
        search = with_cuts(model, *rest)
        counts.append(search.program.height - model.program.height)
        return search

    monkeypatch.setattr(big_m_search, "with_cuts", counting)
    return counts


def features_of(tables):
    return {
        f"{table}.{field}"
        for table, fields in FEATURES.items()
        for field in fields
        if any(row.get(field) for row in tables.get(table, []))
    }


def maximised(program, objective, integers=()):
    solver = highs.load(replace(program, objective=objective))
    solver.setOptionValue("mip_rel_gap", 0.0)
    solver.setOptionValue("threads", 0)  # as the plain formulation has it in this thread
    solver.setOptionValue("mip_feasibility_tolerance", 1e-9)
    for column in integers:
        solver.changeColIntegrality(int(column), highs.highspy.HighsVarType.kInteger)
    solver.run()
    is_optimal = solver.getModelStatus().name == "kOptimal"
    return np.array(solver.getSolution().col_value) if is_optimal else None


def test_the_optimum_is_that_of_the_plain_formulation(guided, added):
    with_cuts = Counter()
    for seed in range(SEEDS):
        added.clear()
        result = guided(plant(seed)).solve(explain=False, solver="cbc" if seed % 3 == 2 else "auto")
        agree(result, plain.solve(plant(seed)), seed)
        if result.status == "optimal":
            audit(plant(seed), result)
            with_cuts.update(features_of(plant(seed)) | {"plants"} if any(added) else ())
    print(with_cuts)
    assert with_cuts["plants"] >= SEEDS / 3
    assert len(with_cuts) == 1 + sum(map(len, FEATURES.values())), with_cuts


def test_units_make_no_difference(guided, added):
    for seed in range(SEEDS // 3):
        check_in_other_units(guided, with_least_runs(plant(seed)), seed)
    assert any(added)


def test_no_plan_in_whole_numbers_breaks_a_cut(load):
    """Not even one that no objective would choose, which comparing optima cannot show."""
    tried = 0
    for seed in range(SEEDS):
        model, random = generate(load(plant(seed))._session.current()), np.random.default_rng(seed)
        program, cuts = model.program, window_cuts(model, model.program)
        prices = program.objective * random.lognormal(0, 0.5, program.width)
        if cuts is None or (x := maximised(program, prices)) is None:
            continue
        found = cuts.broken_by(x)
        for row in random.permutation(len(found.upper))[:3]:
            side = np.zeros(program.width)
            side[found.columns[found.rows == row]] = found.values[found.rows == row]
            assert side @ x > found.upper[row], seed
            if (worst := maximised(program, side, model.integers)) is not None:
                assert side @ worst <= found.upper[row] + 1e-6 * (1 + abs(side) @ worst), seed
                tried += 1
    assert tried >= SEEDS


def test_cuts_close_nearly_all_of_the_gap_of_a_published_problem(load):
    model = generate(load(read_folder(REFERENCE / "tr24-15"))._session.current())
    program, cuts, bounds = model.program, window_cuts(model, model.program), []
    for _ in range(12):
        x = maximised(program, program.objective)
        bounds.append(program.objective @ x / -136_509)
        program = program.with_cuts(cuts.broken_by(x))
    assert bounds[0] < 0.1 and 0.998 < bounds[-1] <= 1


def test_the_size_and_the_marginal_values_are_without_cuts(load, added, monkeypatch):
    plan = load(single_level(5, 8))
    with_cuts = plan.solve()
    assert added[0] > 0
    monkeypatch.setattr(messages, "GUIDED_FROM", 10**9)
    without = plan.solve(regenerate=True)
    assert with_cuts.objective == pytest.approx(without.objective)
    assert with_cuts._outcome.constraints == without._outcome.constraints
    for mine, theirs in zip(with_cuts.table("materials"), without.table("materials"), strict=True):
        if mine["inventory"] > 0:  # or else it need not be unique
            assert mine["marginal_value"] == pytest.approx(theirs["marginal_value"])


def test_cuts_keep_to_commitments(load, added, monkeypatch):
    plan = load(single_level(5, 8))
    first = plan.solve()
    run = next(at for at, value in first.decisions().items() if at.field == "level" and value)
    with plan.edit() as edit:
        edit.commit({run: 1.5 * first.value(run)})
    added.clear()
    with_cuts = plan.solve()
    assert added[0] > 0 and with_cuts.objective < first.objective
    monkeypatch.setattr(messages, "GUIDED_FROM", 10**9)
    assert with_cuts.objective == pytest.approx(plan.solve(regenerate=True).objective)
